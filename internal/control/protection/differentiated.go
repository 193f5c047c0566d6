package protection

import (
	"math"
	"math/bits"
	"slices"

	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/routing"
)

// This file is dynamic shared path protection with differentiated reliability (DSPP-DiR), from section 3.2 of
// Fumagalli, Monti and Tacca, "A Differentiated Reliability (DiR) Approach for Dynamic Provisioning in WDM
// Networks".

// The annealing schedule is that of the paper's section 4.
const (
	startTemperature, endTemperature = 2, 1
	cooling                          = 0.9
	repetitions                      = 40
	// infeasible is the "high cost" of a backup that has no wavelength.
	infeasible = 1e6
)

// differentiate runs the paper's step 1, first fit (SPP-DiR-FF), and then its step 2. If no working route has
// a full backup, step 2 starts from the first available working route; the paper does not say which to take.
func (p *Planner) differentiate(r *Request, working *routing.Route) (Backup, result.Cause) {
	s, ok := p.newSearch(r)
	if !ok {
		return Backup{}, result.NoRoute
	}
	var first []routing.Route
	var backup routing.Path
	p.forWorking.reset(s.graph, r, nil, nil)
	for _, w := range s.candidates() {
		if !p.forWorking.canCarry(w) {
			continue
		}
		*working = p.forWorking.route(w)
		if p.Exempt(r, len(w)) {
			return Backup{}, ""
		}
		backup = s.firstFit(p.claim(r, working.Links))
		if backup != nil {
			break
		}
		first = append(first, *working)
	}
	if backup == nil {
		if first == nil {
			return Backup{}, result.NoRoute
		}
		*working = first[0]
	}
	if b, found := s.refine(working.Links, backup); found {
		return b, ""
	}
	return Backup{}, result.Unprotectable
}

func (s *backupSearch) candidates() []routing.Path {
	return s.graph.Alternates(s.from, s.to, s.Recovery.Candidates)
}

// firstFit returns the first candidate that can protect against all of a claim, or nil.
func (s *backupSearch) firstFit(claim risk.Set) routing.Path {
	s.forBackup.reset(s.graph, s.Request, claim, claim)
	if i := slices.IndexFunc(s.candidates(), s.forBackup.canCarry); i >= 0 {
		return s.candidates()[i]
	}
	return nil
}

// solution is a backup, and a bit for each working link that it leaves unprotected.
type solution struct {
	backup  int
	exposed uint64
}

// annealing is the paper's step 2, simulated annealing (SPP-DiR-SA).
type annealing struct {
	*backupSearch
	working     []routing.Link
	all         risk.Set
	backups     []routing.Path // the candidates that are disjoint from the working route
	allowance   int
	preparedFor uint64 // the exposed links for which forBackup was last reset
}

// refine improves on the backup of step 1, which is nil if that found none.
func (s *backupSearch) refine(working []routing.Link, first routing.Path) (Backup, bool) {
	a := annealing{backupSearch: s, working: working, all: s.claim(s.Request, working), allowance: Allowance(s.MCFP, s.Links)}
	s.forBackup.reset(s.graph, s.Request, a.all, a.all)
	if !s.Recovery.Anneal {
		if first == nil || !s.forBackup.canCarry(first) {
			return Backup{}, false
		}
		return Backup{Route: s.forBackup.route(first), Claim: a.all}, true
	}
	a.backups = slices.DeleteFunc(slices.Clone(s.candidates()), func(p routing.Path) bool {
		return slices.ContainsFunc(p, func(e routing.Edge) bool {
			link, _ := s.graph.Fibres(e)
			return s.sharesRisk(link, a.all)
		})
	})
	if len(a.backups) == 0 {
		return Backup{}, false
	}
	start := slices.IndexFunc(a.backups, func(p routing.Path) bool { return slices.Equal(p, first) })
	best := a.anneal(solution{backup: max(start, 0)})
	if a.price(best) == infeasible {
		return Backup{}, false
	}
	b := Backup{Route: s.forBackup.route(a.backups[best.backup]), Claim: s.forBackup.claim}
	for i := range working {
		if best.exposed>>i&1 != 0 {
			b.Exposed = append(b.Exposed, working[i].ID)
		}
	}
	return b, true
}

// anneal returns the cheapest solution that it comes across.
func (a *annealing) anneal(now solution) (best solution) {
	if len(a.backups) == 1 && a.allowance == 0 {
		return now // there is no move to make
	}
	clear(a.costs)
	cost := a.cost(now)
	best, least := now, cost
	for t := float64(startTemperature); t >= endTemperature; t *= cooling {
		for range repetitions {
			next := a.move(now)
			c := a.cost(next)
			if c <= cost || a.Ties.Float64() < math.Exp((cost-c)/t) {
				now, cost = next, c
			}
			if c < least {
				best, least = next, c
			}
		}
	}
	return best
}

// move protects or exposes one link, or else takes another backup. If the one drawn is not allowed, it draws again.
func (a *annealing) move(s solution) solution {
	for {
		if a.Ties.IntN(2) == 0 {
			exposed := s.exposed ^ 1<<a.Ties.IntN(min(len(a.working), 64))
			if bits.OnesCount64(exposed) <= a.allowance {
				return solution{s.backup, exposed}
			}
		} else if n := len(a.backups); n > 1 {
			return solution{(s.backup + 1 + a.Ties.IntN(n-1)) % n, s.exposed}
		}
	}
}

func (a *annealing) cost(s solution) float64 {
	cost, known := a.costs[s]
	if !known {
		cost = a.price(s)
		a.costs[s] = cost
	}
	return cost
}

// price is equation 5, on the wavelength that is shared most. Leaving the exposed links out of the claim is equation 4.
func (a *annealing) price(s solution) float64 {
	if s.exposed != a.preparedFor {
		claim := a.all
		for i := range a.working {
			if s.exposed>>i&1 != 0 {
				claim = claim.Without(LinkRisk(&a.working[i]))
			}
		}
		a.forBackup.reset(a.graph, a.Request, a.all, claim)
		a.preparedFor = s.exposed
	}
	backup := a.backups[s.backup]
	if !a.forBackup.canCarry(backup) {
		return infeasible
	}
	excess := a.MCFP - float64(bits.OnesCount64(s.exposed))/float64(a.Links)
	return float64(len(a.working)+len(backup)-a.forBackup.maximiseSharing(backup)) + excess
}
