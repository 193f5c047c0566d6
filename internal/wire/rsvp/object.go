package rsvp

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

var (
	errTooShort        = errors.New("too short")
	errTooLong         = errors.New("too long")
	errSubobjectLength = errors.New("a subobject is missing or has a bad length")
)

// object is a cursor over the body of a received object, which is whole words.
// The first error sticks and empties the body; reads then give zeros.
type object struct {
	class class
	ctype uint8
	body  []byte
	err   error
}

func (o *object) fail(err error) {
	if o.err == nil {
		o.err, o.body = err, nil
	}
}

func (o *object) reject(code Code) { o.fail(&RejectError{code}) }

// identity is the value of an error about an unknown class or C-type (RFC 2205 App. B).
func (o *object) identity() Code { return Code(o.class)<<8 | Code(o.ctype) }

// is rejects an object whose C-type is not among those given.
func (o *object) is(ctypes ...uint8) bool {
	if !slices.Contains(ctypes, o.ctype) {
		o.reject(UnknownCType | o.identity())
	}
	return o.err == nil
}

// as rejects the object unless it has the given C-type, and returns it so that a read can follow.
func (o *object) as(ctype uint8) *object {
	o.is(ctype)
	return o
}

// unmodelled reports a form that real routers send and a Message has no field for:
// the UDP flows of RFC 2205, the packet labels and affinities of RFC 3209, and the link protection of RFC 3473.
func (o *object) unmodelled() bool {
	switch o.class {
	case classSession, classSenderTemplate, classFilterSpec, classLabel, classLabelRequest, classSessionAttribute, classProtection:
		return o.ctype == basic
	}
	return false
}

func (o *object) take(n int) []byte {
	if n > len(o.body) {
		o.fail(errTooShort)
		return nil
	}
	b := o.body[:n]
	o.body = o.body[n:]
	return b
}

func (o *object) word() uint32 {
	if b := o.take(4); b != nil {
		return binary.BigEndian.Uint32(b)
	}
	return 0
}

func (o *object) addr() ipv4.Addr { return ipv4.Addr(o.word()) }

func (o *object) label() spectrum.Label { return spectrum.Label(o.as(generalizedLabel).word()) }

func (o *object) duration() time.Duration { return time.Duration(o.word()) * time.Millisecond }

// read stores an object in its field.
func (m *Message) read(o *object) {
	switch o.class {
	case classAck:
		m.readAck(o)
	case classMessageID:
		head := o.as(basic).word()
		m.AckDesired, m.ID = head&ackDesired != 0, MessageID{head & epochMask, o.word()}
	case classIDList:
		m.Refreshed.read(o)
	case classSession:
		m.Session = Session{o.as(lspTunnel).addr(), o.word(), o.addr()}
	case classSenderTemplate, classFilterSpec:
		m.Sender = Sender{o.as(lspTunnel).addr(), uint16(o.word())}
	case classSenderTspec, classFlowspec:
		m.Bandwidth = o.peakRate()
	case classHop:
		m.Hop.Addr, m.Hop.Handle, m.Hop.Interface = o.addressed()
	case classErrorSpec:
		node, word, blockage := o.addressed()
		m.Error = Error{node, Code(word &^ (0xFF << 24)), word>>24&stateRemoved != 0, blockage}
	case classTimeValues:
		m.Refresh = o.as(basic).duration()
	case classStyle:
		m.Style = Style(o.as(basic).word() &^ (0xFF << 24))
	case classResvConfirm:
		m.ConfirmTo = o.as(basic).addr()
	case classERO:
		m.ERO = o.route()
	case classRRO:
		m.RRO = o.route()
	case classLabelRequest:
		w := o.as(generalizedRequest).word()
		m.LabelRequest = LabelRequest{uint8(w >> 24), uint8(w >> 16), uint16(w)}
	case classLabel:
		m.Label = o.label()
	case classRecoveryLabel:
		m.RecoveryLabel = o.label()
	case classUpstreamLabel:
		m.UpstreamLabel = o.label()
	case classSessionAttribute:
		m.Attribute = o.sessionAttribute()
	case classLSPAttributes:
		if flags := o.as(basic).tlv(attributeFlagsTLV); len(flags) > 0 {
			m.LSPFlags = LSPFlags(binary.BigEndian.Uint32(flags))
		}
	case classNotifyRequest:
		m.NotifyTo = o.as(basic).addr()
	case classAdminStatus:
		m.Admin = AdminStatus(o.as(basic).word())
	case classAssociation:
		w := o.as(basic).word()
		m.Associations = append(m.Associations, Association{uint16(w >> 16), uint16(w), o.addr()})
	case classProtection:
		m.Protection, _ = Protection(o.as(endToEnd).word()), o.word()
	case classPrimaryRoute:
		m.PrimaryRoute = o.route()
	case classGenerations:
		m.Generations = o.generations()
	case classDiversity:
		m.Diversity = o.diversity()
	case classHello:
		o.is(basic, helloAck)
		m.HelloBody.Ack, m.HelloBody.SrcInstance, m.HelloBody.DstInstance = o.ctype == helloAck, o.word(), o.word()
	case classRestartCap:
		m.HelloBody.Restart, m.HelloBody.Recovery = o.as(basic).duration(), o.duration()
	case classCapability:
		m.HelloBody.Capability = o.as(basic).word()
	}
}

