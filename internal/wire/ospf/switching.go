package ospf

import (
	"errors"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// Switching capabilities and the encoding of a wavelength.
const (
	LSC    = 150 // RFC 4203 §1.4
	WSON   = 151 // RFC 7688 §3
	Lambda = 8   // RFC 3471 §3.1.1
)

const (
	switchingLen       = 4 + bandwidthsLen
	subAvailableLabels = 1    // RFC 7688 §3.1
	allPriorities      = 0xFF // RFC 7579 §2.4
	priorityLen        = 4
	actionBitmap       = 4 // RFC 7579 §2.6
	// labelSetLen is the length of a label set before its bitmap.
	labelSetLen = 8
)

// Switching is an interface switching capability descriptor (RFC 4203 §1.4).
type Switching struct {
	Capability, Encoding uint8
	MaxLSP               Bandwidths
	// Available says which of the first Channels channels are free. Only WSON
	// has it; it is nil if no labels are advertised.
	Available spectrum.Set
	Channels  int
	// Specific is what follows the bandwidths under any other capability.
	Specific []byte
}

func (s *Switching) append(b []byte) []byte {
	b = s.MaxLSP.append(append(b, s.Capability, s.Encoding, 0, 0))
	if s.Available == nil {
		return append(b, s.Specific...)
	}
	words := bitmapWords(s.Channels)
	b, start := openTLV(b, subAvailableLabels)
	b = append(b, allPriorities, 0, 0, 0)
	b = be.AppendUint16(b, uint16(actionBitmap<<12|s.Channels))
	b = be.AppendUint16(b, uint16(labelSetLen+4*words))
	b = be.AppendUint32(b, uint32(spectrum.Channel(0).Label()))
	return closeTLV(appendBitmap(b, s.Available, words), start)
}

func (s *Switching) decode(b []byte) error {
	if len(b) < switchingLen {
		return errLength
	}
	*s = Switching{Capability: b[0], Encoding: b[1]}
	s.MaxLSP.decode(b[4:])
	b = b[switchingLen:]
	if s.Capability != WSON {
		s.Specific = b
		return nil
	}
	for len(b) > 0 {
		kind, value, rest, err := cutTLV(b)
		if err == nil && kind == subAvailableLabels {
			err = s.decodeAvailable(value)
		}
		if err != nil {
			return err
		}
		b = rest
	}
	return nil
}

func (s *Switching) decodeAvailable(b []byte) error {
	if len(b) < priorityLen+labelSetLen {
		return errLength
	}
	b = b[priorityLen:]
	if b[0]>>4 != actionBitmap || spectrum.Label(be.Uint32(b[4:])).Channel() != 0 {
		return errors.New("available labels must be a bitmap from 193.1 THz on the 50 GHz grid")
	}
	s.Channels = int(be.Uint16(b) & 0xFFF)
	words := bitmapWords(s.Channels)
	if int(be.Uint16(b[2:])) != len(b) || len(b) != labelSetLen+4*words {
		return errLength
	}
	s.Available = bitmap(b[labelSetLen:], words)
	if used := s.Channels % 64; used != 0 {
		s.Available[len(s.Available)-1] &= 1<<used - 1 // the rest is padding
	}
	return nil
}

func bitmapWords(channels int) int { return (channels + 31) / 32 }
