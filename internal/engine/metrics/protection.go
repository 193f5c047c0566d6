package metrics

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/model/result"
)

// protectionCounts records what protection did, and the channels that it took.
type protectionCounts struct {
	counts                  result.Protection
	working, backup, shared int // in hops

	counting           bool // the warm-up is over
	countFrom, countTo time.Duration
	inUse, spare       float64 // channels × nanoseconds
}

// Plain reports whether a request is one unprotected channel without regenerators, and so needs no AcceptMembers.
func (cs *Counters) Plain(c *Entry) bool {
	return c.Service.Units == 1 && !c.Service.Scheme.Protects() && !cs.translucent
}

// AcceptMembers counts the routes and backups of a request that is not plain. It is called after Accept.
func (cs *Counters) AcceptMembers(c *Entry, members []Member) {
	for k, m := range members {
		if k > 0 {
			cs.requests.digest.add(m.Number, m.Route)
		}
		if m.Backup != nil {
			cs.requests.digest.add(^m.Number, m.Backup)
		}
		for i := 0; !c.Warmup && i < len(m.Regenerators); i++ {
			cs.requests.regenerations[m.Regenerators[i]]++
		}
		if c.Warmup || !c.Service.Scheme.Protects() {
			continue
		}
		cs.counts.Guaranteed++
		cs.working += len(m.Route)
		if m.Backup != nil {
			cs.counts.Backed++
			cs.backup += len(m.Backup)
			cs.shared += m.Shared
		}
	}
}

// Switch notes that a member has switched to its backup.
func (cs *Counters) Switch(c *Entry) {
	if cs.frozen {
		return
	}
	c.switches++
	cs.counts.Switched++
	for _, g := range cs.groupsOf(c) {
		g.Switched++
	}
}

// Reprotect notes a new backup for a member that had none.
func (cs *Counters) Reprotect() { cs.count(&cs.counts.Reprotected) }

// Reallocate notes that a PCE has planned.
func (cs *Counters) Reallocate() { cs.count(&cs.counts.Reallocations) }

// Move notes that a backup has moved.
func (cs *Counters) Move() { cs.count(&cs.counts.Moved) }

func (cs *Counters) count(n *int) {
	if !cs.frozen {
		*n++
	}
}

// Occupy notes how many channels have been in use since the last call, and how many of those were spare.
func (cs *Counters) Occupy(until time.Duration, inUse, spare int) {
	if cs.counting && until > cs.countTo && !cs.frozen {
		spent := float64(until - cs.countTo)
		cs.inUse += spent * float64(inUse)
		cs.spare += spent * float64(spare)
		cs.countTo = until
	}
}

func (g *protectionCounts) protection() result.Protection {
	p, span := g.counts, float64(max(g.countTo-g.countFrom, 1))
	p.WorkingHops = float64(g.working) / float64(max(p.Guaranteed, 1))
	p.BackupHops = float64(g.backup) / float64(max(p.Backed, 1))
	p.SharedHops = float64(g.shared) / float64(max(p.Backed, 1))
	p.ChannelsInUse = g.inUse / span
	p.ChannelsSpare = g.spare / span
	return p
}
