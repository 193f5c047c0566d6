package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/network/maplayout"
	"github.com/roadmlab/roadmlab/internal/render/explain"
)

const (
	maxLadders = 4
	maxRungs   = 80
)

// Ladders records, in bounded space, the steps of a run's first few named connections, for their ladder diagrams.
type Ladders struct {
	explainer *explain.Explainer
	histories []history
	ended     bool
}

type history struct {
	steps   []explain.Step
	omitted int
	// fault is the latest fault. It is added to the steps only if the connection then fails.
	fault *explain.Step
	// lastMessage holds the last message of each kind over each hop.
	lastMessage map[hop]string
}

type hop struct {
	from, to int
	label    string
}

// NewLadders returns an empty record, for Watch to fill.
func NewLadders(sc *scenario.Scenario) *Ladders {
	s := &Ladders{explainer: explain.New(sc, 0), histories: make([]history, min(len(sc.Connections), maxLadders))}
	s.explainer.Concerns = func(connection uint32) bool { return connection >= 1 && int(connection) <= len(s.histories) }
	for i := range s.histories {
		s.histories[i].lastMessage = map[hop]string{}
	}
	return s
}

// Watch records an event. It must be given every event of the run.
func (s *Ladders) Watch(e event.Event) {
	s.ended = s.ended || e.Kind == event.End
	if s.ended || len(s.histories) == 0 {
		return
	}
	for _, step := range s.explainer.Steps(e) {
		switch {
		case e.Kind == event.Fault:
			for i := range s.histories {
				s.histories[i].fault = &step
			}
		case step.Connection != 0:
			s.histories[step.Connection-1].add(step)
		}
	}
}

func (t *history) add(step explain.Step) {
	if key := (hop{step.From, step.To, step.Label}); step.Label == "Path" || step.Label == "Resv" {
		if t.lastMessage[key] == step.Detail { // a refresh or a retransmission
			return
		}
		t.lastMessage[key] = step.Detail
	}
	if len(t.steps) >= maxRungs {
		t.omitted++
		return
	}
	if t.fault != nil && (step.Label == "Notify" || step.Label == event.Failed.String()) {
		at := slices.IndexFunc(append(t.steps, step), func(s explain.Step) bool { return s.AtMs >= t.fault.AtMs })
		t.steps, t.fault = slices.Insert(t.steps, max(at, 0), *t.fault), nil
	}
	t.steps = append(t.steps, step)
}

// ladder is a message sequence chart: a lifeline for each node, and a rung for each step.
type ladder struct {
	Width, Height, Band float64
	Lifelines           []label
	Rungs               []rung
}

type rung struct {
	label
	Time, Detail  string
	Arrow, Colour string
	Fault         bool
}

var messageColours = map[string]string{"Path": blue, "Resv": green, "PathErr": vermillion, "ResvErr": vermillion, "Notify": vermillion}

func (s *Ladders) blocks(sc *scenario.Scenario) (blocks []block) {
	for i, t := range s.histories {
		if len(t.steps) == 0 {
			continue
		}
		c := sc.Connections[i]
		b := block{Title: fmt.Sprintf("%s, from %s to %s", c.ID, sc.Network.Label(c.From), sc.Network.Label(c.To)), Wide: true, Ladder: s.ladder(t.steps)}
		if t.omitted > 0 {
			b.Note = fmt.Sprintf("It goes on for %s, which run --explain tells.", textfmt.Count(t.omitted, "more step"))
		}
		blocks = append(blocks, b)
	}
	return blocks
}

// lifelines orders the nodes as Path messages reach them, and then the rest.
func lifelines(steps []explain.Step) (nodes []int) {
	paths := slices.DeleteFunc(slices.Clone(steps), func(s explain.Step) bool { return s.Label != "Path" })
	for _, step := range append(paths, steps...) {
		for _, node := range []int{step.From, step.To} {
			if node != explain.Nowhere && !slices.Contains(nodes, node) {
				nodes = append(nodes, node)
			}
		}
	}
	return nodes
}

func (s *Ladders) ladder(steps []explain.Step) *ladder {
	const gutter, top, pitch, letter = 70, 60, 17, 6.5
	nodes := lifelines(steps)
	column := min(max(980/float64(len(nodes)), 52), 150)
	l := &ladder{Band: column*float64(len(nodes)) + 40, Height: float64(top + pitch*len(steps))}
	l.Width = gutter + l.Band
	x := func(node int) float64 { return gutter + column*(float64(slices.Index(nodes, node))+0.5) }
	for i, node := range nodes {
		// Names alternate between two rows, which doubles their room.
		l.Lifelines = append(l.Lifelines, label{maplayout.Point{X: x(node), Y: float64(38 - i%2*15)}, clip(s.explainer.NodeName(node), int(1.8*column/letter))})
	}
	for i, step := range steps {
		from, to, y := x(step.From), x(step.To), float64(top+pitch*i)
		r := rung{label: label{maplayout.Point{X: (from + to) / 2, Y: y}, step.Label}, Time: fmt.Sprintf("%.1f", step.AtMs), Detail: step.Detail}
		switch {
		case step.From == explain.Nowhere:
			r.Fault, r.Text = true, clip(step.Detail, int(l.Band/letter))
		case from != to:
			r.Arrow = fmt.Sprintf("M%.0f %.0fH%.0fl%.0f -2.5v5L%.0[3]f %.0[2]f", from, y, to, math.Copysign(7, from-to))
			r.Colour = cmp.Or(messageColours[step.Label], slate)
		}
		l.Rungs = append(l.Rungs, r)
	}
	return l
}
