package faults

import (
	"cmp"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/node/machine"
)

// hitless holds the state for telling whether a switch had good reason to darken a connection.
type hitless struct {
	repairedAt []time.Duration // when each link last got its light back; machine.Never while it has none
	outages    []timeRange     // counted from time 0
}

type timeRange struct{ from, until time.Duration }

// FibreChanged notes that a fibre has gone dark or got its light back.
func (c *Checker) FibreChanged(f plant.Fibre, at time.Duration) {
	c.repairedAt[f.Link()] = at
	carried := slices.Concat(c.plane.Carried(f), c.plane.Carried(f.Reverse()))
	if !c.plane.Cut(f) && !c.plane.Cut(f.Reverse()) {
		for _, x := range carried {
			c.liftDeadline(c.connections[x.Connection])
		}
		return
	}
	c.repairedAt[f.Link()] = machine.Never
	for _, x := range carried {
		c.noteFailedLSP(x, at)
		c.expectSwitch(c.connections[x.Connection], f, at)
	}
}

// noteUndetectedFailure notes a connection being switched onto a link whose failure its ends may not have noticed yet.
func (c *Checker) noteUndetectedFailure(e event.Event) {
	for _, end := range []fabric.Endpoint{e.CrossConnect.In, e.CrossConnect.Out} {
		if !end.IsClient() && c.repairedAt[c.plant.Leaving(e.Node, end.Port).Link()] > e.At-c.sc.Control.Detection {
			c.noteFailedLSP(e.CrossConnect, e.At)
		}
	}
}

// noteFailedLSP notes that a link of a cross-connect's LSP has failed. That may be a route which the connection was moving
// to, so light may be lost to that LSP however late the news comes, and for a while to the segments that it has elsewhere.
func (c *Checker) noteFailedLSP(x fabric.CrossConnect, at time.Duration) {
	conn := c.connections[x.Connection]
	if conn == nil || !conn.accepted {
		return
	}
	if !slices.Contains(conn.failedLSPs, x.Generation) {
		conn.failedLSPs = append(conn.failedLSPs, x.Generation)
	}
	if c.lit(conn) {
		conn.graceUntil = at + c.sc.Control.Detection + c.sc.Control.SetupTimeout
	}
}

// longOutages returns the times at which control faults may cost light: from
// when one has outlasted the restart time until all state from before it has
// expired. Faults with too little calm between them count as one.
func longOutages(sc *scenario.Scenario, intervals []Interval) []timeRange {
	rsvp := sc.Control.RSVP
	var episodes []timeRange
	for _, s := range intervals {
		// A deviation is over at once, so it excuses nothing but a restart that was never promised to be graceful.
		if !s.ControlOnly() || s.Deviation != nil && (s.Deviation.Kind != scenario.Restart || rsvp.RestartTime > 0) {
			continue
		}
		if im := s.Impairment; im != nil && s.Until != machine.Never {
			s.Until += im.Delay + im.Jitter
		}
		episodes = append(episodes, timeRange{s.From, min(s.Until, machine.Never/2)})
	}
	slices.SortFunc(episodes, func(a, b timeRange) int { return cmp.Compare(a.from, b.from) })
	var outages []timeRange
	for len(episodes) > 0 {
		e := episodes[0]
		for ; len(episodes) > 0 && episodes[0].from <= e.until+rsvp.HelloDead(); episodes = episodes[1:] {
			e.until = max(e.until, episodes[0].until)
		}
		// A restarted node may have to wait for a neighbour that went down after it.
		if promised := min(rsvp.RestartTime, rsvp.RecoveryTime/2); e.until-e.from >= promised {
			outages = append(outages, timeRange{e.from + promised, e.until + rsvp.Lifetime() + rsvp.RecoveryTime})
		}
	}
	return outages
}

// withoutInterruption makes a change to a switch, and checks that it darkens no
// established connection. So no crash, partition or lost message that is over
// within the restart time costs light, and neither does make-before-break.
func (c *Checker) withoutInterruption(e event.Event, change func()) {
	x, replaces := c.plane.Feeding(dataplane.Point{Node: e.Node, Endpoint: e.CrossConnect.Out})
	conn := c.connections[x.Connection]
	protected := replaces && conn != nil && conn.accepted && len(conn.restoringNodes) == 0 && !c.mayBeRerouted(conn, e.At) &&
		!slices.Contains(conn.failedLSPs, x.Generation) && !slices.Contains(conn.failedLSPs, e.CrossConnect.Generation)
	change()
	if protected && !c.lit(conn) {
		c.Record(e.At, found(interrupted, "%s darkened %s, though nothing on its route had failed", c.plant.Label(e.Node), c.name(conn.Number)))
	}
}

func (c *Checker) lit(conn *connection) bool {
	return c.plane.Lit(conn.Number, conn.From, conn.To, conn.Bidirectional)
}

// mayBeRerouted reports whether a failure gives a connection reason to be rerouted. News of a cut may
// come after its repair, so any cut since the request counts.
func (c *Checker) mayBeRerouted(conn *connection, at time.Duration) bool {
	if !c.lit(conn) || at < conn.graceUntil || slices.ContainsFunc(c.outages, func(o timeRange) bool { return o.from <= at-c.start && at-c.start <= o.until }) {
		return true
	}
	there, _ := c.plane.Between(conn.Number, conn.From, conn.To)
	back, _ := c.plane.Between(conn.Number, conn.To, conn.From)
	return slices.ContainsFunc(slices.Concat(there.Hops, back.Hops), func(h dataplane.Hop) bool {
		repairedAt := c.repairedAt[h.Fibre.Link()]
		return repairedAt > 0 && repairedAt >= conn.At-c.sc.Control.Detection
	})
}

// followRestoration tracks the nodes that may interrupt a connection: those that are restoring it
// after a failure, or migrating it where migrations need not be hitless.
func (c *Checker) followRestoration(conn *connection, e event.Event) {
	switch {
	case e.Kind == event.Failed && (len(conn.restoringNodes) > 0 || c.mayBeRerouted(conn, e.At)), e.Kind == event.Suspended && c.sc.Rerouting.Interrupts():
		conn.restoringNodes = append(conn.restoringNodes, e.Node)
	case e.Kind == event.Restored:
		conn.failedLSPs = nil
		// A border that has restarted in between may have told the head end of an earlier failure, so a restoration ends only one.
		if e.Node == conn.From {
			conn.restoringNodes = nil
		} else if i := slices.Index(conn.restoringNodes, e.Node); i >= 0 {
			conn.restoringNodes = slices.Delete(conn.restoringNodes, i, i+1)
		}
	}
}
