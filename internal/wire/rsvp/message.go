// Package rsvp encodes and decodes RSVP-TE messages with the GMPLS extensions.
package rsvp

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// Type is a message type.
type Type uint8

// Message types: RFC 2205 §3.1.1, RFC 2961, RFC 3209 §5.1, RFC 3473 §4.3.1, RFC 5063 §4.1.
// ResvTearConf is in no RFC's grammar; routers send it in the format of a ResvConf.
const (
	Path         Type = 1
	Resv         Type = 2
	PathErr      Type = 3
	ResvErr      Type = 4
	PathTear     Type = 5
	ResvTear     Type = 6
	ResvConf     Type = 7
	ResvTearConf Type = 10
	Bundle       Type = 12
	Ack          Type = 13
	Srefresh     Type = 15
	Hello        Type = 20
	Notify       Type = 21
	RecoveryPath Type = 30
)

// Message is any RSVP message. A field at its zero value stands for an object
// that is absent, unless the type demands that object. Encoding writes only the
// objects that the type's grammar allows, so a reply can start as a copy of the
// message that it answers.
type Message struct {
	Type             Type
	RefreshReduction bool // the header flag of RFC 2961 §2
	TTL              uint8

	Acks  []MessageID // MESSAGE_ID_ACK
	Nacks []MessageID // MESSAGE_ID_NACK
	ID    MessageID
	// AckDesired asks the receiver to acknowledge ID.
	AckDesired  bool
	Generations Generations

	Session Session
	// Sender is the SENDER_TEMPLATE of a message about a path and the
	// FILTER_SPEC of one about a reservation.
	Sender    Sender
	Bandwidth float32 // peak rate of the SENDER_TSPEC or FLOWSPEC, in bytes a second
	Hop       Hop
	Refresh   time.Duration // TIME_VALUES, in whole milliseconds
	Style     Style
	Error     Error

	ERO, RRO     []Subobject
	LabelRequest LabelRequest
	// LabelSet and AcceptableLabels are absent when nil, which allows any
	// label. An empty set that is not nil allows none, and decodes as such.
	LabelSet, AcceptableLabels spectrum.Set

	Label, UpstreamLabel, RecoveryLabel spectrum.Label

	Attribute    SessionAttribute
	LSPFlags     LSPFlags // LSP_ATTRIBUTES
	NotifyTo     ipv4.Addr
	Admin        AdminStatus
	Associations []Association
	ConfirmTo    ipv4.Addr // RESV_CONFIRM

	Protection   Protection
	PrimaryRoute []Subobject // PRIMARY_PATH_ROUTE
	Diversity    *Diversity

	// Unknown holds whole objects of the classes that a node passes on unread (RFC 2205 §3.10).
	Unknown []byte

	Notified  []LSP     // Notify: the LSPs that Error concerns
	Refreshed IDList    // Srefresh
	HelloBody HelloBody // Hello
	Bundled   []Message // Bundle
}

// MessageID orders and acknowledges messages between two nodes (RFC 2961 §4.2).
type MessageID struct {
	Epoch  uint32 // 24 bits
	Number uint32
}

// IDList is a MESSAGE_ID_LIST (RFC 2961 §5.1).
type IDList struct {
	Epoch   uint32
	Numbers []uint32
}

// Session names a tunnel (RFC 3209 §4.6.1.1).
type Session struct {
	Egress ipv4.Addr
	// Tunnel's low half is the tunnel ID. Its high half fills the 16 bits
	// before that, which RFC 4974 §5.2.3 calls the short call ID.
	Tunnel  uint32
	Ingress ipv4.Addr // the extended tunnel ID
}

// Sender tells the LSPs of one session apart (RFC 3209 §4.6.2.1).
type Sender struct {
	Addr  ipv4.Addr
	LSPID uint16
}

// LSP is one entry of a Notify: a session with its sender descriptor.
type LSP struct {
	Session   Session
	Sender    Sender
	Bandwidth float32
}

// Interface names one end of an unnumbered link (RFC 3471 §9.1.1, TLV 3).
type Interface struct {
	Router ipv4.Addr
	ID     uint32
}

// Hop is an RSVP_HOP; with an Interface it takes the IF_ID form (RFC 3473 §8.1.1).
type Hop struct {
	Addr      ipv4.Addr
	Handle    uint32
	Interface Interface
}

// Style is a reservation style (RFC 2205 §A.7).
type Style uint32

// The styles of RSVP-TE.
const (
	FixedFilter    Style = 0x0A
	SharedExplicit Style = 0x12
)

// Error is an ERROR_SPEC; with an Interface it takes the IF_ID form, which
// names the blockage for crankback (RFC 4920 §6.2).
type Error struct {
	Node         ipv4.Addr
	Code         Code
	StateRemoved bool // Path_State_Removed, RFC 3473 §4.4
	Interface    Interface
}

// Code is an error code, in bits 16 to 23, and its value.
type Code uint32

