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

// foreman is the staff of a run whose nodes are in worker processes. It passes
// inputs on, and merges the workers' events into one stream in causal order.
//
// It follows each node with an understudy: a node without a controller, whose
// switch and memory mirror the real one's. If the worker is lost, the
// understudy plays the node, without power, until another worker takes it on.
type foreman struct {
	*live
	deployment cluster.Deployment
	gossip     *cluster.Gossip
	children   *cluster.Children
	refused    map[string]bool // the members already reported as of another version

	terms        []*term // every one so far: terms[i].number is i+1
	homes        []*term // by node; nil while its understudy plays it
	understudies []*node
	vacancies    []*vacancy
	condition    controlnet.Condition
	booted       bool
	beats        int

	merged      eventqueue.Queue[func()] // by stamp
	inspections map[int]*survey
	inspected   int
}

// term is one worker's service in the run, from its hiring to its loss.
type term struct {
	number uint32
	member cluster.Member
	link   *cluster.Link[command, report]
	ready  bool // it has reported
	asked  bool // for a report, since its last
	lost   bool
	// frontier is the stamp up to which all its events have come.
	frontier time.Duration
	reached  time.Duration // the emulated time of its last report
	health   health
	nodes    int
	// downUntil is when its nodes may return, if a fault has killed it.
	downUntil time.Duration
	noticedIn time.Duration
}

func (t *term) working() bool { return !t.lost && t.nodes > 0 }

// survey is an inspection that some workers have yet to answer.
type survey struct {
	waiting map[*term]bool
	answers []answer
	done    func([]answer)
}

func newForeman(l *live, d cluster.Deployment) *foreman {
	f := &foreman{live: l, deployment: d, refused: map[string]bool{}, inspections: map[int]*survey{}}
	f.homes = make([]*term, len(l.Plant.Nodes))
	for i := range l.Plant.Nodes {
		f.understudies = append(f.understudies, newNode(l.blueprint, i, l.blankMemory(i), outlet{emit: func(e event.Event) {
			f.InOrder(func() { f.observe([]event.Event{e}) })
		}}))
	}
	return f
}

func (f *foreman) tell(t *term, c command) {
	if !t.lost {
		c.Clock = f.clock.read()
		t.link.Send(c)
	}
}

func (f *foreman) tellAll(c command) {
	for _, t := range f.terms {
		f.tell(t, c)
	}
}

func (f *foreman) Inject(node int, in Input) {
	if home := f.homes[node]; home != nil {
		f.understudies[node].noteInput(&in)
		f.tell(home, command{Inputs: []order{{node, in}}})
	} else {
		f.understudies[node].step(&in)
	}
}

func (f *foreman) InOrder(act func()) { f.merged.Add(f.clock.stamp(), act) }

func (f *foreman) Kill(node int, down time.Duration) {
	until := f.clock.now() + down
	if home := f.homes[node]; home != nil {
		home.downUntil = max(home.downUntil, until)
		f.tell(home, command{Die: true})
	}
	for _, v := range f.vacancies {
		if slices.Contains(v.nodes, node) {
			v.until = max(v.until, until)
		}
	}
}

func (f *foreman) startClock() {
	f.booted = true
	f.pace()
}

// pace keeps the clocks within the leeway of the worker that was heard from
// longest ago, and of the time when nodes without one were due back.
func (f *foreman) pace() {
	known := f.clock.now()
	for _, t := range f.terms {
		if t.working() {
			known = min(known, t.reached)
		}
	}
	for _, v := range f.vacancies {
		known = min(known, v.until)
	}
	if f.booted {
		f.clock.allow(known + f.leeway())
	}
}

func (f *foreman) shareControl(c controlnet.Condition) {
	f.condition = c
	f.tellAll(command{Control: &c})
}

func (f *foreman) measure(on bool) { f.tellAll(command{Measure: on, Rest: !on}) }

// onReport runs in the host's goroutine, like all else here.
func (f *foreman) onReport(t *term, r report) {
	if t.lost {
		return
	}
	if r.Failure != "" {
		f.fail(errors.New(r.Failure))
	}
	f.clock.hear(r.Clock)
	t.ready, t.asked, t.frontier, t.reached = true, false, r.Clock.Stamp, r.Clock.Now
	if r.Health != nil {
		t.health = *r.Health
	}
	for _, b := range r.Batches {
		f.merged.Add(b.Stamp, func() { f.onBatch(t, b) })
	}
	f.merge()
}

// merge passes on all that no working node can still have anything to say before.
func (f *foreman) merge() {
	frontier := machine.Never - 1
	for _, t := range f.terms {
		if t.working() {
			frontier = min(frontier, t.frontier)
		}
	}
	for f.merged.Next() <= frontier {
		_, act := f.merged.Pop()
		act()
	}
}

func (f *foreman) onBatch(t *term, b batch) {
	for _, e := range b.Events {
		f.understudies[e.Node].mirror(e)
	}
	f.observe(b.Events)
	if b.Inspection != 0 {
		f.answered(b.Inspection, t, b.Answers)
	}
}

func (f *foreman) inspect(databases bool, done func([]answer)) {
	f.inspected++
	number, s := f.inspected, &survey{waiting: map[*term]bool{nil: true}, done: done}
	f.inspections[number] = s
	for _, t := range f.terms {
		if t.working() {
			s.waiting[t] = true
			f.tell(t, command{Inspect: &inspection{number, databases}})
		}
	}
	f.InOrder(func() { f.answered(number, nil, nil) })
}

// answered notes a worker's answers, or that it will give none.
func (f *foreman) answered(inspection int, t *term, answers []answer) {
	s := f.inspections[inspection]
	if s == nil {
		return
	}
	delete(s.waiting, t)
	s.answers = append(s.answers, answers...)
	if len(s.waiting) > 0 {
		return
	}
	delete(f.inspections, inspection)
	// A node that is between workers, or was when it was asked, has yet to come to rest.
	var unsettled []answer
	for node := range f.homes {
		a := answer{Node: node}
		a.Snapshot.Recovering = true
		unsettled = append(unsettled, a)
	}
	s.done(slices.Concat(unsettled, slices.DeleteFunc(s.answers, func(a answer) bool { return f.homes[a.Node] == nil })))
}

func (f *foreman) excuse(t *term) {
	for _, inspection := range slices.Sorted(maps.Keys(f.inspections)) {
		f.answered(inspection, t, nil)
	}
}

func (f *foreman) checkHealth() (*health, []result.Worker) {
	var sum health
	var workers []result.Worker
	for _, t := range f.terms {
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
