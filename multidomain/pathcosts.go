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
	// bordersToTry is how many borders are asked in turn before a domain counts as having no path.
	bordersToTry = 2
	// holdDownTimeouts is how long a border that failed to answer is tried last, in PCEP time-outs.
	holdDownTimeouts = 30
)

// requestPathCosts asks every other domain that the connection could cross, all at once, for the lengths of
// its spans. The result is complete if each of them answered.
func (r *Router) requestPathCosts(t searchSpace, q signaling.Query, done func(known spanLengths, complete bool)) {
	var batches [][]pcep.Request
	for _, s := range t.spans() {
		if r.Inside(s.from) {
			continue
		}
		last := len(batches) - 1
		if last < 0 || len(batches[last]) == requestsPerMessage || t.domain(batches[last][0].From) != t.domain(s.from) {
			batches = append(batches, nil)
			last++
		}
		batches[last] = append(batches[last], pcep.Request{
			From: s.from, To: s.to, Bidirectional: q.Bidirectional, Bandwidth: spectrum.ChannelRate, Metric: r.metricType(),
		})
	}
	known, waiting, complete := spanLengths{}, len(batches), true
	if waiting == 0 {
		done(known, complete)
	}
	for _, batch := range batches {
		r.ask(batch, bordersToTry, func(responses []pcep.Response) {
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

func (r *Router) metricType() pcep.Metric {
	if r.pathMetric.meanHops == 0 {
		return pcep.HopCount
	}
	return pcep.TEMetric
}

// ask sends requests about one other domain to one of its borders. Only borders speak to other domains, so an
// interior node asks through a border of its own domain. It calls done with a response for each request, or
// with nil if no border answered.
func (r *Router) ask(requests []pcep.Request, triesLeft int, done func([]pcep.Response)) {
	g := r.graph
	borders, timeout := g.borders[g.domain(r.env.Self)], r.timeout
	if slices.Contains(borders, r.env.Self) {
		borders = g.borders[g.domain(requests[0].From)]
	} else {
		timeout *= bordersToTry + 2 // The relay may have to try several borders.
	}
	peer := r.bestBorder(borders)
	r.pcep.Request(peer, requests, timeout, func(responses []pcep.Response) {
		if responses != nil {
			r.askSources(requests, responses, done)
			return
		}
		r.timedOutAt[peer] = r.env.Now()
		if triesLeft > 1 {
			r.ask(requests, triesLeft-1, done)
		} else {
			done(nil)
		}
	})
}

// askSources repeats each request that a border could not answer because its domain is partitioned. It sends
// it to the entry border at which the span starts.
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

// reachability returns the hops from this node over the links that are up, whether or not they are full.
func (r *Router) reachability() *routing.Tree {
	return r.view.Search(routing.Demand{From: r.env.Self, IgnoreLoad: true, IgnoreBorderLoad: true})
}

// bestBorder prefers a border that has not timed out lately, and then the nearest.
func (r *Router) bestBorder(borders []ipv4.Addr) ipv4.Addr {
	tree := r.reachability()
	hops := func(b ipv4.Addr) int {
		if h, ok := tree.Hops(b); ok {
			return h
		}
		return math.MaxInt
	}
	silence := func(b ipv4.Addr) time.Duration {
		if at, ok := r.timedOutAt[b]; ok && r.env.Now()-at < holdDownTimeouts*r.timeout {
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
		reply(r.answerWithSegment(requests))
	case r.Inside(requests[0].From):
		reply(r.compute(requests))
	case r.Inside(client):
		r.ask(requests, bordersToTry, func(responses []pcep.Response) {
			if responses == nil {
				responses = noPaths(requests)
			}
			reply(responses)
		})
	default:
		reply(noPaths(requests))
	}
}

// compute answers with the length of each path. The route in a response holds only the two ends, which keeps
// the domain's topology private.
func (r *Router) compute(requests []pcep.Request) []pcep.Response {
	spans, known := make([]span, len(requests)), spanLengths{}
	for i, req := range requests {
		spans[i] = span{req.From, req.To}
	}
	for from := range bySource(spans) {
		r.measure(from, requests[0].Bidirectional, known)
	}
	responses, surroundings := noPaths(requests), r.reachability()
	for i, s := range spans {
		if _, near := surroundings.Hops(s.from); !near {
			// The source is cut off from this node, so the view of its surroundings may be long out of date.
			responses[i].UnknownSource = true
		} else if length, ok := known[s]; ok {
			responses[i] = pcep.Response{Route: []ipv4.Addr{s.from, s.to}, Metric: r.metricType(), Cost: length}
		}
	}
	return responses
}

func noPaths(requests []pcep.Request) []pcep.Response {
	return slices.Repeat([]pcep.Response{{NoPath: true}}, len(requests))
}
