package ospf

import (
	"errors"
	"math/bits"

	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// The spare sub-TLV is our own: the shared backup labels of RFC 7688 §3.1 do not
// say who may share them. It has the number of words in a bitmap, and then for
// each failure, in order, its router ID, its port or group, and the bitmap of
// the spare channels that it would take.
const (
	riskLen = 8
	// maxSpareLen keeps an LSA within a datagram. Beyond it, head ends are told of no channel to share.
	maxSpareLen = 1 << 15
)

func appendSpare(b []byte, s *risk.Spare) []byte {
	words := 0
	for c := range s.Channels.All() {
		words = bitmapWords(int(c) + 1)
	}
	if words == 0 || len(s.Needs)*(riskLen+4*words) > maxSpareLen {
		return b
	}
	b, start := openTLV(b, subSpare)
	b = be.AppendUint32(b, uint32(words))
	for _, n := range s.Needs {
		b = appendBitmap(be.AppendUint64(b, uint64(n.Risk)), n.Channels, words)
	}
	return closeTLV(b, start)
}

func decodeSpare(b []byte, s *risk.Spare) error {
	if len(b) < 4 || be.Uint32(b) > uint32(bitmapWords(spectrum.MaxChannels)) {
		return errLength
	}
	words := int(be.Uint32(b))
	size := riskLen + 4*words
	*s = risk.Spare{Needs: make([]risk.Need, 0, len(b)/size)}
	for b = b[4:]; len(b) >= size; b = b[size:] {
		n := risk.Need{Risk: risk.Risk(be.Uint64(b)), Channels: bitmap(b[riskLen:], words)}
		if last := len(s.Needs) - 1; n.Channels.Len() == 0 || last >= 0 && n.Risk <= s.Needs[last].Risk {
			return errors.New("a failure needs no channel, or is out of order")
		}
		s.Needs = append(s.Needs, n)
		s.Channels.Unite(n.Channels)
	}
	return expectEnd(b)
}

// appendBitmap adds a set as the given number of 32-bit words, channel 0 first (RFC 7579 §2.6).
func appendBitmap(b []byte, s spectrum.Set, words int) []byte {
	for i := range words {
		b = be.AppendUint32(b, bits.Reverse32(uint32(s.Word(i/2)>>(i%2*32))))
	}
	return b
}

func bitmap(b []byte, words int) spectrum.Set {
	s := make(spectrum.Set, (words+1)/2)
	for i := range words {
		s[i/2] |= uint64(bits.Reverse32(be.Uint32(b[4*i:]))) << (i % 2 * 32)
	}
	return s
}
