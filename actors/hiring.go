package actors

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/cluster"
	"github.com/roadmlab/roadmlab/internal/secret"
)

const (
	// hiringLimit is how long a run waits for workers, at its start or when it has lost them all.
	hiringLimit = 2 * time.Minute
	// leastDowntime lets a lost worker be restarted before its nodes are given to the survivors.
	leastDowntime = time.Second
	// offerEvery is in beats.
	offerEvery = 5
)

// vacancy is the nodes of a lost worker.
type vacancy struct {
	nodes   []int
	domain  string        // that it had asked for
	since   time.Time     // on the wall
	until   time.Duration // in emulated time, at the earliest
	powerOn func(at time.Duration)
}

func (f *foreman) hire(ctx context.Context) (err error) {
	d, access := f.deployment, f.broker.Access
	if d.Placement == cluster.ByNode {
		d.Workers = max(len(f.Plant.Nodes)-d.Await, 0)
	}
	if access.Key == "" && d.Await == 0 {
		access.Key = secret.New() // only its own children need it
	}
	if f.gossip, err = access.StartGossip(cluster.Self("orchestrator"), f.Log); err != nil {
		return err
	}
	access.Join = []string{f.gossip.Address()}
	if f.children, err = cluster.StartChildren(d.Command, d.Workers, f.run, access, f.fail); err != nil {
		return err
	}
	go f.keepTime()
	if err := f.awaitWorkers(ctx, d.Workers+d.Await); err != nil {
		return err
	}
	f.place()
	_, err = f.Inspect(ctx, false) // each answers only when its nodes can hear
	return err
}

func (f *foreman) awaitWorkers(ctx context.Context, wanted int) error {
	began := time.Now()
	if f.deployment.Await > 0 {
		f.Log.Warn().Int("workers", f.deployment.Await).Str("gossip", f.gossip.Address()).Msg("waiting for workers to join")
	}
	err := f.await(ctx, func() bool { return len(f.available()) >= wanted || time.Since(began) > hiringLimit })
	if n := len(f.available()); err == nil && n < wanted {
		return fmt.Errorf("only %d of %d workers came in %v, and %d were of another version: see their logs", n, wanted, hiringLimit, len(f.refused))
	}
	return err
}

// available lists the terms that can take nodes, in the order of their workers' names.
func (f *foreman) available() []*term {
	var terms []*term
	for _, m := range f.gossip.Members() {
		if t := f.termOf(m); t != nil && t.ready {
			terms = append(terms, t)
		}
	}
	return terms
}

func (f *foreman) termOf(m cluster.Member) *term {
	if i := slices.IndexFunc(f.terms, func(t *term) bool { return !t.lost && t.member.ID == m.ID }); i >= 0 {
		return f.terms[i]
	}
	return nil
}

func (f *foreman) place() {
	terms := f.available()
	members, nodes := make([]cluster.Member, len(terms)), make([][]int, len(terms))
	for i, t := range terms {
		members[i] = t.member
	}
	for node, worker := range f.deployment.Placement.Place(f.Plant.Network, members) {
		nodes[worker] = append(nodes[worker], node)
	}
	for i, t := range terms {
		f.move(nodes[i], t)
	}
}

func (f *foreman) move(nodes []int, t *term) {
	lodgers := map[int]memory{}
	for _, node := range nodes {
		lodgers[node], f.homes[node] = f.understudies[node].memory, t
	}
	t.nodes += len(nodes)
	f.tell(t, command{Host: lodgers})
}

func (f *foreman) keepTime() {
	ticker := time.NewTicker(beat)
	defer ticker.Stop()
	for beats := 0; f.broken.Err() == nil; beats++ {
		<-ticker.C
		f.post(func() {
			f.tellAll(command{})
			f.review()
			if beats%offerEvery == 0 {
				f.repeatOffers()
			}
			f.merge()
		})
	}
}

// review brings the terms in line with the membership, and finds homes for nodes that have none.
func (f *foreman) review() {
	members := f.gossip.Members()
	for _, t := range f.terms {
		if !t.lost && (!slices.Contains(members, t.member) || t.link.Silence() > silenceLimit) {
			f.lose(t)
		}
	}
	for _, m := range members {
		switch mine := m.Run == f.run || m.Run == "" && f.deployment.Await > 0; {
		case !m.Worker || !mine || f.refused[m.ID] || f.termOf(m) != nil:
		case m.Version != cluster.Version():
			f.refused[m.ID] = true
			f.Log.Error().Str("worker", m.Name).Msgf("refused a worker of version %s: this is %s, and all must be the same", m.Version, cluster.Version())
		default:
			f.engage(m)
		}
	}
	if err := f.gossip.Refusal(); err != nil {
		f.fail(err)
	}
	f.vacancies = slices.DeleteFunc(f.vacancies, f.fill)
}

