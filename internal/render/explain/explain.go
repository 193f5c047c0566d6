// Package explain describes what happened to connections, with a line for each message, decision and fault. It decodes
// messages from their bytes, as a receiver does.
package explain

import (
	"fmt"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
)

// Explainer turns events into lines.
type Explainer struct {
	plant *plant.Plant
	names []string
	// Concerns selects the connections to explain, and Name gives each one's name.
	Concerns func(connection uint32) bool
	Name     func(connection uint32) string
	// Switches adds a line for each change to a switch.
	Switches bool
	// RefreshReduction adds the Ack, Srefresh and Bundle messages, which belong to no one connection.
	RefreshReduction bool
}

// Line describes one message, decision or fault.
type Line struct {
	Connection uint32 // the connection concerned, or 0
	To         int    // the node that a message goes to
	Text       string
}

// New returns an Explainer for one connection, or for all if only is 0.
func New(sc *scenario.Scenario, only uint32) *Explainer {
	ex := &Explainer{
		plant:    plant.New(sc.Network),
		Concerns: func(connection uint32) bool { return only == 0 || only == connection },
		Name:     func(connection uint32) string { return traffic.Name(sc, connection) },
	}
	uses := map[string]int{}
	for _, n := range sc.Network.Nodes {
		uses[n.Name]++
	}
	for i, n := range sc.Network.Nodes {
		if uses[n.Name] > 1 {
			n.Name = sc.Network.Label(i)
		}
		ex.names = append(ex.names, n.Name)
	}
	return ex
}

// Text returns the lines for an event as text, each with its time and place.
func (ex *Explainer) Text(e event.Event) []string {
	var texts []string
	for _, line := range ex.Lines(e) {
		who := ex.names[e.Node]
		switch e.Kind {
		case event.Fault, event.End:
			who = "!"
		case event.Sent:
			who += " > " + ex.names[line.To]
		}
		texts = append(texts, fmt.Sprintf("%10.3f  %-7s %s", result.Milliseconds(e.At), who, line.Text))
	}
	return texts
}

// Lines returns the lines for an event, or none if it concerns no selected connection.
func (ex *Explainer) Lines(e event.Event) []Line {
	switch e.Kind {
	case event.Fault:
		return []Line{{Text: e.Text}}
	case event.Sent:
		return ex.message(e)
	}
	text := e.Kind.String()
	switch {
	case e.Connection == 0 && e.Port != 0:
		text += " from " + ex.name(ex.plant.Interfaces[e.Node][e.Port-1].Peer)
	case e.Connection == 0:
	case !ex.concerns(e.Connection):
		return nil
	case e.Kind == event.Connected || e.Kind == event.Disconnected:
		if !ex.Switches {
			return nil
		}
		x := e.CrossConnect
		text = fmt.Sprintf("%s %s %s to %s", ex.Name(e.Connection), text, ex.endpoint(e.Node, x.In), ex.endpoint(e.Node, x.Out))
	default:
		text = ex.Name(e.Connection) + " " + text
	}
	if e.Cause != "" {
		text += " (" + strings.ReplaceAll(string(e.Cause), "_", " ") + ")"
	}
	if e.Motive != "" && e.Kind != event.Reverted {
		text += " (" + string(e.Motive) + ")"
	}
	request, _ := traffic.Owner(e.Connection)
	return []Line{{Connection: request, Text: text}}
}

func (ex *Explainer) concerns(member uint32) bool {
	request, _ := traffic.Owner(member)
	return ex.Concerns(request)
}

func (ex *Explainer) name(addr ipv4.Addr) string {
	if node, ok := ex.plant.NodeAt(addr); ok {
		return ex.names[node]
	}
	return addr.String()
}
