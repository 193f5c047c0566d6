package rsvp

import (
	"encoding/binary"
	"math"
	"time"
	"unicode/utf8"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
)

const (
	// HeaderLen is the size of the common header (RFC 2205 §3.1.1), and so the cost of a Bundle.
	HeaderLen       = 8
	objectHeaderLen = 4

	version          = 1
	refreshReduction = 0x01    // a flag of the common header
	stateRemoved     = 0x04    // a flag of an ERROR_SPEC
	ackDesired       = 1 << 24 // the flag above a MESSAGE_ID's epoch
	epochMask        = 1<<24 - 1

	// TLVs, whose lengths count their headers.
	interfaceIndexTLV = 3 // RFC 3471 §9.1.1
	attributeFlagsTLV = 1 // RFC 5420 §3.1

	// IntServ numbers (RFC 2210 §3).
	generalService = 1
	controlledLoad = 5
	tokenBucket    = 127
)

// Append adds the encoded message to b. It allocates only to grow b. The caller
// must split long lists: a message beyond the 65,535 bytes of its length field panics.
func (m *Message) Append(b []byte) []byte {
	start := len(b)
	b = appendHeader(b, m.Type, m.RefreshReduction, m.TTL)
	b = m.appendObjects(b, types[m.Type].grammar)
	switch m.Type {
	case Notify:
		for _, lsp := range m.Notified {
			entry := Message{Session: lsp.Session, Sender: lsp.Sender, Bandwidth: lsp.Bandwidth}
			b = entry.appendObjects(b, notifiedPath)
		}
	case Bundle:
		for i := range m.Bundled {
			b = m.Bundled[i].Append(b)
		}
	}
	setLengthAndChecksum(b[start:])
	return b
}

// AppendBundle adds to b a Bundle of messages that are already encoded (RFC 2961 §3).
func AppendBundle(b []byte, ttl uint8, encoded [][]byte) []byte {
	start := len(b)
	b = appendHeader(b, Bundle, true, ttl)
	for _, message := range encoded {
		b = append(b, message...)
	}
	setLengthAndChecksum(b[start:])
	return b
}

func appendHeader(b []byte, t Type, reduction bool, ttl uint8) []byte {
	return append(b, version<<4|bit[byte](reduction, refreshReduction), byte(t), 0, 0, ttl, 0, 0, 0)
}

// setLengthAndChecksum fills in the length and checksum of a message.
func setLengthAndChecksum(b []byte) {
	if len(b) > math.MaxUint16 {
		panic("rsvp: message longer than 65,535 bytes")
	}
	binary.BigEndian.PutUint16(b[6:], uint16(len(b)))
	sum := ipv4.Checksum(b)
	// A checksum of 0 would mean that none was sent, so use the other zero of one's complement.
	if sum == 0 {
		sum = 0xFFFF
	}
	binary.BigEndian.PutUint16(b[2:], sum)
}

func (m *Message) appendObjects(b []byte, g grammar) []byte {
	for _, t := range g {
		if t.presence != optional || m.has(t.class) {
			b = m.appendObject(b, t.class)
		}
	}
	return b
}

// has reports whether the message has anything to say in an optional object.
func (m *Message) has(c class) bool {
	switch c {
	case classMessageID:
		return m.ID != MessageID{} || m.AckDesired
	case classSenderTemplate, classSenderTspec: // These two objects come together or not at all.
		return m.Sender != Sender{} || m.Bandwidth != 0
	case classFlowspec:
		return m.Bandwidth != 0
	case classResvConfirm:
		return m.ConfirmTo != 0
	case classERO:
		return len(m.ERO) > 0
	case classRRO:
		return len(m.RRO) > 0
	case classLabel:
		return m.Label != 0
	case classRecoveryLabel:
		return m.RecoveryLabel != 0
	case classUpstreamLabel:
		return m.UpstreamLabel != 0
	case classLabelSet:
		return m.LabelSet != nil
	case classAcceptableLabels:
		return m.AcceptableLabels != nil
	case classSessionAttribute:
		return m.Attribute != SessionAttribute{}
	case classLSPAttributes:
		return m.LSPFlags != 0
	case classNotifyRequest:
		return m.NotifyTo != 0
	case classAdminStatus:
		return m.Admin != 0
	case classProtection:
		return m.Protection != 0
	case classPrimaryRoute:
		return len(m.PrimaryRoute) > 0
	case classGenerations:
		return m.Generations != Generations{}
	case classDiversity:
		return m.Diversity != nil
	case classRestartCap:
		return m.HelloBody.Restart != 0 || m.HelloBody.Recovery != 0
	case classCapability:
		return m.HelloBody.Capability != 0
	}
	return true // a list of objects, which may be empty
}

