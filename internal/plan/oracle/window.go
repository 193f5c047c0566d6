// Package oracle finds how few of a run's next requests need be blocked by one
// who knows them all in advance: Zhang, "Resource Management for Dynamic Optical
// Networks" (2011), section 4.3. No routing policy can do better from the same start.
package oracle

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
	"github.com/roadmlab/roadmlab/internal/node/eventqueue"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/multidomain"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/signaling"
)

// maxVariables is far more than a solver can manage, and keeps the file within a few hundred megabytes.
const maxVariables = 2_000_000

// Window is the requests that follow a scenario's warm-up, and the network as they find it.
type Window struct {
	Requests []traffic.Request

	sc    *scenario.Scenario
	plant *plant.Plant
	// active holds the connections that the warm-up left, in the order in which they end.
	active []connection
}

type connection struct {
	fibres []plant.Fibre
	end    time.Duration
}

func end(r *traffic.Request) time.Duration {
	if r.For == 0 {
		return machine.Never
	}
	return r.At + r.For
}

// Open routes the warm-up by the scenario's policy, and takes up to size requests after it.
func Open(ctx context.Context, sc *scenario.Scenario, size int) (*Window, error) {
	switch {
	case len(sc.Network.Domains) > 1:
		return nil, errors.New("the oracle routes within one domain, but the scenario has several")
	case sc.Layer != scenario.Opaque:
		return nil, errors.New("the oracle knows nothing of wavelengths: add --set layer=opaque")
	}
	n := newNetwork(sc)
	w := &Window{sc: sc, plant: n.plant}
	source, err := n.warmUp(ctx)
	if err != nil {
		return nil, err
	}
	for r := new(traffic.Request); len(w.Requests) < size && source.Next(r); {
		w.Requests = append(w.Requests, *r)
		if len(w.Requests)*len(n.free) > maxVariables {
			return nil, fmt.Errorf("the window is too large to solve on this network: keep --window below %d", len(w.Requests))
		}
	}
	if len(w.Requests) == 0 {
		return nil, errors.New("the scenario has no requests after its warm-up: give it traffic, as in --set traffic.load=0.9 --set traffic.requests=200")
	}
	for n.active.Len() > 0 {
		_, c := n.active.Pop()
		w.active = append(w.active, c)
	}
	return w, nil
}

// Blocked counts the window's requests that a policy blocks, from the same start as the oracle's.
func (w *Window) Blocked(ctx context.Context, policy routing.Settings) (blocked int, err error) {
	n, other := newNetwork(w.sc), *w.sc
	other.Routing.Settings = policy
	chooser := n.addChooser(&other)
	if _, err := n.warmUp(ctx); err != nil {
		return 0, err
	}
	for i := range w.Requests {
		if !n.offer(&w.Requests[i], chooser) {
			blocked++
		}
	}
	return blocked, ctx.Err()
}

// network carries out decisions as the ideal engine does, but lets one policy take over from another.
type network struct {
	sc       *scenario.Scenario
	plant    *plant.Plant
	view     routing.View
	handles  []routing.Handle // by fibre
	free     []int
	active   eventqueue.Queue[connection]
	choosers []*multidomain.Chooser
	route    signaling.Route
}

func newNetwork(sc *scenario.Scenario) *network {
	p := plant.New(sc.Network)
	n := &network{sc: sc, plant: p}
	id := func(f plant.Fibre) routing.LinkID {
		return routing.LinkID{Node: p.Addrs[p.From(f).Node], Port: p.From(f).Port}
	}
	for f := range plant.Fibre(2 * len(p.Links)) {
		l := p.Links[f.Link()]
		n.view.Set(routing.Link{
			ID: id(f), Reverse: id(f.Reverse()), Up: true, Km: math.Round(l.Km*1000) / 1000, Capacity: l.Channels, Free: l.Channels,
		})
		n.handles, n.free = append(n.handles, n.view.Handle(id(f))), append(n.free, l.Channels)
	}
	return n
}

// addChooser returns a chooser with a scenario's policy, which sees all that happens from now on.
func (n *network) addChooser(sc *scenario.Scenario) *multidomain.Chooser {
	c := multidomain.NewChooser(multidomain.Configure(sc, n.plant)[0], &n.view)
	n.choosers = append(n.choosers, c)
	return c
}

// warmUp returns the source of the requests that remain.
func (n *network) warmUp(ctx context.Context) (*traffic.Source, error) {
	source, chooser := traffic.NewSource(n.sc), n.addChooser(n.sc)
	var r traffic.Request
	for left := n.sc.Traffic.Warmup; left > 0 && ctx.Err() == nil && source.Next(&r); {
		n.offer(&r, chooser)
		if r.Warmup {
			left--
		}
	}
	return source, ctx.Err()
}

func (n *network) offer(r *traffic.Request, chooser *multidomain.Chooser) (accepted bool) {
	for n.active.Len() > 0 && n.active.Next() <= r.At {
		at, c := n.active.Pop()
		n.advance(at)
		n.change(c.fibres, 1)
	}
	n.advance(r.At)
	q := signaling.Query{Connection: r.Number, Head: n.plant.Addrs[r.From], Tail: n.plant.Addrs[r.To]}
	q.From, q.Bidirectional = q.Head, r.Bidirectional
	if chooser.Choose(&q, nil, &n.route) != "" {
		return false
	}
	c := connection{end: end(r)}
	for _, l := range n.route.Links {
		node, _ := n.plant.NodeAt(l.ID.Node)
		f := n.plant.Leaving(node, l.ID.Port)
		c.fibres = append(c.fibres, f)
		if r.Bidirectional {
			c.fibres = append(c.fibres, f.Reverse())
		}
	}
	n.change(c.fibres, -1)
	n.active.Add(c.end, c)
	return true
}

func (n *network) advance(now time.Duration) {
	for _, c := range n.choosers {
		c.Advance(now)
	}
}

func (n *network) change(fibres []plant.Fibre, by int) {
	for _, f := range fibres {
		n.free[f] += by
		n.view.SetFree(n.handles[f], n.free[f], nil)
	}
}
