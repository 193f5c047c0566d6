package faults

import (
	"fmt"
	"time"

	"github.com/roadmlab/roadmlab/actors"
	"github.com/roadmlab/roadmlab/internal/event"
	"github.com/roadmlab/roadmlab/internal/fabric"
	"github.com/roadmlab/roadmlab/internal/light"
	"github.com/roadmlab/roadmlab/internal/plant"
	"github.com/roadmlab/roadmlab/internal/result"
)

// maxViolations bounds a result: one fault tends to break an invariant many times over.
const maxViolations = 100

// The invariants, as a result names them.
const (
	doubleBooked = "double_booked"
	leftReserved = "left_reserved"
)

// Checker judges a run by its switches.
type Checker struct {
	plant      *plant.Plant
	plane      *light.Plane
	start      time.Duration
	violations []result.Violation
}

// NewChecker returns a checker that reads the given plane.
func NewChecker(p *plant.Plant, plane *light.Plane) *Checker {
	return &Checker{plant: p, plane: plane, violations: []result.Violation{}}
}

// Start gives the host's time at time 0.
func (c *Checker) Start(at time.Duration) { c.start = at }

// Violations returns the first violations found.
func (c *Checker) Violations() []result.Violation { return c.violations }

func (c *Checker) violate(invariant string, at time.Duration, format string, args ...any) {
	if len(c.violations) < maxViolations {
		c.violations = append(c.violations, result.Violation{
			Invariant: invariant, AtS: (at - c.start).Seconds(), Detail: fmt.Sprintf(format, args...),
		})
	}
}

// Observe checks an event, before the plane has seen it.
func (c *Checker) Observe(e event.Event) {
	if e.Kind != event.Connected {
		return
	}
	// A channel's users are the output that feeds it at one end, and the inputs that take from it at the other.
	x := e.CrossConnect
	if out := (light.Point{Node: e.Node, Endpoint: x.Out}); !out.IsClient() {
		c.checkChannel(e, out, c.plane.Across(out))
	}
	if in := (light.Point{Node: e.Node, Endpoint: x.In}); !in.IsClient() {
		c.checkChannel(e, c.plane.Across(in), in)
	}
}

func (c *Checker) checkChannel(e event.Event, from, to light.Point) {
	users := c.plane.Fed(to)
	if x, ok := c.plane.Feeding(from); ok {
		users = append(users, x)
	}
	for _, x := range users {
		if x.Connection != e.CrossConnect.Connection {
			c.violate(doubleBooked, e.At, "channel %d from %s to %s serves connections %d and %d",
				from.Channel, c.plant.Label(from.Node), c.plant.Label(to.Node), x.Connection, e.CrossConnect.Connection)
			return
		}
	}
}

// Released checks what the nodes hold after every connection has been released.
func (c *Checker) Released(at time.Duration, nodes []actors.Snapshot) {
	for i, n := range nodes {
		switch {
		case len(n.CrossConnects) > 0:
			c.violate(leftReserved, at, "%s still has %d cross-connects, such as %s",
				c.plant.Label(i), len(n.CrossConnects), describe(n.CrossConnects[0]))
		case !n.Empty():
			c.violate(leftReserved, at, "%s still books %d channels and keeps state for %d connections",
				c.plant.Label(i), n.Channels, n.Sessions)
		}
	}
}

func describe(x fabric.CrossConnect) string {
	return fmt.Sprintf("%v to %v for connection %d", x.In, x.Out, x.Connection)
}
