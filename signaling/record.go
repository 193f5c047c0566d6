package signaling

import (
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// record pushes this node onto the recorded route of a message that leaves by
// p (RFC 3209 §4.4.3), with the link's channel if it is settled.
func (s *Speaker) record(rro []rsvp.Subobject, p *port, c spectrum.Channel, bidirectional bool) []rsvp.Subobject {
	out := make([]rsvp.Subobject, 0, len(rro)+3)
	out = append(out, rsvp.Subobject{Kind: rsvp.LinkHop, Addr: s.env.Self, Interface: uint32(p.Port)})
	if c != spectrum.None {
		out = append(out, rsvp.Subobject{Kind: rsvp.LabelHop, Label: c.Label()})
		if bidirectional {
			out = append(out, rsvp.Subobject{Kind: rsvp.LabelHop, Label: c.Label(), Upstream: true})
		}
	}
	if p.Border() {
		rro = s.hideInterior(rro)
	}
	return append(out, rro...)
}

// hideInterior removes this domain's hops from a route that is about to leave
// it (RFC 5151 §3.3). The node at which the route came in stays, without its
// link: it is a border, or one of the connection's ends.
func (s *Speaker) hideInterior(rro []rsvp.Subobject) []rsvp.Subobject {
	var hidden []rsvp.Subobject
	for i, o := range rro {
		if o.Kind == rsvp.LabelHop {
			continue
		}
		if !s.cfg.Router.Inside(o.Addr) {
			return append(hidden, rro[i:]...)
		}
		hidden = append(hidden[:0], rsvp.Subobject{Kind: rsvp.NodeHop, Addr: o.Addr})
	}
	return hidden
}
