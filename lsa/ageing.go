package lsa

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/ospf"
)

// expire sets an LSA's age to MaxAge and floods it, which withdraws it everywhere (RFC 2328 §14).
func (r *Router) expire(s slot) {
	l := r.db.entries[s].LSA
	l.Age = ospf.MaxAge
	r.install(s, l, nil)
}

// scheduleAgeing makes sure that age is called no later than at.
func (r *Router) scheduleAgeing(at time.Duration) {
	if at < r.nextExpiry {
		r.nextExpiry = at
		r.ageTimer.Start(at - r.env.Now())
	}
}

// age expires the LSAs that have not been refreshed in time.
func (r *Router) age() {
	r.nextExpiry = machine.Never
	for s := range r.db.entries {
		switch e := &r.db.entries[s]; {
		case !e.present || e.Expired():
		case e.expiry() <= r.env.Now():
			r.expire(slot(s))
		default:
			r.scheduleAgeing(e.expiry())
		}
	}
}

// purge deletes the expired LSAs that no neighbour can still need (RFC 2328 §14).
func (r *Router) purge() {
	if r.synchronising() {
		return
	}
	r.expired = slices.DeleteFunc(r.expired, func(s slot) bool {
		e := &r.db.entries[s]
		switch {
		case !e.present || !e.Expired():
			return true
		case slices.ContainsFunc(r.neighbours, func(n *neighbour) bool { return n.unacked.has(s) }):
			return false
		case r.originates(s) && e.Seq != ospf.MaxSeq:
			return true // The next instance is about to replace this LSA, and needs its sequence number.
		}
		e.present, e.Body = false, nil
		r.changed = r.changed || r.originates(s)
		return true
	})
}

func (r *Router) synchronising() bool {
	return slices.ContainsFunc(r.neighbours, func(n *neighbour) bool { return n.state == exchange || n.state == loading })
}
