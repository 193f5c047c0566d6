package routing

import (
	"cmp"
	"math"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/rng"
	"github.com/roadmlab/roadmlab/routing/internal/flow"
)

// otherPairs lists the pairs of nodes whose future requests a path may interfere with.
type otherPairs struct {
	maxPairs int
	weighted bool

	graph *Graph
	// pairs holds the pairs for unidirectional requests, and then those for bidirectional ones.
	pairs   [2][]pair
	network flow.Network
}

type pair struct {
	from, to Node
	weight   float64
	dag      shortestPathDAG // built when RFR first needs it
}

// of returns the pairs that matter to a request. The request's own pair may be among them.
func (b *otherPairs) of(r *Request) []pair {
	if r.Graph != b.graph {
		b.graph, b.pairs = r.Graph, [2][]pair{}
	}
	pairs := &b.pairs[boolToInt(r.Bidirectional())]
	if *pairs == nil {
		*pairs = b.list(r)
	}
	return *pairs
}

func (b *otherPairs) list(r *Request) []pair {
	both, weight := b.heaviest(r)
	pairs := []pair{}
	for _, p := range both {
		if r.Bidirectional() {
			pairs = append(pairs, pair{from: p[0], to: p[1], weight: weight(p[0], p[1]) + weight(p[1], p[0])})
		} else {
			pairs = append(pairs, pair{from: p[0], to: p[1], weight: weight(p[0], p[1])}, pair{from: p[1], to: p[0], weight: weight(p[1], p[0])})
		}
	}
	return slices.DeleteFunc(pairs, func(p pair) bool { return p.weight == 0 })
}

// heaviest returns the domain's unordered pairs and a function that weighs them. The weight is the offered
// load if b.weighted is set and any is offered, and otherwise 1. Beyond maxPairs it keeps the heaviest, and
// breaks ties by a hash so that they are spread evenly.
func (b *otherPairs) heaviest(r *Request) (pairs [][2]Node, weight func(from, to Node) float64) {
	weight = func(Node, Node) float64 { return 1 }
	for to := range Node(r.Nodes()) {
		for from := range to {
			if r.Inside(from) && r.Inside(to) {
				pairs = append(pairs, [2]Node{from, to})
			}
		}
	}
	load := func(p [2]Node) float64 { return r.Erlangs(p[0], p[1]) + r.Erlangs(p[1], p[0]) }
	if b.weighted && slices.ContainsFunc(pairs, func(p [2]Node) bool { return load(p) > 0 }) {
		weight = r.Erlangs
	}
	if len(pairs) <= b.maxPairs {
		return pairs, weight
	}
	type ranked struct {
		ends    [2]Node
		weight  float64
		scatter uint64
	}
	ranks := make([]ranked, len(pairs))
	for i, p := range pairs {
		ranks[i] = ranked{p, weight(p[0], p[1]) + weight(p[1], p[0]), rng.Mix(uint64(r.ID(p[0]))<<32 | uint64(r.ID(p[1])))}
	}
	slices.SortFunc(ranks, func(x, y ranked) int {
		return cmp.Or(cmp.Compare(y.weight, x.weight), cmp.Compare(x.scatter, y.scatter))
	})
	for i := range b.maxPairs {
		pairs[i] = ranks[i].ends
	}
	return pairs[:b.maxPairs], weight
}

// isRequested reports whether the request is for this very pair.
func (p *pair) isRequested(r *Request) bool {
	return p.from == r.From && p.to == r.To || r.Bidirectional() && p.from == r.To && p.to == r.From
}

// residual is the number of channels that an edge has free for other connections. Unlike Request.Free, it
// ignores any channel that this connection holds.
func residual(r *Request, e Edge) int32 { return int32(max(r.edges[e].free(r.Bidirectional()), 0)) }

// mir is minimum interference routing (Algorithm 2.1). An edge costs the load of
// the other pairs that have it in a minimum cut.
type mir struct {
	otherPairs
	arcs    []Edge // the edge of each arc of the network
	weights []float64
}

func newMIR(v Values) Policy {
	return &mir{otherPairs: otherPairs{maxPairs: int(v["pairs"]), weighted: true}}
}

