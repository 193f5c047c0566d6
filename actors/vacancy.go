package actors

import (
	"fmt"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/host/cluster"
)

// leastDowntime is how long a lost worker's nodes are without power, at least.
const leastDowntime = time.Second

// vacancy is the nodes of a lost worker.
type vacancy struct {
	nodes  []int
	worker cluster.Member
	until  time.Duration // when they are due back
	// restarting says that it was a child of the orchestrator, which starts another of the same name.
	restarting bool
	overdue    time.Duration // for how long, on the wall, they have waited for a worker since
	powerOn    func(at time.Duration)
}

// lose ends a term. What its worker had reported still counts; nothing later does.
func (f *foreman) lose(t *term, why string) {
	t.lost, t.noticedIn = true, t.link.Silence()
	t.link.Close()
	f.tellAll(command{Fence: []uint32{t.number}})
	f.Log.Warn().Str("worker", t.member.Name).Int("nodes", t.nodes).Str("why", why).Msg("lost a worker")
	f.InOrder(func() {
		f.vacate(t)
		f.excuse(t)
	})
}

func (f *foreman) vacate(t *term) {
	v := &vacancy{worker: t.member, restarting: t.member.Run == f.run && !f.runningChild(t), powerOn: func(time.Duration) {}}
	for node, home := range f.homes {
		if home == t {
			v.nodes, f.homes[node] = append(v.nodes, node), nil
		}
	}
	if len(v.nodes) == 0 {
		return
	}
	f.vacancies = append(f.vacancies, v)
	if !f.booted {
		return // they have had no power to lose
	}
	now := f.clock.now()
	v.until, v.powerOn = max(now+leastDowntime, t.downUntil), f.PowerFailure(now, t.member.Name, v.nodes)
	for _, node := range v.nodes {
		f.Inject(node, Input{At: now, Kind: PowerOff}) // in case a fault had it off already, and the worker never said so
	}
}

// fill gives a lost worker's nodes to another, once they are due back.
func (f *foreman) fill(v *vacancy) bool {
	if f.clock.now() < v.until {
		return false
	}
	home := f.heir(v)
	if home == nil || home.link.Silence() > 5*beat { // it may be the next to be lost
		v.overdue += beat
		if v.overdue > absenceLimit {
			f.fail(fmt.Errorf("no worker has come in %v to take over %d nodes", absenceLimit, len(v.nodes)))
		}
		return false
	}
	f.Log.Warn().Str("worker", home.member.Name).Int("nodes", len(v.nodes)).Msg("a worker takes over")
	f.move(v.nodes, home)
	v.powerOn(f.clock.now())
	return true
}

// heir is a worker of the same name or that asks for the same domain, or else the least loaded.
func (f *foreman) heir(v *vacancy) *term {
	terms := f.available()
	for _, t := range terms {
		if t.member.Name == v.worker.Name || v.worker.Domain != "" && t.member.Domain == v.worker.Domain {
			return t
		}
	}
	if len(terms) == 0 || v.restarting && v.overdue < silenceLimit {
		return nil
	}
	return slices.MinFunc(terms, func(a, b *term) int { return a.nodes - b.nodes })
}
