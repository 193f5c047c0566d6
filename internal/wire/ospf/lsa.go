package ospf

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
)

// HeaderLen is the size of an LSA's header.
const HeaderLen = 20

const (
	ageLen         = 2
	checksumOffset = 16
)

// Ages are in seconds (RFC 2328 appendix B).
const (
	MaxAge     = 3600
	maxAgeDiff = 900
)

// Seq is an LS sequence number. It is signed (RFC 2328 §12.1.6).
type Seq int32

// The first and last sequence numbers.
const (
	InitialSeq Seq = math.MinInt32 + 1
	MaxSeq     Seq = math.MaxInt32
)

// LSType is the type of an LSA. It is one byte in a header but four in a request.
type LSType uint32

// The LS types whose bodies this package reads.
const (
	RouterLSA     LSType = 1
	AreaOpaqueLSA LSType = 10
)

const opaqueTE = 1

// Key names an LSA, whatever the instance.
type Key struct {
	Type       LSType
	ID, Router ipv4.Addr
}

// RouterKey names a router's router LSA.
func RouterKey(router ipv4.Addr) Key { return Key{Type: RouterLSA, ID: router, Router: router} }

// TEKey names one of a router's TE LSAs (RFC 3630 §2.2).
func TEKey(router ipv4.Addr, instance uint32) Key {
	return Key{Type: AreaOpaqueLSA, ID: ipv4.Addr(opaqueTE<<24 | instance), Router: router}
}

// TE returns the instance field of a TE LSA, and false for any other LSA.
func (k Key) TE() (instance uint32, ok bool) {
	return uint32(k.ID) & 0xFFFFFF, k.Type == AreaOpaqueLSA && k.ID>>24 == opaqueTE
}

func (k Key) String() string { return fmt.Sprintf("type %d, ID %v, from %v", k.Type, k.ID, k.Router) }

// Header identifies one instance of an LSA (RFC 2328 §A.4.1).
type Header struct {
	Key
	Seq      Seq
	Age      uint16
	Checksum uint16
	Length   uint16
	Options  Options
}

// Expired reports whether the instance has reached MaxAge, and so withdraws the LSA.
func (h Header) Expired() bool { return h.Age >= MaxAge }

// Compare is positive if h is the more recent instance, negative if other is,
// and 0 if they count as the same (RFC 2328 §13.1).
func (h Header) Compare(other Header) int {
	switch younger := int(min(other.Age, MaxAge)) - int(min(h.Age, MaxAge)); {
	case h.Seq != other.Seq:
		return cmp.Compare(h.Seq, other.Seq)
	case h.Checksum != other.Checksum:
		return cmp.Compare(h.Checksum, other.Checksum)
	case h.Expired() != other.Expired():
		return -younger
	case younger > maxAgeDiff || younger < -maxAgeDiff:
		return younger
	}
	return 0
}

func decodeHeader(b []byte) Header {
	_ = b[HeaderLen-1]
	return Header{
		Age:      be.Uint16(b),
		Options:  Options(b[2]),
		Key:      Key{Type: LSType(b[3]), ID: addr(b[4:]), Router: addr(b[8:])},
		Seq:      Seq(be.Uint32(b[12:])),
		Checksum: be.Uint16(b[checksumOffset:]),
		Length:   be.Uint16(b[18:]),
	}
}

func (h *Header) append(b []byte) []byte {
	b = append(be.AppendUint16(b, h.Age), byte(h.Options), byte(h.Type))
	b = be.AppendUint32(appendAddrs(b, h.ID, h.Router), uint32(h.Seq))
	return be.AppendUint16(be.AppendUint16(b, h.Checksum), h.Length)
}

func appendHeaders(b []byte, headers []Header) []byte {
	for i := range headers {
		b = headers[i].append(b)
	}
	return b
}

// LSA is a link-state advertisement. Its body stays encoded and is never
// changed, so that copies can share it; only the age differs between them.
type LSA struct {
	Header
	Body []byte
}

// NewLSA returns an LSA of age 0 with its length and checksum, and a copy of body.
func NewLSA(key Key, options Options, seq Seq, body []byte) LSA {
	l := LSA{Header{Key: key, Seq: seq, Length: uint16(HeaderLen + len(body)), Options: options}, body}
	b := l.append(make([]byte, 0, l.Length))
	// Choose the two check bytes that bring both sums to zero (RFC 905 annex B).
	c0, c1 := fletcher(b[ageLen:])
	after := len(b) - checksumOffset - 1
	x := 255 - (c1+255-after*c0%255)%255
	y := 255 - (c0+x)%255
	l.Checksum, l.Body = uint16(x<<8|y), b[HeaderLen:]
	return l
}

func (l *LSA) append(b []byte) []byte { return append(l.Header.append(b), l.Body...) }

// fletcher returns the two running sums of the Fletcher checksum, modulo 255.
func fletcher(b []byte) (c0, c1 int) {
	// Eight bytes at a time: with alternate bytes spread over 16-bit lanes, a
	// multiplication leaves their weighted sum in the top lane.
	const lanes = 0x00FF_00FF_00FF_00FF
	var sum, weighted uint64
	for ; len(b) >= 8; b = b[8:] {
		w := binary.LittleEndian.Uint64(b)
		even, odd := w&lanes, w>>8&lanes
		weighted += 8*sum + (even*0x0008_0006_0004_0002+odd*0x0007_0005_0003_0001)>>48
		sum += (even + odd) * 0x0001_0001_0001_0001 >> 48
	}
	for _, octet := range b {
		sum += uint64(octet)
		weighted += sum
	}
	return int(sum % 255), int(weighted % 255)
}