func (m *mir) Choose(r *Request) Path {
	if !r.reachable() {
		return nil
	}
	m.network.Reset(r.Nodes())
	m.arcs = m.arcs[:0]
	for e := range Edge(r.Edges()) {
		if edge := &r.edges[e]; e < edge.reverse {
			m.network.Join(int32(edge.from), int32(edge.to), residual(r, e), residual(r, edge.reverse))
			m.arcs = append(m.arcs, e, edge.reverse)
		}
	}
	m.weights = resized(m.weights, r.Edges())
	clear(m.weights)
	for _, p := range m.of(r) {
		if p.isRequested(r) {
			continue
		}
		m.network.Maximise(int32(p.from), int32(p.to))
		for _, arc := range m.network.Critical() {
			m.weights[m.arcs[arc]] += p.weight
			if r.Bidirectional() {
				m.weights[m.arcs[arc^1]] += p.weight
			}
		}
	}
	return r.Cheapest(func(e Edge) float64 { return m.weights[e] })
}

// rfr is reduced flow routing (Algorithm 4.1). Of the shortest available paths, it
// takes the one that least cuts the other pairs' flows along their own shortest paths.
type rfr struct {
	otherPairs
	maxCandidates int

	candidates []Path
	losses     []float64
	taken      []bool // indexed by candidate, and then by edge
}

func newRFR(v Values, weighted bool) Policy {
	return &rfr{otherPairs: otherPairs{maxPairs: int(v["pairs"]), weighted: weighted}, maxCandidates: int(v["candidates"])}
}

func (f *rfr) Choose(r *Request) Path {
	f.gather(r)
	if len(f.candidates) == 0 {
		return nil
	}
	f.losses = resized(f.losses, len(f.candidates))
	clear(f.losses)
	if len(f.candidates) > 1 {
		f.weigh(r)
	}
	var best label
	for i, loss := range f.losses {
		// The loss is rounded, so that equal losses tie whatever the order of their terms.
		best.consider(label{cost: float64(float32(loss)), paths: 1, before: int32(i)}, r.Rand)
	}
	return f.candidates[best.before]
}

// gather lists the shortest available paths, or draws some if there are too many.
func (f *rfr) gather(r *Request) {
	f.candidates = f.candidates[:0]
	for p := range r.Paths(0) {
		if len(f.candidates) == f.maxCandidates {
			for i := range f.candidates {
				f.candidates[i] = r.Shortest(nil)
			}
			return
		}
		f.candidates = append(f.candidates, p)
	}
}

// weigh adds up in f.losses what each candidate would cost the other pairs.
func (f *rfr) weigh(r *Request) {
	edges := r.Edges()
	f.taken = resized(f.taken, len(f.candidates)*edges)
	clear(f.taken)
	for i, p := range f.candidates {
		for _, e := range p {
			f.taken[i*edges+int(e)] = true
			if r.Bidirectional() {
				f.taken[i*edges+int(r.edges[e].reverse)] = true
			}
		}
	}
	pairs := f.of(r)
	for j := range pairs {
		if p := &pairs[j]; !p.isRequested(r) {
			f.weighFor(r, p)
		}
	}
}

// weighFor adds the share of one pair's flow that each candidate would take away.
func (f *rfr) weighFor(r *Request, p *pair) {
	c := &p.dag
	if c.hops == 0 {
		if r.breadthFirst(&anyEdge, p.from, p.to) {
			c.trace(r.Graph, &anyEdge, r.hops, p.to)
		} else {
			c.hops = unreached
		}
	}
	before := int32(-1)
	for i := range f.candidates {
		taken := f.taken[i*r.Edges():][:r.Edges()]
		if !slices.ContainsFunc(c.steps, func(s step) bool { return taken[s.edge] }) {
			continue
		}
		if before < 0 {
			before = f.flow(r, c, nil)
		}
		if before > 0 {
			f.losses[i] += p.weight * float64(before-f.flow(r, c, taken)) / float64(before)
		}
	}
}

// flow returns the maximum flow through a DAG, with one channel less on each edge that is taken.
func (f *rfr) flow(r *Request, c *shortestPathDAG, taken []bool) int32 {
	narrowest := int32(math.MaxInt32)
	f.network.Reset(int(c.nodes))
	for _, s := range c.steps {
		left := max(residual(r, s.edge)-int32(boolToInt(taken != nil && taken[s.edge])), 0)
		f.network.Join(s.from, s.to, left, 0)
		narrowest = min(narrowest, left)
	}
	if len(c.steps) == int(c.hops) {
		return narrowest
	}
	return f.network.Maximise(c.nodes-1, 0)
}
