package faults

import (
	"fmt"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/risk"
)

// guarantees holds the state for checking backups. Each failure is tried against the routes in the
// switches, independently of the rules that chose those routes.
type guarantees struct {
	// links counts the links inside each domain.
	links     []int
	groups    []failure // the risk groups that a guarantee can cover
	intervals []Interval
	// faulted is set from the first fault on. Until then, nothing can have broken behind a Resv.
	faulted bool
	// busyUntil is when one processor would have dealt with every packet sent so far, and backloggedAt
	// is when that last lay well ahead. No controller can be further behind than that processor.
	busyUntil, backloggedAt time.Duration
}

// failure is a set of links that go dark together, in ascending order.
type failure struct {
	name  string
	links []int
	node  int // the node that has lost power, or -1
}

func newGuarantees(sc *scenario.Scenario, p *plant.Plant) guarantees {
	g := guarantees{links: p.InnerLinks()}
	domains := func(link int) [2]int {
		a, b := p.Nodes[p.Links[link].A].Domain, p.Nodes[p.Links[link].B].Domain
		return [2]int{min(a, b), max(a, b)}
	}
	for _, group := range sc.RiskGroups {
		var links []int
		for _, span := range group.Spans {
			links = append(links, span.Links(p.Network)...)
		}
		// A group counts only if it lies within one domain or between one pair, as no domain can see the whole
		// of any other.
		if !slices.ContainsFunc(links, func(link int) bool { return domains(link) != domains(links[0]) }) {
			g.groups = append(g.groups, failure{"the cut of " + group.Name, distinct(links), -1})
		}
	}
	return g
}

func distinct(links []int) []int { return slices.Compact(slices.Sorted(slices.Values(links))) }

func linksOf(fibres []plant.Fibre) (links []int) {
	for _, f := range fibres {
		links = append(links, f.Link())
	}
	return distinct(links)
}

func (f failure) hits(h dataplane.Hop) bool { return slices.Contains(f.links, h.Fibre.Link()) }

// followBackups records claims and declared backups in the data plane, and checks them.
func (c *Checker) followBackups(e event.Event) {
	out := dataplane.Point{Node: e.Node, Endpoint: e.CrossConnect.Out}
	claim := dataplane.Claim{Connection: e.Connection, LSP: e.LSP, Backward: e.Backward}
	switch e.Kind {
	case event.Sent:
		c.noteWork(e.At)
	case event.Fault:
		c.faulted = true
	case event.Reserved:
		if x, switched := c.plane.Feeding(out); switched && x.Connection != e.Connection {
			c.Record(e.At, found(doubleBooked, "%s reserves a channel of %s for %s", c.plant.Label(e.Node), c.name(x.Connection), c.name(e.Connection)))
		}
		c.plane.Reserve(out, claim)
	case event.Freed:
		c.plane.Unreserve(out, claim)
	case event.Wiped:
		c.plane.Wipe(e.Node)
	case event.Unprotected:
		c.plane.WithdrawBackup(e.Connection)
	case event.Protected, event.Moved:
		declared := dataplane.DeclaredBackup{Start: out, LSP: e.LSP}
		for _, l := range e.Links {
			node, _ := c.plant.NodeAt(l.ID.Node)
			declared.Exposed = append(declared.Exposed, c.plant.Leaving(node, l.ID.Port).Link())
		}
		c.plane.DeclareBackup(e.Connection, declared)
		if c.connections[e.Connection] != nil && c.connections[e.Connection].accepted {
			c.checkGuarantee(c.connections[e.Connection], e.At)
		}
	case event.Switched, event.Restored, event.Stranded:
		c.checkSwitch(e)
	}
}

// checkGuarantee checks that a connection which has been accepted, or given a new backup, would
// survive every failure that its guarantee covers.
func (c *Checker) checkGuarantee(conn *connection, at time.Duration) {
	if !conn.Service.Scheme.Protects() {
		return
	}
	if backup := c.plane.Backup(conn.Number, conn.To); c.faulted && (!c.lit(conn) || backup == nil || slices.Equal(backup, c.working(conn))) {
		// The route or the backup is broken, and the head end has yet to hear of it.
		return
	}
	if shortfall := c.shortfall(conn); shortfall != "" {
		c.Record(at, found(unprotected, "%s", shortfall))
	}
}

