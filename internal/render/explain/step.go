package explain

import (
	"strings"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

// Nowhere is the node of a step that belongs to none, such as a fault.
const Nowhere = -1

// Step is a line in the form that a ladder diagram needs.
type Step struct {
	Connection uint32  `json:"connection"` // the connection concerned, or 0
	AtMs       float64 `json:"at_ms"`
	// From and To index the network's nodes. They differ only for a message.
	From int `json:"from"`
	To   int `json:"to"`
	// Label is a word or two, such as "Path" or "restored", and Detail the whole line.
	Label  string `json:"label"`
	Detail string `json:"detail"`
}

// Steps returns the steps for an event, or none if it concerns no selected connection.
func (ex *Explainer) Steps(e event.Event) []Step {
	if e.Kind.Measurement() {
		return nil
	}
	var steps []Step
	for _, line := range ex.Lines(e) {
		step := Step{line.Connection, result.Milliseconds(e.At), e.Node, e.Node, e.Kind.String(), line.Text}
		switch e.Kind {
		case event.Fault, event.End:
			step.From, step.To = Nowhere, Nowhere
		case event.Sent:
			kind, _, _ := strings.Cut(strings.TrimPrefix(line.Text, "PCEP "), " ")
			step.To, step.Label = line.To, strings.TrimSuffix(kind, ":")
		}
		steps = append(steps, step)
	}
	return steps
}

// NodeName returns a node's name as the lines give it: with its domain only where that is needed.
func (ex *Explainer) NodeName(node int) string { return ex.names[node] }
