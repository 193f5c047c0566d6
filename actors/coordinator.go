package actors

import (
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/host/cluster"
	"github.com/roadmlab/roadmlab/internal/host/controlnet"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/eventqueue"
	"github.com/roadmlab/roadmlab/internal/node/machine"
)

// coordinator is the backend of a run whose nodes are in worker processes. It forwards inputs to the
// workers, and merges their events into one stream in causal order.
//
// It keeps a replica of each node, which has no controller but mirrors the real node's switch and
// persistent state. If a worker is lost, the replicas stand in for its nodes, without power, until
// another worker takes them over.
type coordinator struct {
	*live
	deployment cluster.Deployment
	gossip     *cluster.Gossip
	children   *cluster.Children
	refused    map[string]bool // the members already reported as of another version

	// terms holds every term so far, and terms[i].number is i+1.
	terms []*term
	// owners gives the term that hosts each node, or nil while the node's replica stands in for it.
	owners     []*term
	replicas   []*node
	orphans    []*orphanedNodes
	condition  controlnet.Condition
	booted     bool
	heartbeats int

	merged      eventqueue.Queue[func()] // by stamp
	inspections map[int]*pendingInspection
	inspected   int
}

// term is the period in which one worker serves a run, from its joining to its loss. Terms are
// numbered so that packets from an ended term can be fenced off.
type term struct {
	number uint32
	member cluster.Member
	link   *cluster.Link[command, report]
	ready  bool // the worker has sent its first report
	asked  bool // a heartbeat awaits its report
	lost   bool
	// watermark is the stamp up to which all the worker's events have arrived.
	watermark time.Duration
	reached   time.Duration // the emulated time of its last report
	health    health
	nodes     int
	// downUntil is when the worker's nodes may return, if a fault has killed the worker.
	downUntil time.Duration
	// noticedIn is how long the worker had been silent when it was declared lost.
	noticedIn time.Duration
}

func (t *term) working() bool { return !t.lost && t.nodes > 0 }

// pendingInspection is an inspection that some workers have yet to answer.
type pendingInspection struct {
	waiting map[*term]bool
	answers []nodeSnapshot
	done    func([]nodeSnapshot)
}

func newCoordinator(l *live, d cluster.Deployment) *coordinator {
	co := &coordinator{live: l, deployment: d, refused: map[string]bool{}, inspections: map[int]*pendingInspection{}}
	co.owners = make([]*term, len(l.Plant.Nodes))
	for i := range l.Plant.Nodes {
		co.replicas = append(co.replicas, newNode(l.hostConfig, i, l.initialState(i), outputs{emit: func(e event.Event) {
			co.InOrder(func() { co.observe([]event.Event{e}) })
		}}))
	}
	return co
}

func (co *coordinator) send(t *term, c command) {
	if !t.lost {
		c.Clock = co.clock.read()
		t.link.Send(c)
	}
}

func (co *coordinator) broadcast(c command) {
	for _, t := range co.terms {
		co.send(t, c)
	}
}

func (co *coordinator) Inject(node int, in Input) {
	if owner := co.owners[node]; owner != nil {
		co.replicas[node].noteInput(&in)
		co.send(owner, command{Inputs: []nodeInput{{node, in}}})
	} else {
		co.replicas[node].step(&in)
	}
}

func (co *coordinator) InOrder(act func()) { co.merged.Add(co.clock.stamp(), act) }

func (co *coordinator) Kill(node int, down time.Duration) {
	until := co.clock.now() + down
	if owner := co.owners[node]; owner != nil {
		owner.downUntil = max(owner.downUntil, until)
		co.send(owner, command{Die: true})
	}
	for _, o := range co.orphans {
		if slices.Contains(o.nodes, node) {
			o.until = max(o.until, until)
		}
	}
}

func (co *coordinator) startClock() {
	co.booted = true
	co.limitClocks()
}

