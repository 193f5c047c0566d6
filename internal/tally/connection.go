package tally

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/event"
	"github.com/roadmlab/roadmlab/internal/result"
	"github.com/roadmlab/roadmlab/internal/traffic"
)

type connection struct {
	traffic.Request
	state         result.State
	cause         result.Cause
	period        period // in which it was requested
	setup, outage time.Duration
	since         time.Duration // in its present state
	stranded      bool          // a round of restoration has failed in this outage
}

// account adds the time that a connection has spent in its present state.
func (t *Tally) account(c *connection, until time.Duration) {
	switch spent := max(until-c.since, 0).Seconds(); {
	case t.frozen:
	case c.state == result.Up:
		t.upS += spent
	case c.state == result.Lost:
		t.downS += spent
	}
}

func (t *Tally) become(c *connection, state result.State, at time.Duration) {
	t.account(c, at)
	if c.state == result.Pending {
		t.pending--
	}
	if c.state == result.Lost {
		t.dark--
	}
	if state == result.Lost {
		t.dark++
	}
	if state == result.Blocked || state == result.Released {
		delete(t.open, c.Number)
	}
	c.state, c.since, c.stranded = state, at, false
	t.changed = max(t.changed, at)
}

func (t *Tally) accept(c *connection, at time.Duration) {
	c.setup = at - c.At
	beam, _ := t.plane.Between(c.Number, c.From, c.To)
	t.become(c, result.Up, at)
	t.requests.answer(c, beam.Hops)
	t.look(c, at, false) // a fibre may have been cut behind the Resv
}

func (t *Tally) block(c *connection, e event.Event) {
	c.cause = e.Cause
	t.become(c, result.Blocked, e.At)
	t.requests.answer(c, nil)
}

func (t *Tally) release(c *connection, at time.Duration) {
	if c.state == result.Lost && !t.frozen {
		// One that leaves while its restoration is still under way says nothing about how that would have ended.
		if c.stranded || at-c.since > t.sc.Control.SetupTimeout {
			t.endOutage(c, at, &t.restoration.Lost)
		} else {
			t.endOutage(c, at, &t.restoration.Departed)
		}
	}
	t.become(c, result.Released, at)
}

// look follows an accepted connection's light after a change, to a switch or
// else to a fibre, and starts or ends an outage.
func (t *Tally) look(c *connection, at time.Duration, switched bool) {
	if t.frozen || c.state == result.Pending {
		return
	}
	switch lit := t.plane.Lit(c.Number, c.From, c.To, c.Bidirectional); {
	case c.state == result.Up && !lit:
		t.become(c, result.Lost, at)
	case c.state == result.Lost && lit:
		if switched && !c.stranded {
			t.restoration.Rerouted++
		}
		t.outages = append(t.outages, t.endOutage(c, at, &t.restoration.Restored))
		t.become(c, result.Up, at)
	}
}

func (t *Tally) endOutage(c *connection, at time.Duration, outcome *int) time.Duration {
	outage := max(at-c.since, 0) // on the live engine, nodes' clocks may be a step apart
	c.outage += outage
	*outcome++
	return outage
}

func (t *Tally) describe(c *connection) result.Connection {
	d := result.Connection{
		ID: c.Name, State: c.state, Cause: string(c.cause), Route: []string{}, Channels: []int{},
		SetupMs: result.Milliseconds(c.setup), OutageMs: result.Milliseconds(c.outage),
	}
	if c.state == result.Up {
		beam, _ := t.plane.Between(c.Number, c.From, c.To)
		d.Route = append(d.Route, t.plant.Label(c.From))
		for _, hop := range beam.Hops {
			d.Route = append(d.Route, t.plant.Label(t.plant.To(hop.Fibre).Node))
			d.Channels = append(d.Channels, int(hop.Channel))
		}
	}
	return d
}
