package multidomain

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/machine"
	"github.com/roadmlab/roadmlab/internal/result"
	"github.com/roadmlab/roadmlab/internal/wire/ipv4"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/signaling"
)

// Router is one node's Chooser, with the PCEP by which it asks other domains
// and, at a border, answers them. It is pure: see package machine.
type Router struct {
	*Chooser
	env  *machine.Env
	pcep *endpoint
	// silent holds when each border last failed to answer.
	silent map[ipv4.Addr]time.Duration
}

// NewRouter returns a router that decides on the given view.
func NewRouter(env *machine.Env, cfg *Config, view *routing.View) *Router {
	r := &Router{Chooser: NewChooser(cfg, view), env: env, silent: map[ipv4.Addr]time.Duration{}}
	r.pcep = newEndpoint(env, r.serve)
	return r
}

// Receive acts on a TCP segment of a PCEP session. An error means that it was malformed, and dropped.
func (r *Router) Receive(h ipv4.Header, segment []byte) error { return r.pcep.receive(h, segment) }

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

// Route answers a query, after a survey of the other domains if it needs one.
func (r *Router) Route(q signaling.Query, answer func(signaling.Route, result.Cause)) {
	r.env.Tag.Connection = q.Connection
	decide := func(foreign lengths, complete bool) {
		var route signaling.Route
		r.Advance(r.env.Now())
		failure := r.choose(&q, foreign, &route)
		if failure != "" && !complete {
			failure = result.Timeout
		}
		answer(route, failure)
	}
	if r.surveys(&q) {
		r.survey(r.trip(&q), q, decide)
	} else {
		decide(nil, true)
	}
}
