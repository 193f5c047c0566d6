package metrics

import (
	"fmt"

	"github.com/roadmlab/roadmlab/internal/base/rng"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/multidomain"
)

// requests counts the answers to requests.
type requests struct {
	plant     *plant.Plant
	penalty   *multidomain.Penalty
	erlangs   float64
	distances *plant.Distances

	counts        result.Requests
	intra, inter  result.Blocking
	domains       []domain
	nodes         [][periods]result.Blocking
	regenerations []int // by node
	// poisson is how many of the counted requests are not named connections.
	poisson int
	setups  sample
	digest  digest
}

// period says when a request came, relative to the cuts.
type period int

const (
	beforeCut period = iota
	duringCut
	afterRepair
	periods
)

type domain struct {
	internal result.Blocking
	// The penalties of named connections, which are an Erlang each, and of the Poisson traffic.
	namedPenalty, poissonPenalty float64
}

func newRequests(sc *scenario.Scenario, p *plant.Plant) *requests {
	return &requests{
		plant:         p,
		penalty:       multidomain.NewPenalty(p),
		erlangs:       sc.Traffic.Erlangs,
		distances:     plant.NewDistances(p.Network),
		counts:        result.Requests{ByCause: map[string]int{}},
		nodes:         make([][periods]result.Blocking, len(p.Nodes)),
		regenerations: make([]int, len(p.Nodes)),
		domains:       make([]domain, len(p.Domains)),
	}
}

func (r *requests) crankback(c *Entry) {
	if !c.Warmup {
		r.counts.Crankbacks++
	}
}

// answer counts a request that has just been accepted, on the given route, or blocked.
func (r *requests) answer(c *Entry, route []dataplane.Hop) {
	accepted := c.state == result.Up
	r.digest.add(c.Number, route)
	if c.Warmup {
		return
	}
	r.counts.Count(accepted)
	r.nodes[c.From][c.period].Count(accepted)
	r.nodes[c.To][c.period].Count(accepted)
	r.countByHops(c, accepted)
	if c.Name == "" {
		r.poisson++
	}
	d := r.plant.Nodes[c.From].Domain
	crosses := d != r.plant.Nodes[c.To].Domain
	if !crosses {
		r.intra.Count(accepted)
		r.domains[d].internal.Count(accepted)
	} else {
		r.inter.Count(accepted)
	}
	if !accepted {
		r.counts.ByCause[string(c.cause)]++
		return
	}
	// On the ideal engine every set-up time is 0, and there are millions of them to skip.
	if c.setup > 0 || r.setups.seen > 0 {
		r.setups.add(c.setup)
	}
	if !crosses {
		return
	}
	var crossings []plant.Fibre
	for _, hop := range route {
		if r.plant.IsBorder(r.plant.Links[hop.Fibre.Link()]) {
			crossings = append(crossings, hop.Fibre)
		}
	}
	if len(crossings) > 0 {
		r.charge(c, c.From, r.plant.From(crossings[0]).Node)
		r.charge(c, c.To, r.plant.To(crossings[len(crossings)-1]).Node)
	}
}

func (r *requests) countByHops(c *Entry, accepted bool) {
	hops := int(r.distances.From(c.From)[c.To])
	for len(r.counts.ByHops) < hops {
		r.counts.ByHops = append(r.counts.ByHops, result.Blocking{})
	}
	if hops > 0 {
		r.counts.ByHops[hops-1].Count(accepted)
	}
}

func (r *requests) charge(c *Entry, end, border int) {
	if d := &r.domains[r.plant.Nodes[end].Domain]; c.Name != "" {
		d.namedPenalty += r.penalty.Of(end, border)
	} else {
		d.poissonPenalty += r.penalty.Of(end, border)
	}
}

func (r *requests) fill(res *result.Result) {
	res.Digest = r.digest.String()
	res.Requests = r.counts
	res.Requests.ByClass = map[string]result.Blocking{"intra": r.intra, "inter": r.inter}
	res.SetupMs = r.setups.spread()
	for i, n := range r.nodes {
		res.Nodes = append(res.Nodes, result.Node{Name: r.plant.Label(i), BeforeCut: n[beforeCut], AfterCut: n[duringCut], Regenerations: r.regenerations[i]})
	}
	erlangsEach := r.erlangs / float64(max(r.poisson, 1))
	for i, d := range r.domains {
		res.Domains = append(res.Domains, result.Domain{
			Name: r.plant.Domains[i], Internal: d.internal, Penalty: d.namedPenalty + d.poissonPenalty*erlangsEach,
		})
	}
	res.Fairness = fairness(res.Domains)
	res.Requests.ByHops = append([]result.Blocking{}, r.counts.ByHops...)
	var blocking []float64
	for _, b := range r.counts.ByHops {
		if b.Offered > 0 {
			blocking = append(blocking, b.Blocking)
		}
	}
	res.Requests.Fairness = jain(blocking)
}

func fairness(domains []result.Domain) float64 {
	var penalties []float64
	for _, d := range domains {
		penalties = append(penalties, d.Penalty)
	}
	return jain(penalties)
}

// jain returns Jain's fairness index, which is 1 when all shares are equal.
func jain(shares []float64) float64 {
	var sum, squares float64
	for _, x := range shares {
		sum += x
		squares += x * x
	}
	if sum == 0 {
		return 1
	}
	return sum * sum / (float64(len(shares)) * squares)
}

// digest adds up a hash of each answer, so the order in which they came does not matter.
type digest [2]uint64

func (d *digest) add(number uint32, route []dataplane.Hop) {
	hash := rng.Mix(uint64(number))
	for _, hop := range route {
		hash = rng.Mix(hash ^ uint64(hop.Fibre)<<16 ^ uint64(hop.Channel))
	}
	d[0] += hash
	d[1] += rng.Mix(hash)
}

func (d *digest) String() string { return fmt.Sprintf("%016x%016x", d[0], d[1]) }
