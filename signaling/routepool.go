package signaling

import (
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/routing"
)

// Under the plan of a dynamic wavelength service, a head end has an ordered pool of routes to each tail, and its
// connections must take the first so many (Zhang, section 8.6). The dissertation moves them
// when the next demand comes. A head end cannot know of that, so it does as soon as one goes.

// lastInPool returns the connection that has the latest of the routes to a tail, or nil.
func (h *headEnd) lastInPool() (last *headEnd) {
	for _, other := range h.s.heads { // No two have the same place, so the order does not matter.
		if other.To == h.To && other.place > 0 && (last == nil || other.place > last.place) {
			last = other
		}
	}
	return last
}

func (h *headEnd) joinPool() {
	if last := h.lastInPool(); last != nil {
		h.place = last.place
	}
	h.place++
}

// leavePool has the last connection bridge and roll to the route that has come free.
func (h *headEnd) leavePool() {
	last := h.lastInPool()
	if last == nil || last.place < h.place {
		return
	}
	km := 0.0
	for _, l := range h.working.route.Links {
		km += l.Km
	}
	last.place = h.place
	last.review(timing.Clearance(&h.s.cfg.Control, km, len(h.working.route.Links)), result.ForService, routing.LinkID{})
}
