package faults

import (
	"fmt"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// checkPacket checks confidentiality. A packet between domains may name only border nodes, border
// links and the ends of the connections that it is about.
func (c *Checker) checkPacket(e event.Event) {
	if e.Port != machine.Routed && !c.plant.Interfaces[e.Node][e.Port-1].Border() {
		return
	}
	h, payload, err := ipv4.Parse(e.Datagram)
	if to, known := c.plant.NodeAt(h.Dst); err != nil || known && c.plant.Nodes[to].Domain == c.plant.Nodes[e.Node].Domain {
		return
	}
	r := disclosureScan{Checker: c}
	switch h.Protocol {
	case ipv4.RSVP:
		if m, err := rsvp.Decode(payload); err == nil {
			r.rsvp(h, m)
		}
	case ipv4.TCP:
		r.pcep(h, payload)
	default:
		r.disclosure = "link state"
	}
	if r.disclosure != "" {
		c.Record(e.At, found(disclosed, "%s tells another domain of %s in an %v", c.plant.Label(e.Node), r.disclosure, wire.Classify(e.Datagram)))
	}
}

// disclosureScan searches one packet for anything that a domain must keep to itself.
type disclosureScan struct {
	*Checker
	disclosure string
}

func (r *disclosureScan) rsvp(h ipv4.Header, m *rsvp.Message) {
	for i := range m.Bundled {
		r.rsvp(h, &m.Bundled[i])
	}
	ends := []ipv4.Addr{m.Session.Ingress, m.Session.Egress}
	named := []ipv4.Addr{m.Sender.Addr, m.Hop.Addr, m.Error.Node, m.NotifyTo}
	for _, a := range m.Associations {
		named = append(named, a.Source)
	}
	if m.Diversity != nil {
		named = append(named, m.Diversity.Mate...)
	}
	if m.PrimaryRoute != nil {
		r.disclosure = "a working route"
	}
	for _, lsp := range m.Notified {
		ends = append(ends, lsp.Session.Ingress, lsp.Session.Egress)
		named = append(named, lsp.Sender.Addr)
	}
	for _, o := range slices.Concat(m.ERO, m.RRO) {
		named = append(named, o.Addr)
		if o.Kind == rsvp.LinkHop {
			r.link(rsvp.Interface{Router: o.Addr, ID: o.Interface})
		}
	}
	r.link(m.Hop.Interface)
	r.link(m.Error.Interface)
	for _, addr := range named {
		r.node(addr, slices.Contains(ends, addr))
	}
	// An Ack between a head end and a border that has notified it names no connection.
	for _, addr := range append(ends, h.Src, h.Dst) {
		r.node(addr, true)
	}
}

func (r *disclosureScan) pcep(h ipv4.Header, payload []byte) {
	r.node(h.Src, false)
	r.node(h.Dst, false)
	_, data, _ := ipv4.ParseSegment(h, payload)
	m, err := pcep.Decode(data)
	if err != nil {
		return
	}
	for _, req := range m.Requests {
		r.node(req.From, false)
		r.node(req.To, true)
	}
	if m.States != nil || slices.ContainsFunc(m.Responses, func(rep pcep.Response) bool { return rep.Links != nil }) {
		r.disclosure = "the links of a route"
	}
	for _, rep := range m.Responses {
		for i, addr := range rep.Route {
			r.node(addr, i == len(rep.Route)-1)
		}
	}
}

func (r *disclosureScan) node(addr ipv4.Addr, mayBeEnd bool) {
	if node, known := r.plant.NodeAt(addr); known && !r.plant.IsBorderNode(node) && (!mayBeEnd || !r.interdomainEnds[node]) {
		r.disclosure = r.plant.Label(node)
	}
}

func (r *disclosureScan) link(i rsvp.Interface) {
	node, known := r.plant.NodeAt(i.Router)
	if known && !slices.ContainsFunc(r.plant.Interfaces[node], func(p machine.Interface) bool { return uint32(p.Port) == i.ID && p.Border() }) {
		r.disclosure = fmt.Sprintf("port %d of %s", i.ID, r.plant.Label(node))
	}
}
