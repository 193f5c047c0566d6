package ospf

import (
	"errors"
	"math"
)

const tlvHeaderLen = 4

var errTLVLength = errors.New("a TLV overruns what holds it")

// cutTLV splits the first TLV from b. A TLV's length counts neither its
// header nor its padding (RFC 3630 §2.3.2).
func cutTLV(b []byte) (kind uint16, value, rest []byte, err error) {
	if len(b) < tlvHeaderLen {
		return 0, nil, nil, errTLVLength
	}
	end := tlvHeaderLen + int(be.Uint16(b[2:]))
	if end > len(b) {
		return 0, nil, nil, errTLVLength
	}
	return be.Uint16(b), b[tlvHeaderLen:end], b[min(end+padding(end), len(b)):], nil
}

// openTLV starts a TLV. Append its value, then give closeTLV the same start.
func openTLV(b []byte, kind uint16) (_ []byte, start int) {
	return append(be.AppendUint16(b, kind), 0, 0), len(b)
}

func closeTLV(b []byte, start int) []byte {
	length := len(b) - start - tlvHeaderLen
	be.PutUint16(b[start+2:], uint16(length))
	return append(b, make([]byte, padding(length))...)
}

func padding(length int) int { return -length & 3 }

// appendTLV adds a TLV made of 32-bit words.
func appendTLV[Word ~uint32](b []byte, kind uint16, words ...Word) []byte {
	b, start := openTLV(b, kind)
	for _, w := range words {
		b = be.AppendUint32(b, uint32(w))
	}
	return closeTLV(b, start)
}

func float(b []byte) float32 { return math.Float32frombits(be.Uint32(b)) }

// Bandwidths holds bytes a second at each set-up priority, from 0, the highest.
type Bandwidths [8]float32

const bandwidthsLen = 4 * len(Bandwidths{})

func (w *Bandwidths) append(b []byte) []byte {
	for _, f := range w {
		b = be.AppendUint32(b, math.Float32bits(f))
	}
	return b
}

func (w *Bandwidths) decode(b []byte) {
	for i := range w {
		w[i] = float(b[4*i:])
	}
}