// limitClocks keeps the clocks within maxLead of the worker that was heard from longest ago, and of
// the time at which orphaned nodes are due back.
func (co *coordinator) limitClocks() {
	known := co.clock.now()
	for _, t := range co.terms {
		if t.working() {
			known = min(known, t.reached)
		}
	}
	for _, o := range co.orphans {
		known = min(known, o.until)
	}
	if co.booted {
		co.clock.raiseLimit(known + co.maxLead())
	}
}

func (co *coordinator) shareControl(c controlnet.Condition) {
	co.condition = c
	co.broadcast(command{Control: &c})
}

func (co *coordinator) measure(on bool) { co.broadcast(command{Measure: on, Rest: !on}) }

// onReport takes in a worker's report. Like the coordinator's other methods, it runs in the host's goroutine.
func (co *coordinator) onReport(t *term, r report) {
	if t.lost {
		return
	}
	if r.Failure != "" {
		co.fail(errors.New(r.Failure))
	}
	co.clock.synchronise(r.Clock)
	t.ready = true
	t.asked = false
	t.watermark = r.Clock.Stamp
	t.reached = r.Clock.Now
	if r.Health != nil {
		t.health = *r.Health
	}
	for _, b := range r.Batches {
		co.merged.Add(b.Stamp, func() { co.onBatch(t, b) })
	}
	co.merge()
}

// merge delivers the events up to the lowest watermark, since no worker can still send an earlier one.
func (co *coordinator) merge() {
	watermark := machine.Never - 1
	for _, t := range co.terms {
		if t.working() {
			watermark = min(watermark, t.watermark)
		}
	}
	for co.merged.Next() <= watermark {
		_, act := co.merged.Pop()
		act()
	}
}

func (co *coordinator) onBatch(t *term, b batch) {
	for _, e := range b.Events {
		co.replicas[e.Node].mirror(e)
	}
	co.observe(b.Events)
	if b.Inspection != 0 {
		co.answered(b.Inspection, t, b.Answers)
	}
}

func (co *coordinator) inspect(databases bool, done func([]nodeSnapshot)) {
	co.inspected++
	number, s := co.inspected, &pendingInspection{waiting: map[*term]bool{nil: true}, done: done}
	co.inspections[number] = s
	for _, t := range co.terms {
		if t.working() {
			s.waiting[t] = true
			co.send(t, command{Inspect: &inspection{number, databases}})
		}
	}
	co.InOrder(func() { co.answered(number, nil, nil) })
}

// answered notes a worker's answers, or that it will give none.
func (co *coordinator) answered(inspection int, t *term, answers []nodeSnapshot) {
	s := co.inspections[inspection]
	if s == nil {
		return
	}
	delete(s.waiting, t)
	s.answers = append(s.answers, answers...)
	if len(s.waiting) > 0 {
		return
	}
	delete(co.inspections, inspection)
	// A node that has no worker, or had none when it was asked, is reported as still recovering.
	var unsettled []nodeSnapshot
	for node := range co.owners {
		a := nodeSnapshot{Node: node}
		a.Snapshot.Recovering = true
		unsettled = append(unsettled, a)
	}
	s.done(slices.Concat(unsettled, slices.DeleteFunc(s.answers, func(a nodeSnapshot) bool { return co.owners[a.Node] == nil })))
}

// stopWaitingFor lets the pending inspections finish without a lost worker's answers.
func (co *coordinator) stopWaitingFor(t *term) {
	for _, inspection := range slices.Sorted(maps.Keys(co.inspections)) {
		co.answered(inspection, t, nil)
	}
}

func (co *coordinator) checkHealth() (*health, []result.Worker) {
	var sum health
	var workers []result.Worker
	for _, t := range co.terms {
		sum.merge(&t.health)
		if t.ready {
			m := t.member
			workers = append(workers, result.Worker{
				Name: m.Name, Host: m.Host, PID: m.PID, Nodes: t.nodes, Lost: t.lost, DetectionS: t.noticedIn.Seconds(),
			})
		}
	}
	return &sum, workers
}
