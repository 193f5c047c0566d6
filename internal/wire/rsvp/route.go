package rsvp

import (
	"bytes"
	"encoding/binary"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

const (
	looseBit    = 0x80 // in the type of an explicit route's subobject
	upstreamBit = 0x80 // in the flags of a label subobject
	hostPrefix  = 32

	nodeHopLen  = 8
	labelHopLen = 8
	linkHopLen  = 12
	groupHopLen = 8
)

// regenerator is the subobject that asks a node to regenerate the light. It is a required hop attribute (RFC
// 7570 §2.1) with a WSON processing TLV (RFC 7689 §4.2), which names the node's one resource block for both
// directions (RFC 7581 §4). It comes after its hop, and before the outgoing label.
var regenerator = []byte{35, 24, 0, 1, 0, 4, 0, 20, 1, 14, 0, 0, 0, 8, 0, 0, 0, 1, 0xC0, 0, 0, 0, 0, 0}

// appendRoute adds an explicit or recorded route.
func appendRoute(b []byte, c class, route []Subobject) []byte {
	start := len(b)
	b = appendWords(b, c, basic)
	for _, s := range route {
		b = append(b, byte(s.Kind)|bit[byte](s.Loose && c == classERO, looseBit))
		switch s.Kind {
		case NodeHop:
			b = binary.BigEndian.AppendUint32(append(b, nodeHopLen), uint32(s.Addr))
			b = append(b, hostPrefix, 0)
		case LabelHop:
			b = append(b, labelHopLen, bit[byte](s.Upstream, upstreamBit), generalizedLabel)
			b = binary.BigEndian.AppendUint32(b, uint32(s.Label))
		case LinkHop:
			b = binary.BigEndian.AppendUint32(append(b, linkHopLen, 0, 0), uint32(s.Addr))
			b = binary.BigEndian.AppendUint32(b, s.Interface)
			if s.Regenerate != 0 && c == classERO {
				b = binary.BigEndian.AppendUint32(append(append(b, regenerator...), byte(LabelHop), labelHopLen, 0, generalizedLabel), uint32(s.Regenerate))
			}
		case GroupHop:
			b = binary.BigEndian.AppendUint32(append(b, groupHopLen, 0, 0), s.Interface)
		default:
			panic("rsvp: route holds a " + s.String())
		}
	}
	return setLength(b, start)
}

// route reads an explicit or recorded route. A subobject that we do not model makes an explicit route bad (RFC
// 3209 §4.3.6). It is left out of a recorded route, although §4.4.5 would pass it on.
func (o *object) route() []Subobject {
	if !o.is(basic) {
		return nil
	}
	explicit := o.class == classERO
	route := make([]Subobject, 0, len(o.body)/nodeHopLen)
	for {
		if len(o.body) == 0 || o.body[1] == 0 || o.body[1]%4 != 0 {
			o.fail(errSubobjectLength)
			return nil
		}
		s, known := subobject(o.take(int(o.body[1])), o.class)
		if explicit && s.Kind == LinkHop && len(o.body) >= len(regenerator)+labelHopLen && bytes.HasPrefix(o.body, regenerator) {
			label, _ := subobject(o.take(len(regenerator) + labelHopLen)[len(regenerator):], o.class)
			s.Regenerate, known = label.Label, known && label.Label != 0
		}
		switch {
		case known:
			route = append(route, s)
		case explicit:
			o.reject(BadERO)
		}
		if len(o.body) == 0 {
			break
		}
	}
	if len(route) == 0 {
		return nil
	}
	return route
}

func subobject(b []byte, c class) (s Subobject, known bool) {
	if len(b) < nodeHopLen {
		return s, false
	}
	s.Kind = SubobjectKind(b[0])
	if c == classERO {
		s.Kind, s.Loose = s.Kind&^looseBit, s.Kind&looseBit != 0
	}
	switch {
	case s.Kind == NodeHop && len(b) == nodeHopLen && b[6] == hostPrefix:
		s.Addr = ipv4.Addr(binary.BigEndian.Uint32(b[2:]))
	case s.Kind == LabelHop && len(b) == labelHopLen && b[3] == generalizedLabel:
		s.Upstream, s.Label = b[2]&upstreamBit != 0, spectrum.Label(binary.BigEndian.Uint32(b[4:]))
	case s.Kind == LinkHop && len(b) == linkHopLen:
		s.Addr, s.Interface = ipv4.Addr(binary.BigEndian.Uint32(b[4:])), binary.BigEndian.Uint32(b[8:])
	case s.Kind == GroupHop && len(b) == groupHopLen && c == classPrimaryRoute:
		s.Interface = binary.BigEndian.Uint32(b[4:])
	default:
		return s, false
	}
	return s, true
}
