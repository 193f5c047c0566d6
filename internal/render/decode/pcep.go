package decode

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/wire"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
)

const pcepHeader = 4

// flow is one direction of a TCP connection: two addresses and two ports.
type flow [12]byte

// stream holds the start of a message that the next segment is to finish.
type stream struct {
	next    uint32 // the next sequence number expected
	data    []byte
	headers int // bytes of IP and TCP that no message has been charged with
}

func isPCEP(segment []byte) bool {
	return len(segment) >= 4 && (be.Uint16(segment) == pcep.Port || be.Uint16(segment[2:]) == pcep.Port)
}

// addSegment counts each message that ends in a segment. The first of them is charged with the headers.
func (c *Counts) addSegment(d, addSegment []byte) {
	offset := 0
	if len(addSegment) >= ipv4.SegmentHeaderLen {
		offset = 4 * int(addSegment[12]>>4)
	}
	switch {
	case offset < ipv4.SegmentHeaderLen || offset > len(addSegment):
		c.Malformed.Count(d)
		return
	case offset == len(addSegment):
		c.BareTCP.Count(d)
		return
	}
	key := flow(slices.Concat(d[12:20], addSegment[:4]))
	seq := be.Uint32(addSegment[4:])
	data := addSegment[offset:]
	headers := d[:len(d)-len(data)]
	if c.streams[key] == nil {
		c.streams[key] = &stream{}
	}
	s := c.streams[key]
	if seq != s.next {
		c.discardPartial(s)
	}
	s.next = seq + uint32(len(data))
	s.data = append(s.data, data...)
	s.headers += len(headers)
	for len(s.data) >= pcepHeader {
		length := int(be.Uint16(s.data[2:]))
		if s.data[0]>>5 != 1 || length < pcepHeader || length <= len(s.data) && !isWholeItems(s.data[pcepHeader:length], 2) {
			c.discardPartial(s)
			return
		}
		if length > len(s.data) {
			return
		}
		c.addMessage("pcep", wire.Classify(slices.Concat(headers, s.data[:pcepHeader])), s.headers+length)
		s.data, s.headers = s.data[length:], 0
	}
}

// discardPartial counts what a stream holds, if anything, as one malformed message.
func (c *Counts) discardPartial(s *stream) {
	if len(s.data) > 0 {
		c.Malformed.Add(result.Volume{Messages: 1, Bytes: int64(s.headers + len(s.data))})
	}
	s.data, s.headers = nil, 0
}
