package spare

import (
	"cmp"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/protection"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/routing"
)

// Pair is the routes of one LSP whose backup may be moved.
type Pair struct {
	Connection      uint32
	Bidirectional   bool
	Working, Backup []routing.LinkID
}

// Planner says when a domain's backups should move, and where to, for every engine alike.
type Planner struct {
	scenario.Reallocation
	Failures risk.Kinds
	View     *routing.View
	// notBefore is when the hold-off after the last reallocation ends.
	notBefore time.Duration
}

// Occasion is why a planner is asked.
type Occasion uint8

// These are the occasions. They are bits, so that several can be reported together.
const (
	Protected Occasion = 1 << iota // A backup has been set up.
	Blocked                        // A request has been blocked.
	Timed                          // The periodic timer has expired.
)

// Due reports whether to reallocate now, and if so starts the hold-off.
func (p *Planner) Due(now time.Duration, why Occasion) bool {
	if why&Timed == 0 && (now < p.notBefore || !p.triggeredBy(why)) {
		return false
	}
	p.notBefore = now + p.Rest
	return true
}

func (p *Planner) triggeredBy(why Occasion) bool {
	return why&Blocked != 0 && p.OnBlock || why&Protected != 0 && p.congested()
}

func (p *Planner) congested() bool {
	if p.Load == 0 {
		return false
	}
	var full []risk.Risk
	for l := range p.View.Links() {
		if l.Up && !l.Border && float64(l.Capacity-l.Free)/float64(l.Capacity) >= p.Load {
			full = append(full, protection.LinkRisk(&l))
		}
	}
	return len(risk.Of(full...)) >= p.Links
}

// Plan returns the pairs with their new backups, in the order to move them.
// Whatever is in use besides these backups counts as working, and stays.
func (p *Planner) Plan(pairs []Pair) (moves []Pair) {
	n, ids := p.model()
	var subs []*Sub
	members := map[*Sub][]Pair{}
	slices.SortFunc(pairs, func(a, b Pair) int {
		return cmp.Or(cmp.Compare(request(a), request(b)), cmp.Compare(a.Connection, b.Connection))
	})
	first := 0 // This indexes the current request's first sub-connection.
	for i, pair := range pairs {
		if i > 0 && request(pair) != request(pairs[i-1]) {
			first = len(subs)
		}
		s := &Sub{Bidirectional: pair.Bidirectional, Working: ids.fibres(pair.Working), Backup: ids.fibres(pair.Backup)}
		if s.Working == nil || s.Backup == nil {
			continue // a link has failed
		}
		if j := slices.IndexFunc(subs[first:], s.sameRoutes); j >= 0 {
			s = subs[first+j]
		} else {
			subs = append(subs, s)
		}
		s.Units, members[s] = s.Units+1, append(members[s], pair)
	}
	for _, s := range subs {
		n.Allocate(s)
	}
	for i := range n.Fibres {
		n.Fibres[i].Working = max(n.Fibres[i].Working-n.Fibres[i].Spare, 0)
	}
	for _, m := range n.Reallocate(p.Method, subs) {
		for _, pair := range members[m.Sub] {
			pair.Backup = ids.links(m.Backup)
			moves = append(moves, pair)
		}
	}
	return moves
}

func request(p Pair) uint32 {
	number, _ := traffic.Owner(p.Connection)
	return number
}

func (s *Sub) sameRoutes(t *Sub) bool {
	return slices.Equal(s.Working, t.Working) && slices.Equal(s.Backup, t.Backup)
}

// linkIndex ties a model's fibres to the links of a view.
type linkIndex struct {
	ids   []routing.LinkID
	index map[routing.LinkID]int
}

func (m linkIndex) fibres(route []routing.LinkID) (fibres []int) {
	for _, id := range route {
		i, known := m.index[id]
		if !known {
			return nil
		}
		fibres = append(fibres, i)
	}
	return fibres
}

func (m linkIndex) links(fibres []int) (route []routing.LinkID) {
	for _, i := range fibres {
		route = append(route, m.ids[i])
	}
	return route
}

// model returns a network of the links inside the domain that are up, with all their used capacity as working.
func (p *Planner) model() (*Network, linkIndex) {
	m, nodes := linkIndex{index: map[routing.LinkID]int{}}, map[routing.NodeID]int{}
	var links []routing.Link
	for l := range p.View.Interior() {
		if _, known := nodes[l.ID.Node]; !known {
			nodes[l.ID.Node] = len(nodes)
		}
		m.index[l.ID], m.ids, links = len(links), append(m.ids, l.ID), append(links, l)
	}
	fibres := make([]Fibre, len(links))
	for i, l := range links {
		fibres[i] = Fibre{
			From: nodes[l.ID.Node], To: nodes[l.Reverse.Node], Reverse: m.index[l.Reverse],
			Cuts: protection.Cuts(nil, &l, p.Failures), Capacity: l.Capacity, Working: l.Capacity - l.Free,
		}
		if p.Failures&risk.Nodes != 0 {
			fibres[i].Into = risk.Node(l.Reverse.Node)
		}
	}
	return New(len(nodes), fibres), m
}