func (f *foreman) engage(m cluster.Member) {
	t := &term{number: uint32(len(f.terms) + 1), member: m}
	down, up := linkSubjects(f.run, t.number)
	var err error
	t.link, err = cluster.NewLink[command](f.broker.Conn, down, up, func(r report, err error) {
		if err != nil {
			f.fail(fmt.Errorf("cannot understand worker %q: %w", m.Name, err))
		}
		f.post(func() { f.onReport(t, r) })
	})
	if err != nil {
		f.fail(err)
		return
	}
	first := command{Scenario: f.Scenario, Speed: f.clock.speed, Control: &f.condition, Measure: f.starting <= 0}
	for _, old := range f.terms {
		if old.lost {
			first.Fence = append(first.Fence, old.number)
		}
	}
	f.terms = append(f.terms, t)
	f.offer(t, false)
	f.tell(t, first)
}

func (f *foreman) repeatOffers() {
	for _, t := range f.terms {
		if t.lost || !t.ready {
			f.offer(t, t.lost) // a lost one may only be frozen, and must hear of it when it wakes
		}
	}
}

func (f *foreman) offer(t *term, end bool) {
	data, _ := json.Marshal(offer{f.run, t.number, end})  // a string and a number cannot fail
	_ = f.broker.Publish(offerSubject(t.member.ID), data) // it is repeated, or made good by silence
}

// lose ends a term. What its worker had reported still counts; nothing later does.
func (f *foreman) lose(t *term) {
	t.lost, t.noticedIn = true, t.link.Silence()
	t.link.Close()
	f.tellAll(command{Fence: []uint32{t.number}})
	f.Log.Warn().Str("worker", t.member.Name).Int("nodes", t.nodes).Msg("lost a worker")
	f.InOrder(func() {
		f.vacate(t)
		f.excuse(t)
	})
}

func (f *foreman) vacate(t *term) {
	now := f.clock.now()
	v := &vacancy{domain: t.member.Domain, since: time.Now(), until: max(now+leastDowntime, t.downUntil)}
	for node, home := range f.homes {
		if home == t {
			v.nodes, f.homes[node] = append(v.nodes, node), nil
		}
	}
	switch {
	case len(v.nodes) == 0:
	case f.starting > 0:
		f.fail(fmt.Errorf("worker %q was lost before the network had converged", t.member.Name))
	default:
		v.powerOn = f.PowerFailure(now, t.member.Name, v.nodes)
		for _, node := range v.nodes {
			f.Inject(node, Input{At: now, Kind: PowerOff}) // in case a fault had it off already, and the worker never said so
		}
		f.vacancies = append(f.vacancies, v)
	}
}

// fill gives a lost worker's nodes to its replacement, or else to the least loaded.
func (f *foreman) fill(v *vacancy) bool {
	terms := slices.DeleteFunc(f.available(), func(t *term) bool { return t.link.Silence() > 10*beat })
	if len(terms) == 0 && time.Since(v.since) > hiringLimit {
		f.fail(fmt.Errorf("no worker has come in %v to take over %d nodes", hiringLimit, len(v.nodes)))
	}
	if len(terms) == 0 || f.clock.now() < v.until {
		return false
	}
	load := func(t *term) int {
		if v.domain != "" && t.member.Domain == v.domain {
			return -1
		}
		return t.nodes
	}
	home := slices.MinFunc(terms, func(a, b *term) int { return load(a) - load(b) })
	f.Log.Warn().Str("worker", home.member.Name).Int("nodes", len(v.nodes)).Msg("a worker takes over")
	f.move(v.nodes, home)
	v.powerOn(f.clock.now())
	return true
}

func (f *foreman) dismiss() {
	for _, t := range f.terms {
		t.link.Close()
		f.offer(t, true)
	}
	_ = f.broker.FlushTimeout(time.Second) // a worker that does not hear will notice the silence
	if f.children != nil {
		f.children.Stop()
	}
	if f.gossip != nil {
		f.gossip.Leave()
	}
}
