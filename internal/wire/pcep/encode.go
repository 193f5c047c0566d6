package pcep

import (
	"encoding/binary"
	"math"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
)

const (
	version = 1
	// Messages and objects alike start with a word whose low half is their whole length.
	headerLen = 4

	mustProcess   = 0x02 // the P flag of an object (RFC 5440 §7.2)
	bidirectional = 0x10 // RP flags (§7.4.1)
	looseAllowed  = 0x20 // in a reply: the path is loose
	bound         = 0x01 // METRIC flags (§7.8)
	computed      = 0x02

	labelHop, labelHopLen, generalizedLabel = 3, 8, 2 // RFC 3473 §5.1.1

	// The subobjects of an ERO (RFC 3209 §4.3.3).
	looseBit   = 0x80
	ipv4Hop    = 1
	ipv4HopLen = 8
	hostPrefix = 32
	linkHop    = 4 // RFC 3477 §4
	linkHopLen = 12
)

// class is an Object-Class (RFC 5440 §9.3). We use Object-Type 1 of each.
type class uint8

const (
	classOpen         class = 1
	classRP           class = 2
	classNoPath       class = 3
	classEndPoints    class = 4
	classBandwidth    class = 5
	classMetric       class = 6
	classERO          class = 7
	classNotification class = 12
	classError        class = 13
	classClose        class = 15
	classLSP          class = 32 // RFC 8231 §8.3
	classSRP          class = 33

	objectType = 1
)

// Append adds the encoded message to b. It allocates only to grow b. The caller
// must split long lists: a message beyond the 65,535 bytes of its length field panics.
func (m *Message) Append(b []byte) []byte {
	start := len(b)
	b = append(b, version<<5, byte(m.Type), 0, 0)
	switch m.Type {
	case Open:
		s := m.Session
		words := []uint32{version<<29 | uint32(s.Keepalive)<<16 | uint32(s.DeadTimer)<<8 | uint32(s.ID)}
		if s.Stateful {
			words = append(words, statefulCapability<<16|4, mayUpdate)
		}
		b = appendObject(b, classOpen, 0, words...)
	case PCRpt, PCUpd:
		for _, s := range m.States {
			b = s.append(b)
		}
	case PCReq:
		for _, r := range m.Requests {
			b = r.append(b)
		}
	case PCRep:
		for _, r := range m.Responses {
			b = r.append(b)
		}
	case PCNtf:
		b = appendObject(b, classNotification, 0, uint32(m.Code))
	case PCErr:
		b = appendObject(b, classError, 0, uint32(m.Code))
	case Close:
		b = appendObject(b, classClose, 0, uint32(m.Reason))
	}
	return setLength(b, start)
}

func (r Request) append(b []byte) []byte {
	var flags uint32
	if r.Bidirectional {
		flags = bidirectional
	}
	b = appendObject(b, classRP, mustProcess, flags|looseAllowed, r.ID)
	b = appendObject(b, classEndPoints, mustProcess, uint32(r.From), uint32(r.To))
	if r.LSP != nil {
		b = r.LSP.append(b)
	}
	if r.Bandwidth != 0 {
		b = appendObject(b, classBandwidth, mustProcess, math.Float32bits(r.Bandwidth))
	}
	if r.Metric != 0 {
		b = appendObject(b, classMetric, mustProcess, computed<<8|uint32(r.Metric), 0)
	}
	return b
}

// The type and length of a NO-PATH-VECTOR TLV, and one of its flags (RFC 5440 §7.5).
const (
	noPathVector  = 1<<16 | 4
	unknownSource = 1 << 2
)

func (r Response) append(b []byte) []byte {
	if r.NoPath {
		b = appendObject(b, classRP, mustProcess, 0, r.ID)
		if r.UnknownSource {
			return appendObject(b, classNoPath, 0, 0, noPathVector, unknownSource)
		}
		return appendObject(b, classNoPath, 0, 0)
	}
	var flags uint32
	if len(r.Route) > 0 { // in a reply the flag says that the route is loose
		flags = looseAllowed
	}
	b = appendObject(b, classRP, mustProcess, flags, r.ID)
	b = appendRoute(b, r.Route, r.Links)
	if r.Metric != 0 || r.Cost != 0 {
		b = appendObject(b, classMetric, 0, uint32(r.Metric), math.Float32bits(r.Cost))
	}
	return b
}

func appendRoute(b []byte, route []ipv4.Addr, links []Link) []byte {
	start := len(b)
	b = appendObject(b, classERO, 0)
	for _, hop := range route {
		b = binary.BigEndian.AppendUint32(append(b, looseBit|ipv4Hop, ipv4HopLen), uint32(hop))
		b = append(b, hostPrefix, 0)
	}
	for _, l := range links {
		b = binary.BigEndian.AppendUint32(append(b, linkHop, linkHopLen, 0, 0), uint32(l.Router))
		b = binary.BigEndian.AppendUint32(b, l.Port)
		if l.Label != 0 {
			b = binary.BigEndian.AppendUint32(append(b, labelHop, labelHopLen, 0, generalizedLabel), l.Label)
		}
	}
	return setLength(b, start)
}

func appendObject(b []byte, c class, flags byte, words ...uint32) []byte {
	start := len(b)
	b = append(b, byte(c), objectType<<4|flags, 0, 0)
	for _, w := range words {
		b = binary.BigEndian.AppendUint32(b, w)
	}
	return setLength(b, start)
}

// setLength sets the length field of the message or object that begins at start and ends with b.
func setLength(b []byte, start int) []byte {
	if len(b)-start > math.MaxUint16 {
		panic("pcep: message longer than 65,535 bytes")
	}
	binary.BigEndian.PutUint16(b[start+2:], uint16(len(b)-start))
	return b
}
