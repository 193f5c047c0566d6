package multidomain

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/signaling"
)

const (
	// requestsPerMessage keeps a PCReq and its PCRep within one segment.
	requestsPerMessage = 32
	// tries is how many borders are asked in turn before a domain counts as having no path.
	tries = 2
	// shunFor is how many time-outs long a silent border stays last in line.
	shunFor = 30
)

// survey asks every other domain that the trip could cross, all at once, for the lengths of
// its spans. The survey is complete if each of them answered.
func (r *Router) survey(t trip, q signaling.Query, done func(known lengths, complete bool)) {
	var batches [][]pcep.Request
	for _, s := range t.spans() {
		if r.Inside(s.from) {
			continue
		}
		last := len(batches) - 1
		if last < 0 || len(batches[last]) == requestsPerMessage || t.domain(batches[last][0].From) != t.domain(s.from) {
			batches, last = append(batches, nil), last+1
		}
		batches[last] = append(batches[last], pcep.Request{
			From: s.from, To: s.to, Bidirectional: q.Bidirectional, Bandwidth: spectrum.ChannelRate, Metric: r.metric(),
		})
	}
	known, waiting, complete := lengths{}, len(batches), true
	if waiting == 0 {
		done(known, complete)
	}
	for _, batch := range batches {
		r.ask(batch, tries, func(responses []pcep.Response) {
			complete = complete && responses != nil
			for i, response := range responses {
				if !response.NoPath {
					known[span{batch[i].From, batch[i].To}] = response.Cost
				}
			}
			waiting--
			if waiting == 0 {
				done(known, complete)
			}
		})
	}
}

func (r *Router) metric() pcep.Metric {
	if r.yardstick.meanHops == 0 {
		return pcep.HopCount
	}
	return pcep.TEMetric
}

// ask puts requests about one other domain to a border of it. Only borders
// speak to other domains, so an interior node asks through one of its own.
// Done gets a response for each request, or nil if no border answered.
func (r *Router) ask(requests []pcep.Request, triesLeft int, done func([]pcep.Response)) {
	g := r.graph
	borders, timeout := g.borders[g.domain(r.env.Self)], r.timeout
	if slices.Contains(borders, r.env.Self) {
		borders = g.borders[g.domain(requests[0].From)]
	} else {
		timeout *= tries + 2 // the relay may have to try several
	}
	peer := r.bestBorder(borders)
	r.pcep.Request(peer, requests, timeout, func(responses []pcep.Response) {
		if responses != nil {
			r.askSources(requests, responses, done)
			return
		}
		r.silent[peer] = r.env.Now()
		if triesLeft > 1 {
			r.ask(requests, triesLeft-1, done)
		} else {
			done(nil)
		}
	})
}

// askSources follows up what a border could not answer because its domain has
// fallen into pieces, by asking the entry borders themselves.
func (r *Router) askSources(requests []pcep.Request, responses []pcep.Response, done func([]pcep.Response)) {
	waiting := 1
	answered := func() {
		waiting--
		if waiting == 0 {
			done(responses)
		}
	}
	for i := range responses {
		if !responses[i].UnknownSource {
			continue
		}
		waiting++
		r.pcep.Request(requests[i].From, requests[i:i+1], r.timeout, func(direct []pcep.Response) {
			copy(responses[i:], direct)
			responses[i].UnknownSource = false
			answered()
		})
	}
	answered()
}

// surroundings is the tree of the links that are up, full or not.
func (r *Router) surroundings() *routing.Tree {
	return r.view.Search(routing.Demand{From: r.env.Self, IgnoreLoad: true, IgnoreBorderLoad: true})
}

// bestBorder prefers a border that has not been silent of late, and then the nearest.
func (r *Router) bestBorder(borders []ipv4.Addr) ipv4.Addr {
	tree := r.surroundings()
	hops := func(b ipv4.Addr) int {
		if h, ok := tree.Hops(b); ok {
			return h
		}
		return math.MaxInt
	}
	silence := func(b ipv4.Addr) time.Duration {
		if at, ok := r.silent[b]; ok && r.env.Now()-at < shunFor*r.timeout {
			return at
		}
		return 0
	}
	return slices.MinFunc(borders, func(a, b ipv4.Addr) int {
		return cmp.Or(cmp.Compare(silence(a), silence(b)), cmp.Compare(hops(a), hops(b)))
	})
}

// serve answers a PCReq at a border: from the view if it is about this domain,
// or else by passing it on for a node of this domain.
func (r *Router) serve(client ipv4.Addr, requests []pcep.Request, reply func([]pcep.Response)) {
	switch {
	case requests[0].LSP != nil && r.Inside(client):
		reply(r.reveal(requests))
	case r.Inside(requests[0].From):
		reply(r.compute(requests))
	case r.Inside(client):
		r.ask(requests, tries, func(responses []pcep.Response) {
			if responses == nil {
				responses = noPaths(requests)
			}
			reply(responses)
		})
	default:
		reply(noPaths(requests))
	}
}

// compute tells the length of each path and nothing of its course: the route holds the two ends alone.
func (r *Router) compute(requests []pcep.Request) []pcep.Response {
	spans, known := make([]span, len(requests)), lengths{}
	for i, req := range requests {
		spans[i] = span{req.From, req.To}
	}
	for from := range bySource(spans) {
		r.measure(from, requests[0].Bidirectional, known)
	}
	responses, surroundings := noPaths(requests), r.surroundings()
	for i, s := range spans {
		if _, near := surroundings.Hops(s.from); !near {
			responses[i].UnknownSource = true // what the view says of that part may be long out of date
		} else if length, ok := known[s]; ok {
			responses[i] = pcep.Response{Route: []ipv4.Addr{s.from, s.to}, Metric: r.metric(), Cost: length}
		}
	}
	return responses
}

func noPaths(requests []pcep.Request) []pcep.Response {
	return slices.Repeat([]pcep.Response{{NoPath: true}}, len(requests))
}
