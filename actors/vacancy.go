package actors

import (
	"fmt"
	"slices"
	"time"
)

// leastDowntime is how long a lost worker's nodes are without power, at least.
const leastDowntime = time.Second

// vacancy is the nodes of a lost worker.
type vacancy struct {
	nodes  []int
	domain string        // that it had asked for
	until  time.Duration // when they are due back
	// unwanted is since when, on the wall, there has been no worker to take them.
	unwanted time.Time
	powerOn  func(at time.Duration)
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
	v := &vacancy{domain: t.member.Domain, unwanted: time.Now(), powerOn: func(time.Duration) {}}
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

// fill gives a lost worker's nodes to one that asks for the same domain, or else to the least loaded.
func (f *foreman) fill(v *vacancy) bool {
	terms := f.available()
	if len(terms) == 0 {
		if f.clock.now() >= v.until && time.Since(v.unwanted) > absenceLimit {
			f.fail(fmt.Errorf("no worker has come in %v to take over %d nodes", absenceLimit, len(v.nodes)))
		}
		return false
	}
	v.unwanted = time.Now()
	load := func(t *term) int {
		if v.domain != "" && t.member.Domain == v.domain {
			return -1
		}
		return t.nodes
	}
	home := slices.MinFunc(terms, func(a, b *term) int { return load(a) - load(b) })
	if f.clock.now() < v.until || home.link.Silence() > 10*beat { // it may be the next to be lost
		return false
	}
	f.Log.Warn().Str("worker", home.member.Name).Int("nodes", len(v.nodes)).Msg("a worker takes over")
	f.move(v.nodes, home)
	v.powerOn(f.clock.now())
	return true
}
