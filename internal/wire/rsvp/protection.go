package rsvp

import (
	"encoding/binary"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
)

// Protection is the first word of a PROTECTION object (RFC 4872 §14.1). The second is reserved.
type Protection uint32

// These bits give an LSP's role.
const (
	Secondary   Protection = 1 << 31 // an LSP that is reserved, but not cross-connected
	Protecting  Protection = 1 << 30
	Operational Protection = 1 << 28 // a protecting LSP that carries the traffic
)

// These bits give the kind of recovery that an LSP belongs to.
const (
	SharedMesh         Protection = 0x02 << 16 // "rerouting without extra traffic"
	OnePlusOneOneWay   Protection = 0x08 << 16
	OnePlusOneBothWays Protection = 0x10 << 16
	// Unprotected is a link flag (RFC 3471 §7.1), not a kind of recovery.
	Unprotected Protection = 0x02

	// Paired holds the kinds that have a working and a protecting LSP.
	Paired = SharedMesh | OnePlusOneOneWay | OnePlusOneBothWays
)

// Diversity is a private object (RFC 3936 §2.2). It tells an entry border how
// the other LSP of a pair crosses the domains, and what the two may not have in common.
type Diversity struct {
	// Apart holds the risk.Kinds that the two LSPs may not share.
	Apart uint8
	// Mate holds the other LSP's entry borders and then its tail, if they are known.
	Mate []ipv4.Addr
}

// enterprise is the private enterprise number reserved for documentation (RFC 5612 §2).
const enterprise = 32473

func (d *Diversity) append(b []byte) []byte {
	start := len(b)
	b = appendWords(b, classDiversity, basic, enterprise, uint32(d.Apart))
	for _, node := range d.Mate {
		b = binary.BigEndian.AppendUint32(b, uint32(node))
	}
	return setLength(b, start)
}

// isOtherEnterprise reports whether an object is another enterprise's, of a private class that we use.
func (o *object) isOtherEnterprise() bool {
	return (o.class == classDiversity || o.class == classGenerations) && (len(o.body) == 0 || binary.BigEndian.Uint32(o.body) != enterprise)
}

func (o *object) diversity() *Diversity {
	o.as(basic).word()
	d := &Diversity{Apart: uint8(o.word())}
	for len(o.body) > 0 {
		d.Mate = append(d.Mate, o.addr())
	}
	return d
}
