package actors

import (
	"fmt"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/host/cluster"
)

// minDowntime is how long a lost worker's nodes are without power, at least.
const minDowntime = time.Second

// orphanedNodes are the nodes of a lost worker, until another takes them over.
type orphanedNodes struct {
	nodes  []int
	worker cluster.Member
	// until is when the nodes are due back.
	until time.Duration
	// restarting is set if the worker was a child of the orchestrator, which starts another of the same name.
	restarting bool
	// overdue is the wall time for which the nodes have waited for a worker since they were due back.
	overdue time.Duration
	powerOn func(at time.Duration)
}

// markLost ends a term. What its worker had reported still counts; nothing later does.
func (co *coordinator) markLost(t *term, why string) {
	t.lost, t.noticedIn = true, t.link.Silence()
	t.link.Close()
	co.broadcast(command{Fence: []uint32{t.number}})
	co.Log.Warn().Str("worker", t.member.Name).Int("nodes", t.nodes).Str("why", why).Msg("lost a worker")
	co.InOrder(func() {
		co.orphanNodes(t)
		co.stopWaitingFor(t)
	})
}

func (co *coordinator) orphanNodes(t *term) {
	o := &orphanedNodes{worker: t.member, restarting: t.member.Run == co.run && !co.runningChild(t), powerOn: func(time.Duration) {}}
	for node, owner := range co.owners {
		if owner == t {
			o.nodes = append(o.nodes, node)
			co.owners[node] = nil
		}
	}
	if len(o.nodes) == 0 {
		return
	}
	co.orphans = append(co.orphans, o)
	if !co.booted {
		// The nodes have not booted, so they have no power to lose.
		return
	}
	now := co.clock.now()
	o.until, o.powerOn = max(now+minDowntime, t.downUntil), co.PowerFailure(now, t.member.Name, o.nodes)
	for _, node := range o.nodes {
		// A fault may have powered the node off already without the worker reporting it, so the replica is told.
		co.Inject(node, Input{At: now, Kind: PowerOff})
	}
}

// reassign gives a lost worker's nodes to another worker once they are due back, and reports whether it did so.
func (co *coordinator) reassign(o *orphanedNodes) bool {
	if co.clock.now() < o.until {
		return false
	}
	owner := co.replacementWorker(o)
	// A worker that has fallen silent may be the next to be lost.
	if owner == nil || owner.link.Silence() > 5*heartbeat {
		o.overdue += heartbeat
		if o.overdue > absenceLimit {
			co.fail(fmt.Errorf("no worker has come in %v to take over %d nodes", absenceLimit, len(o.nodes)))
		}
		return false
	}
	co.Log.Warn().Str("worker", owner.member.Name).Int("nodes", len(o.nodes)).Msg("a worker takes over")
	co.move(o.nodes, owner)
	o.powerOn(co.clock.now())
	return true
}

// replacementWorker prefers a worker of the same name or one that asks for the same domain, and
// otherwise picks the least loaded. It returns nil if the nodes must wait.
func (co *coordinator) replacementWorker(o *orphanedNodes) *term {
	terms := co.available()
	for _, t := range terms {
		if t.member.Name == o.worker.Name || o.worker.Domain != "" && t.member.Domain == o.worker.Domain {
			return t
		}
	}
	if len(terms) == 0 || o.restarting && o.overdue < silenceLimit {
		return nil
	}
	return slices.MinFunc(terms, func(a, b *term) int { return a.nodes - b.nodes })
}
