package metrics

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/model/result"
)

// guarantees counts what protection did, and the channels that it took.
type guarantees struct {
	counts                  result.Protection
	working, backup, shared int // hops

	counting           bool // the warm-up is over
	countFrom, countTo time.Duration
	inUse, spare       float64 // channels × nanoseconds
}

// Plain reports whether Accept has been told all there is to a request.
func (l *Counters) Plain(c *Entry) bool {
	return c.Service.Units == 1 && !c.Service.Scheme.Protects() && !l.translucent
}

// AcceptMembers follows Accept, for a request that is not plain.
func (l *Counters) AcceptMembers(c *Entry, members []Member) {
	for k, m := range members {
		if k > 0 {
			l.requests.digest.add(m.Number, m.Route)
		}
		if m.Backup != nil {
			l.requests.digest.add(^m.Number, m.Backup)
		}
		for i := 0; !c.Warmup && i < len(m.Regenerators); i++ {
			l.requests.regenerations[m.Regenerators[i]]++
		}
		if c.Warmup || !c.Service.Scheme.Protects() {
			continue
		}
		l.counts.Guaranteed, l.working = l.counts.Guaranteed+1, l.working+len(m.Route)
		if m.Backup != nil {
			l.counts.Backed, l.backup, l.shared = l.counts.Backed+1, l.backup+len(m.Backup), l.shared+m.Shared
		}
	}
}

// Switch notes that a member has switched to its backup.
func (l *Counters) Switch(c *Entry) {
	if l.frozen {
		return
	}
	c.switches++
	l.counts.Switched++
	for _, g := range l.groupsOf(c) {
		g.Switched++
	}
}

// Reprotect notes a new backup for a member that had none.
func (l *Counters) Reprotect() { l.count(&l.counts.Reprotected) }

// Reallocate notes that a PCE has planned.
func (l *Counters) Reallocate() { l.count(&l.counts.Reallocations) }

// Move notes that a backup has moved.
func (l *Counters) Move() { l.count(&l.counts.Moved) }

func (l *Counters) count(n *int) {
	if !l.frozen {
		*n++
	}
}

// Occupy notes how many channels have been in use since the last call, and how many of those were spare.
func (l *Counters) Occupy(until time.Duration, inUse, spare int) {
	if l.counting && until > l.countTo && !l.frozen {
		spent := float64(until - l.countTo)
		l.inUse, l.spare, l.countTo = l.inUse+spent*float64(inUse), l.spare+spent*float64(spare), until
	}
}

func (g *guarantees) protection() result.Protection {
	p, span := g.counts, float64(max(g.countTo-g.countFrom, 1))
	p.WorkingHops = float64(g.working) / float64(max(p.Guaranteed, 1))
	p.BackupHops, p.SharedHops = float64(g.backup)/float64(max(p.Backed, 1)), float64(g.shared)/float64(max(p.Backed, 1))
	p.ChannelsInUse, p.ChannelsSpare = g.inUse/span, g.spare/span
	return p
}
