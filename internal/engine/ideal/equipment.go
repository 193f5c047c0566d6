package ideal

import (
	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/routing"
)

// equipment tracks one node's transponders and regenerators.
type equipment struct {
	pool scenario.Pool
	// transponders and regenerators count the units in use.
	transponders, regenerators int
	left                       routing.Equipment
	overdrawn                  bool
}

func newEquipment(sc *scenario.Scenario, nodes int) (stores []equipment) {
	for node := 0; sc.Layer == scenario.Translucent && node < nodes; node++ {
		pool := sc.Optics.PoolOf(node)
		stores = append(stores, equipment{pool: pool, left: pool.Left(0, 0)})
	}
	return stores
}

func (n *network) equip(node, transponders, regenerators int) {
	if n.equipment != nil {
		s := &n.equipment[node]
		s.transponders, s.regenerators = s.transponders+transponders, s.regenerators+regenerators
		s.left = s.pool.Left(s.transponders, s.regenerators)
		s.overdrawn = s.overdrawn || min(s.left.Transponders, s.left.Regenerators) < 0
	}
}

// book takes an LSP's channels and equipment in every domain if by is 1, and gives them back if by is -1.
func (e *Engine) book(c *connection, l *lsp, by int) {
	hops := e.hopsOf(l)
	if by > 0 {
		e.network.book(hops, c.Bidirectional)
	} else {
		e.network.free(hops, c.Bidirectional)
	}
	if e.network.translucent() && len(hops) > 0 {
		e.network.equip(c.To, by, 0)
		e.regenerate(l, by)
	}
}

func (e *Engine) regenerate(l *lsp, by int) {
	for _, node := range e.regenerators(l) {
		e.network.equip(node, 0, by)
	}
}

func (e *Engine) regenerators(l *lsp) (nodes []int) {
	for _, g := range l.regenerations {
		nodes = append(nodes, e.network.From(l.hops[g.Before].Fibre).Node)
	}
	if l.next != nil {
		nodes = append(nodes, e.regenerators(&l.next.working)...)
	}
	return nodes
}

func (n *network) translucent() bool { return n.equipment != nil }

// bridges reports whether the LSP stands beside a lit one, and so needs transponders of its own.
func (s search) bridges() bool {
	return s.makeBeforeBreak || s.in.task == headend.Protect && !s.Service.Scheme.Shares()
}

// tune gives the hops after each regenerator their wavelength. Like the nodes, it refuses a route that lacks equipment.
func (e *Engine) tune(s search, route *headend.Route, hops []dataplane.Hop) *headend.Refusal {
	n, c, regenerations := e.network, s.connection, route.Regenerations
	if s.in.role != headend.EntryBorder {
		if (s.bridges() || !c.equipped) && n.equipment[c.From].left.Transponders <= 0 {
			return &headend.Refusal{Lack: headend.NoTransponder}
		}
	}
	wavelength := hops[0].Channel
	for i := range hops {
		h, link := &hops[i], &route.Links[i]
		if len(regenerations) > 0 && regenerations[0].Before == i {
			wavelength, regenerations = regenerations[0].Wavelength, regenerations[1:]
			if n.equipment[n.From(h.Fibre).Node].left.Regenerators <= 0 {
				return &headend.Refusal{Lack: headend.NoRegenerator, Node: link.ID.Node}
			}
		}
		if link.Border {
			continue
		}
		// A service plan's routes are not computed from the view, so their wavelength must be checked here.
		h.Channel = wavelength
		if e.sc.Customer.Plan != nil && !n.fibres[h.Fibre].free.Has(wavelength) {
			return &headend.Refusal{Blockage: routing.Blockage{Link: link.ID}}
		}
	}
	needed := s.bridges() || len(c.head.working.hops) == 0
	if n.To(hops[len(hops)-1].Fibre).Node == c.To && needed && n.equipment[c.To].left.Transponders <= 0 {
		return &headend.Refusal{Lack: headend.NoTransponder}
	}
	return nil
}

// lastInPool returns the other open connection between c's ends that has the highest place, or nil.
func (e *Engine) lastInPool(c *connection) (last *connection) {
	for _, other := range e.open {
		if other != c && other.From == c.From && other.To == c.To && (last == nil || other.place > last.place) {
			last = other
		}
	}
	return last
}

func (e *Engine) joinPool(c *connection) {
	c.place = 1
	if e.lastInPool(c) != nil {
		c.place += e.lastInPool(c).place
	}
}

func (e *Engine) leavePool(c *connection) {
	if last := e.lastInPool(c); last != nil && last.place > c.place {
		last.place = c.place
		e.review(timing.BeforeRetry(&e.sc.Control), last, &last.head, result.ForService, routing.LinkID{})
	}
}
