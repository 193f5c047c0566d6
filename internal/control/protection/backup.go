package protection

import (
	"math"
	"slices"

	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/routing"
)

// backupSearch looks for backups between two nodes.
type backupSearch struct {
	*Planner
	*Request
	graph    *routing.ConstrainedGraph
	from, to routing.Node
}

// newSearch prepares a search for a request. It reports false if either end has no working link.
func (p *Planner) newSearch(r *Request) (backupSearch, bool) {
	s := backupSearch{Planner: p, Request: r, graph: p.routes.Constrain(r.Demand)}
	from, hasFrom := s.graph.Node(r.Demand.From)
	to, hasTo := s.graph.Node(r.To)
	s.from, s.to = from, to
	return s, hasFrom && hasTo && from != to
}

// Protect finds a backup for a working route's links in this domain. Entry,
// unless nil, is the border link by which the backup has come.
func (p *Planner) Protect(r *Request, working []routing.Link, entry *routing.Link) (Backup, bool) {
	s, ok := p.newSearch(r)
	claim := p.claim(r, working)
	switch {
	case !ok || entry != nil && r.sharesRisk(entry, claim):
		return Backup{}, false
	case p.differentiated(r):
		return s.refine(working, s.firstFit(claim))
	}
	return s.best(claim)
}

// Follow returns a backup on the given links, if they can carry one that leaves no working link unprotected
// but those in exposed.
func (p *Planner) Follow(r *Request, working []routing.Link, along []routing.LinkID, exposed []routing.LinkID) (Backup, bool) {
	s, ok := p.newSearch(r)
	path, at := make(routing.Path, len(along)), s.from
	for i := 0; ok && i < len(along); i++ {
		path[i], ok = s.graph.Edge(along[i])
		if ok {
			from, to := s.graph.Ends(path[i])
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
	p.forBackup.reset(s.graph, r, all, claim)
	if !p.forBackup.canCarry(path) {
		return Backup{}, false
	}
	p.forBackup.maximiseSharing(path)
	return Backup{p.forBackup.route(path), claim, exposed}, true
}

// best returns the shortest backup, or the one that takes the fewest new spare channels.
// The second choice is the full-information restoration (FIR) of Li and others.
func (s *backupSearch) best(claim risk.Set) (Backup, bool) {
	if s.Translucent {
		return s.leastCost(claim)
	}
	g, reach := &s.forBackup, s.feasibleWavelengths(claim)
	if reach.First() == spectrum.None {
		return Backup{}, false
	}
	// The cost without wavelength continuity is a lower bound. Wavelengths are tried in turn until one reaches it.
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
	g.canCarry(path)
	g.maximiseSharing(path)
	return Backup{Route: g.route(path), Claim: claim}, true
}

// leastCost is best on the translucent layer. Backups share wavelengths there, but not regenerators.
func (s *backupSearch) leastCost(claim risk.Set) (Backup, bool) {
	s.forBackup.reset(s.graph, s.Request, claim, claim)
	sharing := s.Scheme.Shares() && s.Recovery.Backup == scenario.Cheapest
	anyOne := spectrum.Of(0)
	offer := func(e routing.Edge) (usable, shared spectrum.Set) {
		switch o := s.forBackup.offer(e); {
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
	route, found := s.graph.LeastCost(s.from, s.to, offer, sharing, spectrum.Set.First)
	return Backup{Route: route, Claim: claim}, found
}

// exists reports whether there is any backup for a claim.
func (s *backupSearch) exists(claim risk.Set) bool {
	if s.Translucent {
		_, found := s.leastCost(claim)
		return found
	}
	return s.feasibleWavelengths(claim).First() != spectrum.None
}

// cheapest searches on one wavelength, or on any if that is spectrum.None. Hops and new spare channels both
// cost something, and the scenario says which of the two takes precedence.
func (s *backupSearch) cheapest(w spectrum.Channel) (routing.Path, float64) {
	hop, channel := 1.0, float64(s.graph.Nodes())
	if s.Recovery.Backup == scenario.Shortest {
		hop, channel = channel, hop
	}
	cost := func(e routing.Edge) float64 {
		o := s.forBackup.offer(e)
		switch anyWill := o.converts || w == spectrum.None; {
		case !o.open || !anyWill && !o.usable.Has(w):
			return math.Inf(1)
		case o.shared.Has(w) || anyWill && o.shared.First() != spectrum.None:
			return hop
		}
		return hop + channel
	}
	path := s.graph.Cheapest(s.from, s.to, cost, s.Ties)
	return path, path.Sum(cost)
}

// feasibleWavelengths returns the wavelengths on which there is a backup for a claim. If every link converts
// wavelengths, all that matters is whether the set is empty.
func (s *backupSearch) feasibleWavelengths(claim risk.Set) spectrum.Set {
	s.forBackup.reset(s.graph, s.Request, claim, claim)
	words := 1
	for e := range s.graph.Out(s.from) {
		if o := s.forBackup.offer(e); o.open && !o.converts {
			words = len(o.usable)
		}
	}
	reach, seen := make(spectrum.Set, words), make([]uint64, s.graph.Nodes())
	for word := range reach {
		clear(seen)
		seen[s.from] = ^uint64(0)
		s.spread(word, seen)
		reach[word] = seen[s.to]
	}
	return reach
}

// spread carries 64 wavelengths as far from the source as each will go.
func (s *backupSearch) spread(word int, seen []uint64) {
	for queue := []routing.Node{s.from}; len(queue) > 0; queue = queue[1:] {
		for e := range s.graph.Out(queue[0]) {
			from, to := s.graph.Ends(e)
			fresh := seen[from] &^ seen[to]
			if fresh == 0 || !s.forBackup.offer(e).open {
				continue
			}
			if o := s.forBackup.offer(e); !o.converts {
				fresh &= o.usable[word]
			}
			if fresh != 0 {
				seen[to], queue = seen[to]|fresh, append(queue, to)
			}
		}
	}
}