func (m *Message) appendObject(b []byte, c class) []byte {
	switch c {
	case classAck:
		return appendAcks(appendAcks(b, basic, m.Acks), nack, m.Nacks)
	case classMessageID:
		return appendWords(b, c, basic, bit[uint32](m.AckDesired, ackDesired)|m.ID.Epoch&epochMask, m.ID.Number)
	case classIDList:
		return m.Refreshed.append(b)
	case classSession:
		return appendWords(b, c, lspTunnel, uint32(m.Session.Egress), m.Session.Tunnel, uint32(m.Session.Ingress))
	case classSenderTemplate, classFilterSpec:
		return appendWords(b, c, lspTunnel, uint32(m.Sender.Addr), uint32(m.Sender.LSPID))
	case classSenderTspec:
		return appendTokenBucket(b, c, generalService, m.Bandwidth)
	case classFlowspec:
		return appendTokenBucket(b, c, controlledLoad, m.Bandwidth)
	case classHop:
		return appendAddressed(b, c, m.Hop.Addr, m.Hop.Handle, m.Hop.Interface)
	case classErrorSpec:
		flags := bit[uint32](m.Error.StateRemoved, stateRemoved)
		return appendAddressed(b, c, m.Error.Node, flags<<24|uint32(m.Error.Code), m.Error.Interface)
	case classTimeValues:
		return appendWords(b, c, basic, milliseconds(m.Refresh))
	case classStyle:
		return appendWords(b, c, basic, uint32(m.Style))
	case classResvConfirm:
		return appendWords(b, c, basic, uint32(m.ConfirmTo))
	case classERO:
		return appendRoute(b, c, m.ERO)
	case classRRO:
		return appendRoute(b, c, m.RRO)
	case classLabelRequest:
		r := m.LabelRequest
		return appendWords(b, c, generalizedRequest, uint32(r.Encoding)<<24|uint32(r.Switching)<<16|uint32(r.GPID))
	case classLabel:
		return appendWords(b, c, generalizedLabel, uint32(m.Label))
	case classRecoveryLabel:
		return appendWords(b, c, generalizedLabel, uint32(m.RecoveryLabel))
	case classUpstreamLabel:
		return appendWords(b, c, generalizedLabel, uint32(m.UpstreamLabel))
	case classLabelSet:
		return appendLabelSet(b, c, m.LabelSet)
	case classAcceptableLabels:
		return appendLabelSet(b, c, m.AcceptableLabels)
	case classSessionAttribute:
		return m.Attribute.append(b)
	case classLSPAttributes:
		return appendWords(b, c, basic, attributeFlagsTLV<<16|8, uint32(m.LSPFlags))
	case classNotifyRequest:
		return appendWords(b, c, basic, uint32(m.NotifyTo))
	case classAdminStatus:
		return appendWords(b, c, basic, uint32(m.Admin))
	case classAssociation:
		for _, a := range m.Associations {
			b = appendWords(b, c, basic, uint32(a.Type)<<16|uint32(a.ID), uint32(a.Source))
		}
		return b
	case classProtection:
		return appendWords(b, c, endToEnd, uint32(m.Protection), 0)
	case classPrimaryRoute:
		return appendRoute(b, c, m.PrimaryRoute)
	case classDiversity:
		return m.Diversity.append(b)
	case classGenerations:
		return m.Generations.append(b)
	case classHello:
		return m.HelloBody.append(b)
	case classRestartCap:
		return appendWords(b, c, basic, milliseconds(m.HelloBody.Restart), milliseconds(m.HelloBody.Recovery))
	case classCapability:
		return appendWords(b, c, basic, m.HelloBody.Capability)
	}
	return append(b, m.Unknown...)
}

