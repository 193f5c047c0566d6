package faults

import (
	"fmt"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/routing"
)

// maxViolations bounds a result: one fault tends to break an invariant many times over.
const maxViolations = 100

// The invariants, as a result names them. docs/reference/invariants.md states each.
const (
	// These hold at every step.
	doubleBooked  = "double_booked"
	misdelivered  = "misdelivered"
	discontinuous = "discontinuous"
	outOfReach    = "out_of_reach"
	overdrawn     = "overdrawn"
	disclosed     = "disclosed"
	interrupted   = "interrupted"
	unprotected   = "unprotected"
	notSwitched   = "not_switched"
	// These hold once the faults have stopped and the timers have run.
	staleDatabase = "stale_database"
	wrongBelief   = "wrong_belief"
	notRestored   = "not_restored"
	notProtected  = "not_protected"
	leftReserved  = "left_reserved"
)

// Checker judges a run from outside the nodes, by its switches and its packets. All times are the host's.
type Checker struct {
	sc     *scenario.Scenario
	plant  *plant.Plant
	plane  *dataplane.Plane
	damage *Damage

	start time.Duration
	// connections holds the connections that are neither blocked nor released.
	connections map[uint32]*connection
	// interdomainEnds marks the nodes that have been an end of a request between domains.
	interdomainEnds []bool
	hitless
	guarantees
	// equipped holds, by node and on the translucent layer, the cross-connects that take a regenerator or a transponder.
	equipped   []map[fabric.Endpoint]fabric.CrossConnect
	name       func(connection uint32) string
	violations []result.Violation
}

// connection is one member of a request, under its own number.
type connection struct {
	traffic.Request
	accepted bool
	// restoringNodes are the head end and borders that are restoring the connection after a real failure.
	restoringNodes []int
	// graceUntil is the time until which an interruption is excused, because a route that the connection
	// was about to move to has failed.
	graceUntil time.Duration
	// failedLSPs holds the LSPs on which a link has failed since the connection was last restored.
	failedLSPs []fabric.Generation
	// hitAt is when a failure came that the backup covers. Until switchBy no other fault comes, so nothing but the backup
	// may mend the connection, and by the deadline it must have. The last two are 0 if no switch-over is due.
	hitAt, switchBy, deadline time.Duration
}

// NewChecker returns a checker that reads the given plane and damage.
func NewChecker(sc *scenario.Scenario, p *plant.Plant, plane *dataplane.Plane, damage *Damage) *Checker {
	return &Checker{
		sc: sc, plant: p, plane: plane, damage: damage,
		connections:     map[uint32]*connection{},
		equipped:        make([]map[fabric.Endpoint]fabric.CrossConnect, len(p.Nodes)),
		interdomainEnds: make([]bool, len(p.Nodes)),
		hitless:         hitless{repairedAt: make([]time.Duration, len(p.Links))},
		guarantees:      newGuarantees(sc, p),
		name:            func(connection uint32) string { return traffic.Name(sc, connection) },
		violations:      []result.Violation{},
	}
}

// Start tells the checker the host's time at time 0, and the scheduled faults. Call it again if they change.
func (c *Checker) Start(at time.Duration, intervals []Interval) {
	c.start, c.intervals, c.outages = at, intervals, longOutages(c.sc, intervals)
}

// Rename gives the names of connections that the scenario does not list.
func (c *Checker) Rename(name func(connection uint32) string) { c.name = name }

// Offer notes a request, as its head end is given it.
func (c *Checker) Offer(r traffic.Request) {
	for number := range r.Members() {
		c.connections[number] = &connection{Request: r}
		c.connections[number].Number = number
	}
	if c.plant.Nodes[r.From].Domain != c.plant.Nodes[r.To].Domain {
		c.interdomainEnds[r.From], c.interdomainEnds[r.To] = true, true
	}
}

// Observe checks an event and applies it to the data plane. The checker makes the change itself
// because some invariants compare the plane before and after it. Any other reader of the plane must
// therefore be given the event after the checker.
func (c *Checker) Observe(e event.Event) {
	switch e.Kind {
	case event.Sent:
		c.checkPacket(e)
	case event.Connected:
		c.checkBooking(e)
		c.noteUndetectedFailure(e)
		c.withoutInterruption(e, func() { c.plane.Connect(e.Node, e.CrossConnect) })
		c.checkContinuity(e)
		c.checkDelivery(e)
		c.checkOptics(e)
	case event.Relabelled:
		c.plane.Connect(e.Node, e.CrossConnect)
	case event.Disconnected:
		c.withoutInterruption(e, func() { c.plane.Disconnect(e.Node, e.CrossConnect.Out) })
		delete(c.equipped[e.Node], e.CrossConnect.Out)
	case event.Blocked, event.Released:
		for _, conn := range c.members(e.Connection) {
			delete(c.connections, conn.Number)
			c.plane.WithdrawBackup(conn.Number)
		}
	case event.Established:
		for _, conn := range c.members(e.Connection) {
			conn.accepted = true
			c.checkGuarantee(conn, e.At)
		}
	case event.Failed, event.Suspended, event.Restored:
		if conn := c.connections[e.Connection]; conn != nil {
			c.followRestoration(conn, e)
		}
	}
	c.followBackups(e)
}

func (c *Checker) members(request uint32) (members []*connection) {
	if first := c.connections[request]; first != nil {
		for number := range first.Members() {
			members = append(members, c.connections[number])
		}
	}
	return members
}

// Violations returns the first violations found.
func (c *Checker) Violations() []result.Violation { return c.violations }

// Finding is a broken invariant.
type Finding struct{ invariant, detail string }

func (f Finding) String() string { return f.detail }

func found(invariant, format string, args ...any) Finding {
	return Finding{invariant, fmt.Sprintf(format, args...)}
}

// Record enters findings in the result.
func (c *Checker) Record(at time.Duration, findings ...Finding) {
	for _, f := range findings[:min(len(findings), maxViolations-len(c.violations))] {
		c.violations = append(c.violations, result.Violation{Invariant: f.invariant, AtS: (at - c.start).Seconds(), Detail: f.detail})
	}
}

// Truth returns what should be advertised of a fibre.
func (c *Checker) Truth(f plant.Fibre) routing.Link { return c.newTruth().link(f) }