func (c *Checker) working(conn *connection) []dataplane.Hop {
	path, _ := c.plane.Between(conn.Number, conn.From, conn.To)
	return path.Hops
}

func (c *Checker) differentiated(conn *connection) bool {
	return conn.Service.Scheme == scenario.DiR && c.sc.Layer != scenario.Translucent && c.plant.Nodes[conn.From].Domain == c.plant.Nodes[conn.To].Domain
}

// shortfall says how a connection falls short of its guarantee, or returns "" if it does not.
func (c *Checker) shortfall(conn *connection) string {
	backup := c.plane.Backup(conn.Number, conn.To)
	fatal := slices.DeleteFunc(c.failures(conn), func(f failure) bool { return c.survives(conn, backup, f) })
	const rounding = 1e-9
	switch probability := float64(len(fatal)) / float64(c.links[c.plant.Nodes[conn.From].Domain]); {
	case len(fatal) == 0:
	case !c.differentiated(conn):
		return fmt.Sprintf("%s would not survive %s", c.name(conn.Number), fatal[0].name)
	case probability > conn.Service.MCFP+rounding:
		return fmt.Sprintf("%s would fail with a probability of %.3g, above its MCFP", c.name(conn.Number), probability)
	}
	return ""
}

// failures lists the failures that a connection's guarantee covers and that would break its working route.
func (c *Checker) failures(conn *connection) (failures []failure) {
	working, kinds := c.working(conn), conn.Service.Disjoint
	if c.differentiated(conn) {
		kinds = 0
	}
	for _, h := range working {
		from, to := c.plant.From(h.Fibre).Node, c.plant.To(h.Fibre).Node
		failures = append(failures, failure{"a cut of " + c.plant.Label(from) + " to " + c.plant.Label(to), []int{h.Fibre.Link()}, -1})
		if kinds&risk.Nodes != 0 && to != conn.To {
			failures = append(failures, failure{"the loss of " + c.plant.Label(to), linksOf(c.plant.Fibres[to]), to})
		}
	}
	for _, g := range c.groups {
		if kinds&risk.Groups != 0 && slices.ContainsFunc(working, g.hits) {
			failures = append(failures, g)
		}
	}
	return failures
}

// activatesBackup reports whether a failure would make a connection's head end activate its backup.
func (c *Checker) activatesBackup(conn *connection, f failure) bool {
	declared, isDeclared := c.plane.Declared(conn.Number)
	return isDeclared && f.node != conn.From && slices.ContainsFunc(c.working(conn), func(h dataplane.Hop) bool {
		return f.hits(h) && !slices.Contains(declared.Exposed, h.Fibre.Link())
	})
}

// survives reports whether a backup avoids a failure, and shares no channel with another that the
// failure activates.
func (c *Checker) survives(conn *connection, backup []dataplane.Hop, f failure) bool {
	rival := func(claim dataplane.Claim) bool {
		declared, _ := c.plane.Declared(claim.Connection)
		other := c.connections[claim.Connection]
		return other != nil && other != conn && declared.LSP == claim.LSP && c.activatesBackup(other, f)
	}
	contested := func(h dataplane.Hop) bool { return slices.ContainsFunc(c.plane.Claims(h), rival) }
	return backup != nil && c.activatesBackup(conn, f) && !slices.ContainsFunc(backup, func(h dataplane.Hop) bool {
		return f.hits(h) || contested(h) || conn.Bidirectional && contested(dataplane.Hop{Fibre: h.Fibre.Reverse(), Channel: h.Channel})
	})
}

func (c *Checker) dark(conn *connection, route []dataplane.Hop) bool {
	return slices.ContainsFunc(route, func(h dataplane.Hop) bool {
		return c.plane.Cut(h.Fibre) || conn.Bidirectional && c.plane.Cut(h.Fibre.Reverse())
	})
}

