package rsvp

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
)

// ErrChecksum is the error for a message whose checksum is wrong.
var ErrChecksum = errors.New("bad checksum")

// RejectError is the error for a well-formed message with an object that we do not support. RFC 2205 App. B
// would answer it with Code, but our nodes only log it.
type RejectError struct {
	Code Code
}

func (e *RejectError) Error() string { return "not understood (error " + e.Code.String() + ")" }

// Decode reads the one message that fills b, and shares no memory with it.
// Objects may come in any order. Those of plain RSVP and packet MPLS that a
// Message has no field for are skipped, as are those that its type has no use for.
func Decode(b []byte) (*Message, error) {
	m := new(Message)
	if err := m.decode(b); err != nil {
		return nil, fmt.Errorf("rsvp: %w", err)
	}
	return m, nil
}

func (m *Message) decode(b []byte) error {
	if err := checkHeader(b); err != nil {
		return err
	}
	m.Type, m.RefreshReduction, m.TTL = Type(b[1]), b[0]&refreshReduction != 0, b[4]
	var err error
	switch body := b[HeaderLen:]; m.Type {
	case Bundle:
		err = m.decodeBundle(body)
	case Notify:
		err = m.decodeNotify(body)
	default:
		err = m.decodeObjects(body, types[m.Type].grammar)
	}
	if err != nil {
		return fmt.Errorf("%v: %w", m.Type, err)
	}
	return nil
}

func checkHeader(b []byte) error {
	switch {
	case len(b) < HeaderLen:
		return fmt.Errorf("%d bytes are too few for a header", len(b))
	case b[0]>>4 != version:
		return fmt.Errorf("unknown version %d", b[0]>>4)
	case messageLen(b) != len(b):
		return fmt.Errorf("the header says %d bytes, but there are %d", messageLen(b), len(b))
	case binary.BigEndian.Uint16(b[2:]) != 0 && ipv4.Checksum(b) != 0:
		return ErrChecksum
	case types[b[1]].name == "":
		return fmt.Errorf("unknown message type %d", b[1])
	}
	return nil
}

func messageLen(b []byte) int { return int(binary.BigEndian.Uint16(b[6:])) }

func (m *Message) decodeBundle(b []byte) error {
	count := 0
	for rest := b; len(rest) > 0 || count == 0; count++ {
		switch {
		case len(rest) < HeaderLen || messageLen(rest) < HeaderLen || messageLen(rest) > len(rest):
			return fmt.Errorf("message %d is missing or cut short", count+1)
		case Type(rest[1]) == Bundle:
			return errors.New("holds another Bundle")
		}
		rest = rest[messageLen(rest):]
	}
	m.Bundled = make([]Message, count)
	for i := range m.Bundled {
		size := messageLen(b)
		if err := m.Bundled[i].decode(b[:size]); err != nil {
			return fmt.Errorf("message %d: %w", i+1, err)
		}
		b = b[size:]
	}
	return nil
}

// decodeNotify reads the objects before the first SESSION, then an LSP from each SESSION to the next.
func (m *Message) decodeNotify(b []byte) error {
	size := find(b, 0, classSession)
	if err := m.decodeObjects(b[:size], types[Notify].grammar); err != nil {
		return err
	}
	for b = b[size:]; len(b) > 0 || m.Notified == nil; b = b[size:] {
		size = find(b, objectLen(b), classSession)
		var entry Message
		if err := entry.decodeObjects(b[:size], notifyGrammar(b[:size])); err != nil {
			return err
		}
		m.Notified = append(m.Notified, LSP{entry.Session, entry.Sender, entry.Bandwidth})
	}
	return nil
}

// notifyGrammar tells the two forms of a Notify's entry apart.
func notifyGrammar(entry []byte) grammar {
	if find(entry, 0, classFilterSpec) < len(entry) {
		return notifiedReservation
	}
	return notifiedPath
}

// find returns the offset of the first object of a class from some offset on, or len(b).
func find(b []byte, from int, c class) int {
	for at := from; objectLen(b[at:]) > 0; at += objectLen(b[at:]) {
		if class(b[at+2]) == c {
			return at
		}
	}
	return len(b)
}

// objectLen returns the size of the object that b starts with, or 0 if it is not a whole one.
func objectLen(b []byte) int {
	if len(b) < objectHeaderLen {
		return 0
	}
	if size := int(binary.BigEndian.Uint16(b)); size%4 == 0 && size <= len(b) {
		return size
	}
	return 0
}

// decoder holds what is known part of the way through a message.
type decoder struct {
	grammar grammar
	// seen has a bit for each term of the grammar.
	seen   uint32
	tunnel bool // the session is an LSP tunnel
	labels labelSet
}

func (m *Message) decodeObjects(b []byte, g grammar) error {
	d := decoder{grammar: g}
	for len(b) > 0 {
		size := objectLen(b)
		if size == 0 {
			return fmt.Errorf("bad object length %d bytes from the end", len(b))
		}
		if err := d.object(m, b[:size]); err != nil {
			return fmt.Errorf("%v with C-type %d: %w", class(b[2]), b[3], err)
		}
		b = b[size:]
	}
	for i, t := range g {
		if d.seen>>i&1 == 0 && (t.presence == mandatory || t.presence == inTunnels && d.tunnel) {
			return fmt.Errorf("no %v", t.class)
		}
	}
	if m.Type == PathErr || m.Type == ResvErr {
		m.AcceptableLabels = d.labels.result()
	} else {
		m.LabelSet = d.labels.result()
	}
	return nil
}

func (d *decoder) object(m *Message, b []byte) error {
	o := object{class: class(b[2]), ctype: b[3], body: b[objectHeaderLen:]}
	if classNames[o.class] == "" || o.isOtherEnterprise() {
		switch {
		case o.class < firstIgnored:
			o.reject(UnknownClass | o.identity())
		case o.class >= firstForwarded && d.grammar.index(classUnknown) >= 0:
			m.Unknown = append(m.Unknown, b...)
		}
		return o.err
	}
	i := d.grammar.index(o.class)
	if i < 0 {
		return nil
	}
	repeated := d.seen>>i&1 != 0 && o.class != classAck && o.class != classIDList && o.class != classAssociation
	d.seen |= 1 << i
	switch {
	case o.class == classLabelSet || o.class == classAcceptableLabels:
		d.labels.read(&o)
	// Only the first of repeated objects counts, as in RFC 3473 §4.2.1.
	case o.unmodelled() || repeated && o.class >= firstIgnored:
		return nil
	case repeated:
		return errors.New("only one is supported in a message")
	default:
		d.tunnel = d.tunnel || o.class == classSession
		m.read(&o)
	}
	if len(o.body) > 0 {
		o.fail(errTooLong)
	}
	return o.err
}