// AsksToReroute reports whether the code is Reroute, whatever its value (RFC 5710 §2.1).
func (c Code) AsksToReroute() bool { return c&^0xFFFF == RerouteRequest }

// The errors that nodes send, and that a RejectError names.
const (
	BandwidthUnavailable   Code = 1<<16 | 2      // RFC 2205 App. B
	AdmissionFailure       Code = 1<<16 | 4      // RFC 4872 §19
	NoTransponder          Code = 1<<16 | 0x8001 // a value in the range for private use
	NoRegenerator          Code = 1<<16 | 0x8002 //
	NoPathState            Code = 3 << 16        // RFC 2205 App. B
	UnknownClass           Code = 13 << 16       // the value is the object's class and C-type
	UnknownCType           Code = 14 << 16       // the value is the object's class and C-type
	BadERO                 Code = 24<<16 | 1     // RFC 3209 §4.5
	BadStrictNode          Code = 24<<16 | 2     //
	BadInitialSubobject    Code = 24<<16 | 4     //
	NoRoute                Code = 24<<16 | 5     //
	UnacceptableLabel      Code = 24<<16 | 6     //
	RoutingLoop            Code = 24<<16 | 7     //
	LabelAllocationFailure Code = 24<<16 | 9     //
	LabelSetEmpty          Code = 24<<16 | 11    // RFC 3473 §13.1
	ProtectionUnsupported  Code = 24<<16 | 17    // RFC 4872 §19
	ReroutingLimitExceeded Code = 24<<16 | 22    // RFC 4920 §5.3.1
	LinkMaintenance        Code = 25<<16 | 7     // RFC 4736 §6.3.2
	NodeMaintenance        Code = 25<<16 | 8     //
	LSPFailure             Code = 25<<16 | 9     // RFC 4872 §19
	LSPLocallyFailed       Code = 25<<16 | 11    //
	RerouteRequest         Code = 34 << 16       // RFC 5710 §2.1
)

// SubobjectKind is the type of a subobject in an explicit or recorded route.
type SubobjectKind uint8

// Subobject kinds: RFC 3209 §4.3.3 and §4.4.1, RFC 3473 §5.1, RFC 3477 §4.
const (
	NodeHop  SubobjectKind = 1 // an IPv4 /32
	LabelHop SubobjectKind = 3
	LinkHop  SubobjectKind = 4 // an unnumbered interface
	// GroupHop is a shared-risk group (RFC 8001 §4.2). We read it only in a PRIMARY_PATH_ROUTE.
	GroupHop SubobjectKind = 34
)

// Subobject is one step of an explicit or recorded route.
type Subobject struct {
	Kind      SubobjectKind
	Loose     bool           // explicit routes only
	Upstream  bool           // LabelHop: the label is for the reverse direction
	Addr      ipv4.Addr      // NodeHop, LinkHop
	Interface uint32         // LinkHop; for a GroupHop, the group's ID
	Label     spectrum.Label // LabelHop
	// Regenerate, on a LinkHop of an explicit route, has its node regenerate the light onto this label.
	Regenerate spectrum.Label
}

// LabelRequest is a generalized label request (RFC 3471 §3.1.1).
type LabelRequest struct {
	Encoding, Switching uint8
	GPID                uint16
}

// SessionAttribute is a SESSION_ATTRIBUTE without affinities (RFC 3209 §4.7.1).
type SessionAttribute struct {
	SetupPriority, HoldPriority uint8
	Flags                       uint8
	Name                        string // cut to 255 bytes on the wire
}

// Flags of a SessionAttribute.
const (
	RecordLabels          = 0x02
	SharedExplicitDesired = 0x04
)

// LSPFlags are the attribute flags of RFC 5420 §3.1, numbered as in RFC 7570 §4.3.
type LSPFlags uint32

// Where crankback may happen, and how the LSP crosses domains.
const (
	EndToEndRerouting LSPFlags = 1 << 31
	BoundaryRerouting LSPFlags = 1 << 30
	Contiguous        LSPFlags = 1 << 27
)

// AdminStatus holds the bits of an ADMIN_STATUS (RFC 3473 §7.1).
type AdminStatus uint32

// Administrative bits.
const (
	Reflect AdminStatus = 1 << 31
	Testing AdminStatus = 1 << 2
	Delete  AdminStatus = 1
)

// Association ties an LSP to another (RFC 4872 §16.1).
type Association struct {
	Type   uint16
	ID     uint16
	Source ipv4.Addr
}

// Recovery is the association of an LSP with the one that it stands in for.
const Recovery = 1

// HelloBody is the content of a Hello (RFC 3209 §5.2).
type HelloBody struct {
	Ack                      bool
	SrcInstance, DstInstance uint32
	// Restart and Recovery are the times of RESTART_CAP (RFC 3473 §9.1), which is absent when both are 0.
	Restart, Recovery time.Duration
	// Capability holds the RecoveryPath bits of RFC 5063 §4.2.
	Capability uint32
}

// Capability bits.
const (
	RecoveryPathDesired  = 0x2
	RecoveryPathTransmit = 0x4
)
