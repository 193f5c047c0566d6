package ipv4

import (
	"encoding/binary"
	"errors"
)

const (
	// SegmentHeaderLen is the size of a TCP header without options.
	SegmentHeaderLen = 20

	pushAndAck = 0x18
	fullWindow = 0xFFFF
)

// Segment is the header of a TCP segment that carries data. Handshakes and
// bare acknowledgements are not emulated.
type Segment struct {
	SrcPort, DstPort uint16
	Seq, Ack         uint32
}

// Append adds the segment and its data to b. The addresses enter the checksum.
func (s Segment) Append(b []byte, src, dst Addr, data []byte) []byte {
	start := len(b)
	b = binary.BigEndian.AppendUint16(b, s.SrcPort)
	b = binary.BigEndian.AppendUint16(b, s.DstPort)
	b = binary.BigEndian.AppendUint32(b, s.Seq)
	b = binary.BigEndian.AppendUint32(b, s.Ack)
	b = append(b, SegmentHeaderLen/4<<4, pushAndAck)
	b = binary.BigEndian.AppendUint16(b, fullWindow)
	b = append(b, 0, 0, 0, 0) // checksum and urgent pointer
	b = append(b, data...)
	binary.BigEndian.PutUint16(b[start+16:], segmentChecksum(src, dst, b[start:]))
	return b
}

// ParseSegment checks the payload of a TCP datagram and returns its header and data.
func ParseSegment(h Header, b []byte) (Segment, []byte, error) {
	if len(b) < SegmentHeaderLen {
		return Segment{}, nil, errors.New("tcp: truncated header")
	}
	offset := int(b[12]>>4) * 4
	if offset < SegmentHeaderLen || offset > len(b) {
		return Segment{}, nil, errors.New("tcp: bad data offset")
	}
	if segmentChecksum(h.Src, h.Dst, b) != 0 {
		return Segment{}, nil, errors.New("tcp: bad checksum")
	}
	return Segment{
		SrcPort: binary.BigEndian.Uint16(b),
		DstPort: binary.BigEndian.Uint16(b[2:]),
		Seq:     binary.BigEndian.Uint32(b[4:]),
		Ack:     binary.BigEndian.Uint32(b[8:]),
	}, b[offset:], nil
}

func segmentChecksum(src, dst Addr, segment []byte) uint16 {
	var pseudo [12]byte
	binary.BigEndian.PutUint32(pseudo[0:], uint32(src))
	binary.BigEndian.PutUint32(pseudo[4:], uint32(dst))
	pseudo[9] = byte(TCP)
	binary.BigEndian.PutUint16(pseudo[10:], uint16(len(segment)))
	return Checksum(pseudo[:], segment)
}
