package ideal

import (
	"maps"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/routing"
)

func (e *Engine) startRerouteTriggers() {
	r := e.sc.Rerouting
	e.repairs, e.drains = make([]int, len(e.network.Domains)), map[plant.Fibre]int{}
	if r.Every > 0 {
		e.repeatedly(r.Every, func() { e.reviewAll(result.OnTimer, r.Every, anyDomain) })
	}
	if r.Congestion.Load > 0 {
		e.repeatedly(r.Congestion.Every, e.relieveCongestion)
	}
	for i, stated := range e.sc.Connections {
		for _, at := range stated.RerouteAt {
			e.lastRelease = max(e.lastRelease, at+timing.RestorationSlot(&e.sc.Control, uint32(i+1)))
			e.tasks.Add(at, task{act: func() {
				for c := e.named[i]; c != nil && c.first != nil; c = c.next {
					e.review(timing.RestorationSlot(&e.sc.Control, c.Number), c, &c.head, result.ByOperator, routing.LinkID{})
				}
			}})
		}
	}
}

func (e *Engine) repeatedly(every time.Duration, act func()) {
	e.tasks.Add(e.now+every, task{act: func() {
		act()
		e.repeatedly(every, act)
	}})
}

// segments yields every member of every connection, once for each domain that it crosses.
func (e *Engine) segments(yield func(*connection, *ingress) bool) {
	for _, first := range e.open {
		for c := first; c != nil; c = c.next {
			for in := &c.head; in != nil; in = in.working.next {
				if !yield(c, in) {
					return
				}
			}
		}
	}
}

const anyDomain = -1

func (e *Engine) reviewAll(why result.Motive, within time.Duration, domain int) {
	for c, in := range e.segments {
		if c.backup == nil && len(in.working.hops) > 0 && (domain == anyDomain || e.network.Nodes[in.node].Domain == domain) {
			e.review(timing.BeforeReview(&e.sc.Control, c.Number, within), c, in, why, routing.LinkID{})
		}
	}
}

// repaired is called when a cut or a drain of a fibre ends. If the link is now up, it schedules a review of the domain's
// routes.
func (e *Engine) repaired(f plant.Fibre) {
	if !e.sc.Rerouting.AfterRepair || !e.network.link(f).Up {
		return
	}
	domain, wait := e.network.Nodes[e.network.From(f).Node].Domain, e.sc.Recovery.WaitToRestore
	e.repairs[domain]++
	repairs := e.repairs[domain]
	e.tasks.Add(e.now+wait, task{act: func() {
		if e.repairs[domain] == repairs {
			e.reviewAll(result.AfterRepair, wait, domain)
		}
	}})
}

func (e *Engine) relieveCongestion() {
	type segment struct {
		c      *connection
		in     *ingress
		number uint32
	}
	chosen := map[plant.Fibre]segment{}
	for c, in := range e.segments {
		for _, h := range in.working.hops {
			channels := e.network.Links[h.Fibre.Link()].Channels
			congested := e.sc.Rerouting.Congestion.Reached(channels-e.network.fibres[h.Fibre].count, channels)
			o := headend.Occupant{Connection: c.Number, Protected: c.backup != nil, Asked: slices.Contains(in.working.asked, h.Fibre)}
			if congested && o.LeavesBefore(chosen[h.Fibre].number) {
				chosen[h.Fibre] = segment{c, in, c.Number}
			}
		}
	}
	for _, f := range slices.Sorted(maps.Keys(chosen)) {
		s := chosen[f]
		s.in.working.asked = append(s.in.working.asked, f)
		if r := s.in.recovering(); !r.broken {
			r.moves.AskedToLeave(e.network.linkID(f))
			e.review(timing.RestorationSlot(&e.sc.Control, s.c.Number), s.c, s.in, result.ForCongestion, routing.LinkID{})
		}
	}
}

// SetDrained takes a fibre out of use for maintenance, or puts it back.
func (e *Engine) SetDrained(f plant.Fibre, drained bool) {
	books := &e.network.fibres[f]
	if books.drained == drained {
		return
	}
	books.drained = drained
	books.view.Set(e.network.link(f))
	e.drains[f]++
	if drained {
		e.drain(f, e.drains[f])
	} else {
		e.repaired(f)
	}
}

func (e *Engine) drain(f plant.Fibre, nth int) {
	if e.drains[f] != nth {
		return
	}
	e.tasks.Add(e.now+e.sc.Recovery.MaxBackoff, task{act: func() { e.drain(f, nth) }})
	on := func(h dataplane.Hop) bool { return h.Fibre == f }
	for c, in := range e.segments {
		if in == &c.head && c.backup.established() && slices.ContainsFunc(e.hopsOf(&c.backup.working), on) {
			e.loseBackup(c)
		}
		switch wait := timing.RestorationSlot(&e.sc.Control, c.Number); {
		case !slices.ContainsFunc(in.working.hops, on):
		case headend.OnDrain(in.role, c.Service.Scheme, false) == headend.AskHeadEnd:
			e.review(wait, c, &c.head, result.ForDrain, routing.LinkID{})
		default:
			e.review(wait, c, in, result.ForDrain, e.network.linkID(f))
		}
	}
}
