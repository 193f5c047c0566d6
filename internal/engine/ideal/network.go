package ideal

import (
	"fmt"
	"math"
	"time"

	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/routing"
)

// network books the channels of every fibre, and keeps each domain's view exact.
type network struct {
	*plant.Plant
	transparent bool
	fibres      []fibre
	views       []*routing.View // by domain
	// equipment has an entry for each node on the translucent layer, and is otherwise nil.
	equipment []equipment
	unpowered []bool // by node
	// first holds, by domain, the offset from a node's index to its router ID.
	first []routing.NodeID
	// clashes counts the times that a channel was booked or freed twice.
	clashes int
	// inUse counts the channels of all fibres that are not free. spare counts the ones among them that backups have only claimed.
	inUse, spare int
}

type fibre struct {
	free          spectrum.Set
	count         int
	dark, drained bool
	view          *routing.View
	handle        routing.Handle
	// shown is the set of free channels that the view is given. It is nil on the opaque layer.
	shown spectrum.Set
	// advert and holders are nil if no request has a guarantee.
	advert  *risk.Advert
	holders map[spectrum.Channel][]*connection
}

func newNetwork(sc *scenario.Scenario, p *plant.Plant) *network {
	n := &network{
		Plant: p, transparent: sc.Layer.Continuous(), equipment: newEquipment(sc, len(p.Nodes)), fibres: make([]fibre, 2*len(p.Links)),
		unpowered: make([]bool, len(p.Nodes)), first: make([]routing.NodeID, len(p.Domains)),
	}
	for range p.Domains {
		n.views = append(n.views, &routing.View{})
	}
	for i, node := range p.Nodes {
		n.first[node.Domain] = p.Addrs[i] - routing.NodeID(i)
	}
	protects, groups := sc.Protects(), sc.GroupsByLink()
	for i := range n.fibres {
		f, channels := &n.fibres[i], p.Links[i/2].Channels
		*f = fibre{free: spectrum.Full(channels), count: channels, view: n.views[p.Nodes[p.From(plant.Fibre(i)).Node].Domain]}
		if n.transparent {
			f.shown = f.free
		}
		if protects {
			f.advert, f.holders = &risk.Advert{}, map[spectrum.Channel][]*connection{}
		}
		if protects && groups != nil {
			f.advert.Groups = groups[i/2]
		}
		f.view.Set(n.link(plant.Fibre(i)))
	}
	for i := range n.fibres {
		n.fibres[i].handle = n.fibres[i].view.Handle(n.linkID(plant.Fibre(i)))
	}
	return n
}

func (n *network) linkID(f plant.Fibre) routing.LinkID {
	from := n.From(f)
	return routing.LinkID{Node: n.Addrs[from.Node], Port: from.Port}
}

// link returns what the fibre's node would advertise. A node sees only the light that comes in.
func (n *network) link(f plant.Fibre) routing.Link {
	l := n.Links[f.Link()]
	var equipment *routing.Equipment
	if from := n.From(f); n.equipment != nil && from.Port == 1 {
		equipment = &n.equipment[from.Node].left
	}
	return routing.Link{
		Equipment: equipment,
		ID:        n.linkID(f), Reverse: n.linkID(f.Reverse()), Border: n.IsBorder(l), Up: !n.fibres[f.Reverse()].dark && !n.fibres[f].drained,
		Km:       math.Round(l.Km*1000) / 1000, // advertisements carry whole metres
		Capacity: l.Channels, Free: n.fibres[f].count, Wavelengths: n.fibres[f].shown, Protection: n.fibres[f].advert,
	}
}

// fibreOf returns the fibre that a link ID names in the given domain.
func (n *network) fibreOf(domain int, id routing.LinkID) plant.Fibre {
	return n.Leaving(int(id.Node-n.first[domain]), id.Port)
}

func (n *network) setDark(f plant.Fibre, dark bool) {
	n.fibres[f].dark = dark
	n.fibres[f.Reverse()].view.Set(n.link(f.Reverse()))
}

// broken reports whether a connection over the fibre has lost its light.
func (n *network) broken(f plant.Fibre, bidirectional bool) bool {
	return n.fibres[f].dark || bidirectional && n.fibres[f.Reverse()].dark
}

// firstFit returns the lowest channel that is free on the fibre and, if bidirectional, on its reverse.
func (n *network) firstFit(f plant.Fibre, bidirectional bool) spectrum.Channel {
	if bidirectional {
		return n.fibres[f].free.FirstShared(n.fibres[f.Reverse()].free)
	}
	return n.fibres[f].free.FirstShared(n.fibres[f].free)
}

func (n *network) book(hops []dataplane.Hop, bidirectional bool) {
	for _, h := range hops {
		n.flip(h.Fibre, h.Channel, -1)
		if bidirectional {
			n.flip(h.Fibre.Reverse(), h.Channel, -1)
		}
	}
}

func (n *network) free(hops []dataplane.Hop, bidirectional bool) {
	for _, h := range hops {
		n.flip(h.Fibre, h.Channel, 1)
		if bidirectional {
			n.flip(h.Fibre.Reverse(), h.Channel, 1)
		}
	}
}

// flip marks a channel as taken if by is -1, and as free if by is 1.
func (n *network) flip(id plant.Fibre, c spectrum.Channel, by int) {
	f := &n.fibres[id]
	word, bit := &f.free[uint(c)/64], uint64(1)<<(uint(c)%64)
	if (*word&bit != 0) == (by > 0) {
		n.clashes++
	}
	*word ^= bit
	f.count, n.inUse = f.count+by, n.inUse-by
	f.view.SetFree(f.handle, f.count, f.shown)
}

// audit checks the books, once everything has been released.
func (n *network) audit(at time.Duration) []result.Violation {
	violations := []result.Violation{}
	if n.clashes > 0 {
		violations = append(violations, result.Violation{
			Invariant: "double_booked", AtS: at.Seconds(), Detail: fmt.Sprintf("a channel was booked or freed twice, %d times", n.clashes),
		})
	}
	for node, s := range n.equipment {
		if s.overdrawn || s.transponders != 0 || s.regenerators != 0 {
			violations = append(violations, result.Violation{Invariant: "overdrawn", AtS: at.Seconds(), Detail: "the equipment at " + n.Label(node) + " does not add up"})
		}
	}
	for i, f := range n.fibres {
		if l := n.Links[i/2]; f.free.Len() != l.Channels {
			return append(violations, result.Violation{
				Invariant: "left_reserved", AtS: at.Seconds(),
				Detail: fmt.Sprintf("channels are still booked between %s and %s", n.Label(l.A), n.Label(l.B)),
			})
		}
	}
	return violations
}
