package protection

import (
	"math"
	"slices"

	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/routing"
)

// search looks for backups between two nodes.
type search struct {
	*Planner
	*Request
	constrained *routing.ConstrainedGraph
	from, to    routing.Node
}

// newSearch reports false if either node has no working link.
func (p *Planner) newSearch(r *Request) (search, bool) {
	s := search{Planner: p, Request: r, constrained: p.routes.Constrain(r.Demand)}
	from, hasFrom := s.constrained.Node(r.Demand.From)
	to, hasTo := s.constrained.Node(r.To)
	s.from, s.to = from, to
	return s, hasFrom && hasTo && from != to
}

// Protect finds a backup for a working route's links in this domain. Entry,
// unless nil, is the border link by which the backup has come.
func (p *Planner) Protect(r *Request, working []routing.Link, entry *routing.Link) (Backup, bool) {
	s, ok := p.newSearch(r)
	claim := p.claim(r, working)
	switch {
	case !ok || entry != nil && r.clashes(entry, claim):
		return Backup{}, false
	case p.differentiated(r):
		return s.refine(working, s.firstFit(claim))
	}
	return s.best(claim)
}

// Follow returns a backup on the given links, if they can have one that is exposed to no more than it was.
func (p *Planner) Follow(r *Request, working []routing.Link, along []routing.LinkID, exposed []routing.LinkID) (Backup, bool) {
	s, ok := p.newSearch(r)
	path, at := make(routing.Path, len(along)), s.from
	for i := 0; ok && i < len(along); i++ {
		path[i], ok = s.constrained.Edge(along[i])
		if ok {
			from, to := s.constrained.Ends(path[i])
			ok, at = from == at, to
		}
	}
	if !ok || at != s.to || p.Translucent {
		return Backup{}, false
	}
	all := p.claim(r, working)
	claim := all
	for i := range working {
		if slices.Contains(exposed, working[i].ID) {
			claim = claim.Without(LinkRisk(&working[i]))
		}
	}
	p.spare.reset(s.constrained, r, all, claim)
	if !p.spare.carries(path) {
		return Backup{}, false
	}
	p.spare.shares(path)
	return Backup{p.spare.route(path), claim, exposed}, true
}

// best returns the shortest backup, or the one that takes the fewest new spare channels.
// The latter is the full-information restoration (FIR) of Li and others.
func (s *search) best(claim risk.Set) (Backup, bool) {
	if s.Translucent {
		return s.leastCost(claim)
	}
	g, reach := &s.spare, s.reach(claim)
	if reach.First() == spectrum.None {
		return Backup{}, false
	}
	// Wavelengths are tried in turn, until one does as well as a backup could that changed at every node.
	path, bound := s.cheapest(spectrum.None)
	if s.Demand.Continuous {
		least := math.Inf(1)
		for w := range reach.All() {
			if p, cost := s.cheapest(w); cost < least {
				path, least = p, cost
			}
			if least == bound {
				break
			}
		}
	}
	g.carries(path)
	g.shares(path)
	return Backup{Route: g.route(path), Claim: claim}, true
}

// leastCost is best on the translucent layer. Backups share wavelengths there, but not regenerators.
func (s *search) leastCost(claim risk.Set) (Backup, bool) {
	s.spare.reset(s.constrained, s.Request, claim, claim)
	sharing, anyOne := s.Scheme.Shares() && s.Recovery.Backup == scenario.Cheapest, spectrum.Of(0)
	offer := func(e routing.Edge) (usable, shared spectrum.Set) {
		switch o := s.spare.offer(e); {
		case !o.open:
			return nil, nil
		case o.converts:
			return anyOne, nil
		case sharing:
			return o.usable, o.shared.Intersect(o.usable)
		default:
			return o.usable, nil
		}
	}
	route, found := s.constrained.LeastCost(s.from, s.to, offer, sharing, spectrum.Set.First)
	return Backup{Route: route, Claim: claim}, found
}

// exists reports whether there is any backup for a claim.
func (s *search) exists(claim risk.Set) bool {
	if s.Translucent {
		_, found := s.leastCost(claim)
		return found
	}
	return s.reach(claim).First() != spectrum.None
}

// cheapest searches on one wavelength, or on any if that is spectrum.None.
func (s *search) cheapest(w spectrum.Channel) (routing.Path, float64) {
	hop, channel := 1.0, float64(s.constrained.Nodes())
	if s.Recovery.Backup == scenario.Shortest {
		hop, channel = channel, hop
	}
	cost := func(e routing.Edge) float64 {
		o := s.spare.offer(e)
		switch anyWill := o.converts || w == spectrum.None; {
		case !o.open || !anyWill && !o.usable.Has(w):
			return math.Inf(1)
		case o.shared.Has(w) || anyWill && o.shared.First() != spectrum.None:
			return hop
		}
		return hop + channel
	}
	path := s.constrained.Cheapest(s.from, s.to, cost, s.Ties)
	return path, path.Sum(cost)
}

// reach returns the wavelengths on which there is a backup for a claim. Where every link converts, any stands for all.
func (s *search) reach(claim risk.Set) spectrum.Set {
	s.spare.reset(s.constrained, s.Request, claim, claim)
	words := 1
	for e := range s.constrained.Out(s.from) {
		if o := s.spare.offer(e); o.open && !o.converts {
			words = len(o.usable)
		}
	}
	reach, seen := make(spectrum.Set, words), make([]uint64, s.constrained.Nodes())
	for word := range reach {
		clear(seen)
		seen[s.from] = ^uint64(0)
		s.spread(word, seen)
		reach[word] = seen[s.to]
	}
	return reach
}

// spread carries 64 wavelengths as far from the source as each will go.
func (s *search) spread(word int, seen []uint64) {
	for queue := []routing.Node{s.from}; len(queue) > 0; queue = queue[1:] {
		for e := range s.constrained.Out(queue[0]) {
			from, to := s.constrained.Ends(e)
			fresh := seen[from] &^ seen[to]
			if fresh == 0 || !s.spare.offer(e).open {
				continue
			}
			if o := s.spare.offer(e); !o.converts {
				fresh &= o.usable[word]
			}
			if fresh != 0 {
				seen[to], queue = seen[to]|fresh, append(queue, to)
			}
		}
	}
}
