package multidomain

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/pcepsession"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/signaling"
)

// Router is one node's Chooser, together with the PCEP sessions by which it asks other domains and, at a
// border, answers them. It is pure: see package machine.
type Router struct {
	*Chooser
	// Segment returns the links of an LSP that enters the domain here.
	Segment func(connection uint32, lspID uint16) []routing.LinkID

	env  *machine.Env
	pcep *pcepsession.Endpoint
	// timedOutAt holds when each border last failed to answer.
	timedOutAt map[ipv4.Addr]time.Duration
}

// NewRouter returns a router that decides on the given view.
func NewRouter(env *machine.Env, cfg *Config, view *routing.View, endpoint *pcepsession.Endpoint) *Router {
	r := &Router{Chooser: NewChooser(cfg, view), env: env, pcep: endpoint, timedOutAt: map[ipv4.Addr]time.Duration{}}
	endpoint.Serve = r.serve
	return r
}

// Identify fills in, where the view can, the links that are known only by their far end.
func (r *Router) Identify(links []routing.Link) []routing.Link {
	for i, l := range links {
		if l.Capacity != 0 {
			continue
		}
		for known := range r.view.Links() {
			if known.Reverse == l.Reverse {
				links[i] = known
			}
		}
	}
	return links
}

// Route answers a query. If the answer depends on the other domains' path costs, it requests those first.
func (r *Router) Route(q signaling.Query, answer func(signaling.Route, result.Cause)) {
	r.env.Tag.Connection = q.Connection
	decide := func(foreign spanLengths, complete bool) {
		var route signaling.Route
		r.Advance(r.env.Now())
		failure := r.choose(&q, foreign, &route)
		if failure != "" && !complete {
			failure = result.Timeout
		}
		answer(route, failure)
	}
	var like signaling.Route
	switch {
	case r.followGroup(&q, &like):
		answer(like, "")
	case r.needsPathCosts(&q):
		r.requestPathCosts(r.searchSpace(&q), q, decide)
	case q.Guard != nil && q.Guard.Task == signaling.Protect && q.From != q.Head:
		r.askWorking(&q, func(failure result.Cause) {
			if failure == "" {
				decide(nil, true)
			} else {
				answer(signaling.Route{}, failure)
			}
		})
	default:
		decide(nil, true)
	}
}

// askWorking runs at a backup's entry border. It learns how the working LSP crosses the domain, by asking that
// LSP's entry border. The answer never leaves the domain.
func (r *Router) askWorking(q *signaling.Query, done func(result.Cause)) {
	s, crosses := r.graph.spanIn(r.domain, q.Guard.Mate)
	learn := func(ids []routing.LinkID) {
		for _, id := range ids {
			link, _ := r.view.Link(id)
			q.Guard.Working = append(q.Guard.Working, link)
		}
		if crosses && ids == nil {
			done(result.NoRoute)
		} else {
			done("")
		}
	}
	if !crosses || s.from == r.env.Self {
		learn(r.Segment(q.Connection, q.Guard.WorkingLSP))
		return
	}
	lsp := &pcep.LSP{Tunnel: q.Connection, Head: q.Head, Tail: q.Tail, LSPID: q.Guard.WorkingLSP}
	r.pcep.Request(s.from, []pcep.Request{{From: s.from, To: s.to, LSP: lsp}}, r.timeout, func(responses []pcep.Response) {
		if responses == nil {
			done(result.Timeout)
		} else {
			learn(pcepsession.LinkIDs(responses[0].Links))
		}
	})
}

// answerWithSegment answers askWorking with the links of an LSP that enters the domain here.
func (r *Router) answerWithSegment(requests []pcep.Request) []pcep.Response {
	responses := noPaths(requests)
	if ids := r.Segment(requests[0].LSP.Tunnel, requests[0].LSP.LSPID); ids != nil {
		responses[0] = pcep.Response{Links: pcepsession.Links(ids)}
	}
	return responses
}
