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

// offerEvery is the number of heartbeats between repeats of an offer.
const offerEvery = 3

// start joins the gossip, starts the child processes, waits for the workers and places the nodes on them.
func (co *coordinator) start(ctx context.Context) (err error) {
	d, access := co.deployment, co.broker.Access
	if d.Placement == cluster.ByNode {
		d.Workers = max(len(co.Plant.Nodes)-d.Await, 0)
	}
	if access.Key == "" && d.Await == 0 {
		// Only the orchestrator's own children need the key, so a fresh one will do.
		access.Key = secret.New()
	}
	co.gossip, err = access.StartGossip(cluster.Self("orchestrator"), co.Log)
	if err != nil {
		return err
	}
	access.Join = []string{co.gossip.Address()}
	co.children, err = cluster.StartChildren(d.Command, d.Workers, co.run, access, co.fail)
	if err != nil {
		return err
	}
	go co.everyHeartbeat(func() { co.post(co.onHeartbeat) })
	if err := co.awaitWorkers(ctx, d.Workers+d.Await); err != nil {
		return err
	}
	co.place()
	return co.awaitNodes(ctx)
}

// awaitNodes returns when every node answers an inspection, which shows that it is subscribed to its packets.
func (co *coordinator) awaitNodes(ctx context.Context) error {
	for {
		nodes, err := co.Inspect(ctx, false)
		if err != nil || !slices.ContainsFunc(nodes, func(n Snapshot) bool { return n.Recovering }) {
			return err
		}
		if err := co.await(ctx, func() bool { return len(co.orphans) == 0 }); err != nil {
			return err
		}
	}
}

func (co *coordinator) awaitWorkers(ctx context.Context, wanted int) error {
	began := time.Now()
	if co.deployment.Await > 0 {
		co.Log.Warn().Int("workers", co.deployment.Await).Str("gossip", co.gossip.Address()).Msg("waiting for workers to join")
	}
	err := co.await(ctx, func() bool { return len(co.available()) >= wanted || time.Since(began) > absenceLimit })
	if n := len(co.available()); err == nil && n < wanted {
		return fmt.Errorf("only %d of %d workers came in %v, and %d were of another version: see their logs", n, wanted, absenceLimit, len(co.refused))
	}
	return err
}

// available lists the terms that can take nodes, in the order of their workers' names.
func (co *coordinator) available() []*term {
	terms := slices.DeleteFunc(slices.Clone(co.terms), func(t *term) bool { return t.lost || !t.ready })
	slices.SortFunc(terms, func(a, b *term) int { return a.member.Compare(b.member) })
	return terms
}

func (co *coordinator) hasTerm(m cluster.Member) bool {
	return slices.ContainsFunc(co.terms, func(t *term) bool { return !t.lost && t.member.ID == m.ID })
}

func (co *coordinator) place() {
	terms := co.available()
	members, nodes := make([]cluster.Member, len(terms)), make([][]int, len(terms))
	for i, t := range terms {
		members[i] = t.member
	}
	for node, worker := range co.deployment.Placement.Place(co.Plant.Network, members) {
		nodes[worker] = append(nodes[worker], node)
	}
	for i, t := range terms {
		co.move(nodes[i], t)
	}
}

// move hands nodes to a worker, with the persistent state of their replicas.
func (co *coordinator) move(nodes []int, t *term) {
	states, labels := map[int]persistentState{}, []string{}
	for _, node := range nodes {
		states[node] = co.replicas[node].persistentState
		co.owners[node] = t
		labels = append(labels, co.Plant.Label(node))
	}
	t.nodes += len(nodes)
	co.Log.Info().Str("worker", t.member.Name).Int("pid", t.member.PID).Strs("nodes", labels).Msg("placed nodes")
	co.send(t, command{Host: states})
}

func (co *coordinator) onHeartbeat() {
	co.reconcile()
	co.merge()
	co.orphans = slices.DeleteFunc(co.orphans, co.reassign)
	co.limitClocks()
	for _, t := range co.terms {
		// Only one heartbeat is outstanding, so a busy worker gets fewer.
		if !t.asked {
			t.asked = true
			co.send(t, command{Beat: true})
		}
	}
	co.heartbeats++
	if co.heartbeats%offerEvery == 0 {
		co.repeatOffers()
	}
}

// reconcile ends the terms of workers that have fallen silent, and begins one for each new member.
func (co *coordinator) reconcile() {
	members := co.gossip.Members()
	for _, t := range co.terms {
		switch silence := t.link.PeerSilence(); {
		case t.lost || silence <= deathSilence:
		case !slices.Contains(members, t.member) && (silence > frozenSilence || !co.runningChild(t)):
			co.markLost(t, "it has died, or is frozen")
		case silence > silenceLimit:
			co.markLost(t, "it gossips, but does not answer over NATS: does it use the same server?")
		}
	}
	for _, m := range members {
		switch mine := m.Run == co.run || m.Run == "" && co.deployment.Await > 0; {
		case !m.Worker || !mine || co.refused[m.ID] || co.hasTerm(m):
		case m.Version != cluster.Version():
			co.refused[m.ID] = true
			co.Log.Error().Str("worker", m.Name).Msgf("refused a worker of version %s: this is %s, and all must be the same", m.Version, cluster.Version())
		default:
			co.beginTerm(m)
		}
	}
	if err := co.gossip.Refusal(); err != nil {
		co.fail(err)
	}
}

func (co *coordinator) runningChild(t *term) bool {
	return t.member.Run == co.run && co.children.Running(t.member.PID)
}

func (co *coordinator) beginTerm(m cluster.Member) {
	t := &term{number: uint32(len(co.terms) + 1), member: m}
	down, up := linkSubjects(co.run, t.number)
	var err error
	t.link, err = cluster.NewLink[command](co.broker.Conn, down, up, func(r report, err error) {
		if err != nil {
			co.fail(fmt.Errorf("cannot understand worker %q: %w", m.Name, err))
			return
		}
		co.post(func() { co.onReport(t, r) })
	})
	if err != nil {
		co.fail(err)
		return
	}
	first := command{Scenario: co.Scenario, Speed: co.clock.speed, Control: &co.condition, Measure: co.measuring}
	for _, old := range co.terms {
		if old.lost {
			first.Fence = append(first.Fence, old.number)
		}
	}
	co.terms = append(co.terms, t)
	co.offer(t, false)
	co.send(t, first)
}

func (co *coordinator) repeatOffers() {
	for _, t := range co.terms {
		if t.lost || !t.ready {
			// A lost worker may only be frozen, and must learn that its term is over when it wakes.
			co.offer(t, t.lost)
		}
	}
}

func (co *coordinator) offer(t *term, end bool) {
	data, _ := json.Marshal(offer{co.run, t.number, end}) // Encoding an offer cannot fail.
	// A lost offer is repeated, and a worker that misses the end of its term times out.
	_ = co.broker.Publish(offerSubject(t.member.ID), data)
}

func (co *coordinator) stop() {
	for _, t := range co.terms {
		t.link.Close()
		co.offer(t, true)
	}
	_ = co.broker.FlushTimeout(time.Second) // a worker that does not hear will notice the silence
	if co.children != nil {
		co.children.Stop()
	}
	if co.gossip != nil {
		co.gossip.Leave()
	}
}