// appendWords adds an object whose body is the given words.
func appendWords(b []byte, c class, ctype uint8, words ...uint32) []byte {
	b = binary.BigEndian.AppendUint32(b, uint32(objectHeaderLen+4*len(words))<<16|uint32(c)<<8|uint32(ctype))
	for _, w := range words {
		b = binary.BigEndian.AppendUint32(b, w)
	}
	return b
}

// setLength sets the length field of the object that begins at start and ends with b.
func setLength(b []byte, start int) []byte {
	binary.BigEndian.PutUint16(b[start:], uint16(len(b)-start))
	return b
}

func appendAcks(b []byte, ctype uint8, ids []MessageID) []byte {
	for _, id := range ids {
		b = appendWords(b, classAck, ctype, id.Epoch&epochMask, id.Number)
	}
	return b
}

// appendAddressed adds an RSVP_HOP or ERROR_SPEC: an address, a word, and in the IF_ID form an interface.
func appendAddressed(b []byte, c class, addr ipv4.Addr, word uint32, i Interface) []byte {
	if i == (Interface{}) {
		return appendWords(b, c, basic, uint32(addr), word)
	}
	return appendWords(b, c, ifID, uint32(addr), word, interfaceIndexTLV<<16|12, uint32(i.Router), i.ID)
}

// appendTokenBucket adds a SENDER_TSPEC or FLOWSPEC, of which GMPLS reads only the peak rate (RFC 3473 §2.2).
func appendTokenBucket(b []byte, c class, service uint32, bandwidth float32) []byte {
	rate := math.Float32bits(bandwidth)
	// Three nested headers, each with the count of words after it; then rate, depth, peak and two packet sizes.
	return appendWords(b, c, intServ, 7, service<<24|6, tokenBucket<<24|5, rate, 0, rate, 0, 0)
}

func (l IDList) append(b []byte) []byte {
	start := len(b)
	b = appendWords(b, classIDList, basic, l.Epoch&epochMask)
	for _, n := range l.Numbers {
		b = binary.BigEndian.AppendUint32(b, n)
	}
	return setLength(b, start)
}

func (a SessionAttribute) append(b []byte) []byte {
	n := min(len(a.Name), math.MaxUint8)
	for n > 0 && n < len(a.Name) && !utf8.RuneStart(a.Name[n]) {
		n--
	}
	start := len(b)
	b = appendWords(b, classSessionAttribute, lspTunnel)
	b = append(b, a.SetupPriority, a.HoldPriority, a.Flags, byte(n))
	b = append(b, a.Name[:n]...)
	b = append(b, "\x00\x00\x00"[:padded(n)-n]...)
	return setLength(b, start)
}

func (g HelloBody) append(b []byte) []byte {
	if g.Ack {
		return appendWords(b, classHello, helloAck, g.SrcInstance, g.DstInstance)
	}
	return appendWords(b, classHello, basic, g.SrcInstance, g.DstInstance)
}

// milliseconds saturates, so that a very long restart time reads as unbounded (RFC 3473 §9.1).
func milliseconds(d time.Duration) uint32 {
	return uint32(min(max(d.Milliseconds(), 0), math.MaxUint32))
}

// padded rounds a size up to whole words.
func padded(n int) int { return (n + 3) &^ 3 }

func bit[T byte | uint32](set bool, mask T) T {
	if set {
		return mask
	}
	return 0
}
