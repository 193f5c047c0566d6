package lsa

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/ospf"
)

// refreshTime is LSRefreshTime (RFC 2328 appendix B).
const refreshTime = 30 * time.Minute

// A router's own LSAs have the first slots of its database, and origins has
// the same order: these two, then one for each link.
const (
	routerOrigin slot = iota
	addressOrigin
)

// origin is the schedule of one of the router's own LSAs.
type origin struct {
	link      *link // nil for the router and router address LSAs
	forced    bool  // a new instance is needed, whether or not the link has changed
	held      bool  // a change of channels is waiting for allowedAt
	allowedAt time.Duration
	refreshAt time.Duration
	resumeSeq ospf.Seq // the least number that the next instance may have
}

func (o origin) waiting() bool { return o.forced || o.held }

// nextSeq returns the sequence number of the instance that is to follow e. A late copy can force a second wrap
// just after the first. The numbers then resume where the first wrap left off, or an old acknowledgement could
// pass for that of the new instance.
func (o *origin) nextSeq(e *entry) ospf.Seq {
	seq := o.resumeSeq
	if e.present {
		seq = max(e.Seq+1, seq)
	}
	if seq == o.resumeSeq {
		o.resumeSeq = max(seq+1, ospf.InitialSeq) // MaxSeq+1 overflows
	}
	return seq
}

func (r *Router) addOrigins() {
	add := func(key ospf.Key, l *link) {
		r.db.add(key)
		// An interior link waits for its adjacency, which spares the domain a flood
		// to say that it is down. If none forms, the refresh says so.
		first := origin{link: l, resumeSeq: r.firstSeq(), forced: l == nil || l.Border(), refreshAt: r.env.Now() + r.cfg.Timers.Dead}
		r.origins = append(r.origins, first)
	}
	add(ospf.RouterKey(r.env.Self), nil)
	add(ospf.TEKey(r.env.Self, 0), nil)
	for i := range r.links {
		add(ospf.TEKey(r.env.Self, uint32(r.links[i].Port)), &r.links[i])
	}
	r.scheduleOrigination()
}

// scheduleOrigination has the next flush check which of the router's own LSAs need a new instance.
func (r *Router) scheduleOrigination() {
	r.changed = true
	r.scheduleFlush()
}

// forceOrigination asks for a new instance of one of the router's own LSAs.
func (r *Router) forceOrigination(s slot) {
	r.origins[s].forced = true
	r.scheduleOrigination()
}

// originate issues every LSA that is due, and sets the timer for the next.
func (r *Router) originate() {
	now, next := r.env.Now(), machine.Never
	for i := range r.origins {
		o := &r.origins[i]
		o.held = o.link != nil && r.significant(o.link)
		if o.forced || r.urgent(slot(i)) || now >= o.refreshAt || o.held && now >= o.allowedAt {
			r.originateInstance(slot(i))
		}
		switch {
		case o.forced: // purge will schedule another pass
		case o.held:
			next = min(next, o.allowedAt, o.refreshAt)
		default:
			next = min(next, o.refreshAt)
		}
	}
	if next != machine.Never {
		r.originTimer.Start(next - now)
	}
}

// urgent reports whether an LSA's link has gone up or down, or has just got its first adjacency.
func (r *Router) urgent(s slot) bool {
	l := r.origins[s].link
	return l != nil && (l.up() != l.advertisedUp || l.adjacent() && !r.db.entries[s].present)
}

// originateInstance floods the next instance of one of the router's own LSAs. When the
// sequence numbers have run out it withdraws the last instead, and leaves the
// LSA forced until all neighbours have acknowledged that (RFC 2328 §12.1.6).
func (r *Router) originateInstance(s slot) {
	o, e, now := &r.origins[s], &r.db.entries[s], r.env.Now()
	if e.present && e.Seq == ospf.MaxSeq {
		o.forced = true
		if !e.Expired() {
			r.expire(s)
		}
		return
	}
	seq := o.nextSeq(e)
	if l := o.link; l != nil {
		if l.everUp && !o.forced { // start-up and recovery hold nothing back
			o.allowedAt = now + r.cfg.Timers.MinInterval
		}
		l.advertisedEquipment = l.equipment
		l.advertisedUp = l.up()
		l.advertisedFree = l.free
		l.advertisedSpare = l.spare
		l.everUp = l.everUp || l.up()
	}
	o.forced = false
	o.held = false
	o.refreshAt = now + refreshTime
	// This comes last because it can complete an adjacency, which calls for yet another instance.
	r.install(s, ospf.NewLSA(e.Key, ospf.External, seq, r.body(s)), nil)
}

// body encodes what one of the router's own LSAs should say now, into r.buf.
func (r *Router) body(s slot) []byte {
	switch s {
	case routerOrigin:
		var router ospf.Router
		for _, n := range r.neighbours {
			if n.state == full {
				hop := ospf.RouterLink{Type: ospf.PointToPoint, ID: n.link.Peer, Data: ipv4.Addr(n.link.Port), Metric: 1}
				router.Links = append(router.Links, hop)
			}
		}
		return router.Append(r.buf[:0])
	case addressOrigin:
		return (&ospf.TE{RouterAddress: r.env.Self}).Append(r.buf[:0])
	}
	return (&ospf.TE{Link: r.describe(r.origins[s].link)}).Append(r.buf[:0])
}

// receiveSelfOriginated handles an LSA of this router's from before a restart. It issues a higher sequence
// number, or withdraws the LSA if the router no longer has it (RFC 2328 §13.4).
func (r *Router) receiveSelfOriginated(s slot) {
	if r.originates(s) {
		r.forceOrigination(s)
	} else if !r.db.entries[s].Expired() {
		r.expire(s)
	}
}

func (r *Router) originates(s slot) bool { return int(s) < len(r.origins) }
