package actors

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/secret"
	"github.com/roadmlab/roadmlab/internal/host/cluster"
)

// offerEvery is in beats.
const offerEvery = 3

func (f *foreman) hire(ctx context.Context) (err error) {
	d, access := f.deployment, f.broker.Access
	if d.Placement == cluster.ByNode {
		d.Workers = max(len(f.Plant.Nodes)-d.Await, 0)
	}
	if access.Key == "" && d.Await == 0 {
		access.Key = secret.New() // only its own children need it
	}
	f.gossip, err = access.StartGossip(cluster.Self("orchestrator"), f.Log)
	if err != nil {
		return err
	}
	access.Join = []string{f.gossip.Address()}
	f.children, err = cluster.StartChildren(d.Command, d.Workers, f.run, access, f.fail)
	if err != nil {
		return err
	}
	go f.everyBeat(func() { f.post(f.onBeat) })
	if err := f.awaitWorkers(ctx, d.Workers+d.Await); err != nil {
		return err
	}
	f.place()
	return f.awaitNodes(ctx)
}

// awaitNodes returns when every node answers, which it does only once it can hear.
func (f *foreman) awaitNodes(ctx context.Context) error {
	for {
		nodes, err := f.Inspect(ctx, false)
		if err != nil || !slices.ContainsFunc(nodes, func(n Snapshot) bool { return n.Recovering }) {
			return err
		}
		if err := f.await(ctx, func() bool { return len(f.vacancies) == 0 }); err != nil {
			return err
		}
	}
}

func (f *foreman) awaitWorkers(ctx context.Context, wanted int) error {
	began := time.Now()
	if f.deployment.Await > 0 {
		f.Log.Warn().Int("workers", f.deployment.Await).Str("gossip", f.gossip.Address()).Msg("waiting for workers to join")
	}
	err := f.await(ctx, func() bool { return len(f.available()) >= wanted || time.Since(began) > absenceLimit })
	if n := len(f.available()); err == nil && n < wanted {
		return fmt.Errorf("only %d of %d workers came in %v, and %d were of another version: see their logs", n, wanted, absenceLimit, len(f.refused))
	}
	return err
}

// available lists the terms that can take nodes, in the order of their workers' names.
func (f *foreman) available() []*term {
	terms := slices.DeleteFunc(slices.Clone(f.terms), func(t *term) bool { return t.lost || !t.ready })
	slices.SortFunc(terms, func(a, b *term) int { return a.member.Compare(b.member) })
	return terms
}

func (f *foreman) engaged(m cluster.Member) bool {
	return slices.ContainsFunc(f.terms, func(t *term) bool { return !t.lost && t.member.ID == m.ID })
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
	lodgers, labels := map[int]memory{}, []string{}
	for _, node := range nodes {
		lodgers[node], f.homes[node] = f.understudies[node].memory, t
		labels = append(labels, f.Plant.Label(node))
	}
	t.nodes += len(nodes)
	f.Log.Info().Str("worker", t.member.Name).Int("pid", t.member.PID).Strs("nodes", labels).Msg("placed nodes")
	f.tell(t, command{Host: lodgers})
}

func (f *foreman) onBeat() {
	f.review()
	f.merge()
	f.vacancies = slices.DeleteFunc(f.vacancies, f.fill)
	f.pace()
	for _, t := range f.terms {
		if !t.asked { // one at a time, so that a busy machine gets fewer
			t.asked = true
			f.tell(t, command{Beat: true})
		}
	}
	f.beats++
	if f.beats%offerEvery == 0 {
		f.repeatOffers()
	}
}

// review brings the terms in line with the membership.
func (f *foreman) review() {
	members := f.gossip.Members()
	for _, t := range f.terms {
		switch silence := t.link.PeerSilence(); {
		case t.lost || silence <= deathSilence:
		case !slices.Contains(members, t.member) && (silence > frozenSilence || !f.runningChild(t)):
			f.lose(t, "it has died, or is frozen")
		case silence > silenceLimit:
			f.lose(t, "it gossips, but does not answer over NATS: does it use the same server?")
		}
	}
	for _, m := range members {
		switch mine := m.Run == f.run || m.Run == "" && f.deployment.Await > 0; {
		case !m.Worker || !mine || f.refused[m.ID] || f.engaged(m):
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
}

func (f *foreman) runningChild(t *term) bool {
	return t.member.Run == f.run && f.children.Running(t.member.PID)
}

func (f *foreman) engage(m cluster.Member) {
	t := &term{number: uint32(len(f.terms) + 1), member: m}
	down, up := linkSubjects(f.run, t.number)
	var err error
	t.link, err = cluster.NewLink[command](f.broker.Conn, down, up, func(r report, err error) {
		if err != nil {
			f.fail(fmt.Errorf("cannot understand worker %q: %w", m.Name, err))
			return
		}
		f.post(func() { f.onReport(t, r) })
	})
	if err != nil {
		f.fail(err)
		return
	}
	first := command{Scenario: f.Scenario, Speed: f.clock.speed, Control: &f.condition, Measure: f.measuring}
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
