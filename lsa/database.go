package lsa

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/machine"
	"github.com/roadmlab/roadmlab/internal/wire/ospf"
)

// slot is the place of an LSA in the database. A key keeps its slot for good,
// so other lists can refer to an LSA by a small number.
type slot int32

type database struct {
	slots   map[ospf.Key]slot
	entries []entry
	// nextExpiry is no later than the time when the next LSA reaches MaxAge.
	nextExpiry time.Duration
}

// entry holds an LSA with the age that it had when it was installed.
type entry struct {
	ospf.LSA
	installed time.Duration
	present   bool
}

func newDatabase() database {
	return database{slots: map[ospf.Key]slot{}, nextExpiry: machine.Never}
}

// find returns the slot of an LSA, and its entry if it is present.
func (db *database) find(key ospf.Key) (slot, *entry) {
	if s, ok := db.slots[key]; ok && db.entries[s].present {
		return s, &db.entries[s]
	}
	return 0, nil
}

// add returns the slot for a key, making one if need be.
func (db *database) add(key ospf.Key) slot {
	s, ok := db.slots[key]
	if !ok {
		s = slot(len(db.entries))
		db.slots[key] = s
		db.entries = append(db.entries, entry{LSA: ospf.LSA{Header: ospf.Header{Key: key}}})
	}
	return s
}

// at returns the entry's header as aged until now.
func (e *entry) at(now time.Duration) ospf.Header {
	h := e.Header
	h.Age = uint16(min(time.Duration(h.Age)+(now-e.installed)/time.Second, ospf.MaxAge))
	return h
}

func (e *entry) expiry() time.Duration {
	return e.installed + (ospf.MaxAge-time.Duration(e.Age))*time.Second
}

// install stores an instance, shows it in the view, and floods it to every neighbour but from.
func (r *Router) install(s slot, l ospf.LSA, from *neighbour) {
	e := &r.db.entries[s]
	if l.Expired() && (!e.present || !e.Expired()) {
		r.expired = append(r.expired, s)
	}
	*e = entry{LSA: l, installed: r.env.Now(), present: true}
	if !l.Expired() {
		r.ageBy(e.expiry())
	}
	r.learn(&e.LSA)
	for _, n := range r.neighbours {
		n.flood(s, &e.Header, n == from)
	}
	r.wake()
}

// expire sets an LSA's age to MaxAge and floods it, which withdraws it everywhere (RFC 2328 §14).
func (r *Router) expire(s slot) {
	l := r.db.entries[s].LSA
	l.Age = ospf.MaxAge
	r.install(s, l, nil)
}

// ageBy makes sure that age is called no later than at.
func (r *Router) ageBy(at time.Duration) {
	if at < r.db.nextExpiry {
		r.db.nextExpiry = at
		r.ageTimer.Start(at - r.env.Now())
	}
}

// age expires the LSAs that have not been refreshed in time.
func (r *Router) age() {
	r.db.nextExpiry = machine.Never
	for s := range r.db.entries {
		switch e := &r.db.entries[s]; {
		case !e.present || e.Expired():
		case e.expiry() <= r.env.Now():
			r.expire(slot(s))
		default:
			r.ageBy(e.expiry())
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
			return true // the next instance is about to replace it, and needs its sequence number
		}
		e.present, e.Body = false, nil
		r.changed = r.changed || r.originates(s)
		return true
	})
}

func (r *Router) synchronising() bool {
	return slices.ContainsFunc(r.neighbours, func(n *neighbour) bool { return n.state == exchange || n.state == loading })
}