func (m *Message) readAck(o *object) {
	o.is(basic, nack)
	id := MessageID{o.word() & epochMask, o.word()}
	if o.ctype == nack {
		m.Nacks = append(m.Nacks, id)
	} else {
		m.Acks = append(m.Acks, id)
	}
}

// read adds one MESSAGE_ID_LIST to those before it.
func (l *IDList) read(o *object) {
	epoch := o.as(basic).word() & epochMask
	if len(l.Numbers) > 0 && epoch != l.Epoch {
		o.fail(errors.New("only one epoch is supported in a message"))
	}
	l.Epoch, l.Numbers = epoch, slices.Grow(l.Numbers, len(o.body)/4)
	for len(o.body) > 0 {
		l.Numbers = append(l.Numbers, o.word())
	}
}

// addressed reads an RSVP_HOP or ERROR_SPEC.
func (o *object) addressed() (addr ipv4.Addr, word uint32, i Interface) {
	o.is(basic, ifID)
	addr, word = o.addr(), o.word()
	if o.ctype != ifID {
		return addr, word, i
	}
	switch value := o.tlv(interfaceIndexTLV); {
	case len(value) == 8:
		i = Interface{ipv4.Addr(binary.BigEndian.Uint32(value)), binary.BigEndian.Uint32(value[4:])}
	case value != nil:
		o.fail(errors.New("the interface TLV has a bad length"))
	}
	return addr, word, i
}

// tlv reads the rest of the body as TLVs and returns the padded value of the first of a type, or nil.
func (o *object) tlv(want uint32) (found []byte) {
	for len(o.body) > 0 {
		head := o.word()
		size := int(head&0xFFFF) - 4
		if size < 0 {
			o.fail(errors.New("a TLV is shorter than its header"))
			return nil
		}
		if value := o.take(padded(size)); head>>16 == want && found == nil {
			found = value
		}
	}
	return found
}

// peakRate reads the token bucket with which every IntServ TSPEC and FLOWSPEC begins (RFC 2210 §3.1, §3.2).
func (o *object) peakRate() float32 {
	words := int(o.as(intServ).word() & 0xFFFF)
	data := o.take(4 * words)
	if len(data) < 7*4 || data[4] != tokenBucket {
		o.fail(errors.New("no token bucket"))
		return 0
	}
	peak := math.Float32frombits(binary.BigEndian.Uint32(data[16:]))
	if peak < 0 || math.IsNaN(float64(peak)) {
		o.fail(errors.New("the peak rate is negative or not a number"))
	}
	return peak
}

func (o *object) sessionAttribute() SessionAttribute {
	w := o.as(lspTunnel).word()
	name := o.take(int(w & 0xFF))
	o.body = nil // The rest is padding.
	return SessionAttribute{uint8(w >> 24), uint8(w >> 16), uint8(w >> 8), string(name)}
}