// expectSwitch sets a deadline for a switch-over, if an isolated failure has hit a connection whose
// guarantee covers it.
func (c *Checker) expectSwitch(conn *connection, f plant.Fibre, at time.Duration) {
	if conn == nil || !conn.accepted || !conn.Service.Scheme.Protects() {
		return
	}
	window := c.sc.Control.Detection + 2*c.sc.Control.SetupTimeout
	backup, links := c.plane.Backup(conn.Number, conn.To), c.isolatedFailure(at-c.start, window)
	for _, failure := range c.failures(conn) {
		if slices.Equal(failure.links, links) && slices.Contains(links, f.Link()) && c.survives(conn, backup, failure) && !c.dark(conn, backup) {
			conn.hitAt, conn.switchBy = at, at+window
			conn.deadline = conn.switchBy + c.switchingTime(conn, backup)
		}
	}
}

// switchingTime bounds the delays of a switch-over on idle controllers: the news, and then a set-up along the backup.
func (c *Checker) switchingTime(conn *connection, backup []dataplane.Hop) time.Duration {
	km := 0.0
	for _, h := range slices.Concat(c.working(conn), backup, backup) {
		km += c.plant.Links[h.Fibre.Link()].Km
	}
	return time.Duration(km*float64(c.sc.Control.DelayPerKm)) + time.Duration(len(backup)+1)*c.sc.Control.Switching
}

// liftDeadline runs when a link of a connection is repaired, perhaps before anyone has noticed its failure.
func (c *Checker) liftDeadline(conn *connection) {
	if conn != nil && c.lit(conn) {
		conn.deadline = 0
	}
}

// isolatedFailure returns the links that a fault darkens at the given time. It returns nil if another
// fault begins or ends within the window, or may have cost messages or state that is still missed.
func (c *Checker) isolatedFailure(at, window time.Duration) (links []int) {
	rsvp := c.sc.Control.RSVP
	near := func(t time.Duration) bool { return at-window <= t && t <= at+window }
	for _, s := range c.intervals {
		lossy := s.ControlOnly() || s.PoweredOff != nil || c.sc.Control.InFibre
		switch {
		case near(s.From) && s.From <= at && s.Darkens() && links == nil:
			links = linksOf(c.damage.Fibres(&s))
		case near(s.From) || near(s.Until) || s.Drained != nil && s.From < at && at < s.Until || lossy && s.From < at && s.Until > at-rsvp.Lifetime()-rsvp.RecoveryTime:
			return nil
		}
	}
	return links
}

func (c *Checker) noteWork(at time.Duration) {
	c.busyUntil = max(c.busyUntil, at) + c.sc.Control.Processing
	if c.busyUntil-at > c.sc.Control.SetupTimeout/4 {
		c.backloggedAt = c.busyUntil
	}
}

// checkSwitch checks that a connection with a switch-over deadline recovers by its backup, in time and in no other way.
func (c *Checker) checkSwitch(e event.Event) {
	conn := c.connections[e.Connection]
	if conn == nil || e.Node != conn.From {
		return
	}
	switch {
	case conn.switchBy == 0:
	case e.Kind != event.Switched && e.At < conn.switchBy:
		c.Record(e.At, found(notSwitched, "%s did not switch to its backup, which covered the one failure there was", c.name(conn.Number)))
	case conn.deadline != 0 && e.At > conn.deadline && c.backloggedAt < conn.hitAt:
		c.Record(e.At, found(notSwitched, "%s was not on its backup until %.3f s after the one failure there was, though no controller was busy",
			c.name(conn.Number), (e.At-conn.hitAt).Seconds()))
	}
	conn.switchBy = 0
}

// auditBackup checks, at rest, that a head end is right about a backup, and does not go without one that it could have.
func (c *Checker) auditBackup(conn *connection, truth *truth) []Finding {
	_, isDeclared := c.plane.Declared(conn.Number)
	switch backup, shortfall := c.plane.Backup(conn.Number, conn.To), c.shortfall(conn); {
	case isDeclared && (backup == nil || c.dark(conn, backup)):
		return []Finding{found(wrongBelief, "%s believes that %s has a backup, but that is broken", c.plant.Label(conn.From), c.name(conn.Number))}
	case isDeclared && shortfall != "":
		return []Finding{found(unprotected, "%s", shortfall)}
	case !isDeclared && shortfall != "" && truth.protectable(conn):
		return []Finding{found(notProtected, "%s stays without a backup, though there is room for one", c.name(conn.Number))}
	}
	return nil
}
