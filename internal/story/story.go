// Package story tells what happened to connections, a line for each message,
// decision and fault. It reads messages from their bytes, as a receiver does.
package story

import (
	"fmt"
	"strings"

	"github.com/roadmlab/roadmlab/internal/traffic"

	"github.com/roadmlab/roadmlab/internal/event"
	"github.com/roadmlab/roadmlab/internal/plant"
	"github.com/roadmlab/roadmlab/internal/result"
	"github.com/roadmlab/roadmlab/internal/scenario"
	"github.com/roadmlab/roadmlab/internal/wire/ipv4"
)

// Teller turns events into lines.
type Teller struct {
	sc    *scenario.Scenario
	plant *plant.Plant
	names []string
	only  uint32
	// Switches adds a line for each change to a switch.
	Switches bool
	// Upkeep adds the Ack, Srefresh and Bundle messages, which belong to no one connection.
	Upkeep bool
}

// New returns a teller of one connection's story, or of every one's if only is 0.
func New(sc *scenario.Scenario, only uint32) *Teller {
	t := &Teller{sc: sc, plant: plant.New(sc.Network), only: only}
	uses := map[string]int{}
	for _, n := range sc.Network.Nodes {
		uses[n.Name]++
	}
	for i, n := range sc.Network.Nodes {
		if uses[n.Name] > 1 {
			n.Name = sc.Network.Label(i)
		}
		t.names = append(t.names, n.Name)
	}
	return t
}

// Tell returns the lines for an event: none if it is no part of the story.
func (t *Teller) Tell(e event.Event) []string {
	who, what := t.describe(e)
	for i, text := range what {
		what[i] = fmt.Sprintf("%10.3f  %-7s %s", result.Milliseconds(e.At), who, text)
	}
	return what
}

func (t *Teller) describe(e event.Event) (who string, what []string) {
	who = t.names[e.Node]
	switch e.Kind {
	case event.Fault:
		return "!", []string{e.Text}
	case event.End:
		return "!", []string{e.Kind.String()}
	case event.Sent:
		h, payload, err := ipv4.Parse(e.Datagram)
		if err != nil {
			return "", nil
		}
		return who + " > " + t.name(h.Dst), t.message(e, h, payload)
	}
	text := e.Kind.String()
	switch {
	case e.Connection == 0 && e.Port != 0:
		text += " from " + t.name(t.plant.Interfaces[e.Node][e.Port-1].Peer)
	case e.Connection == 0:
	case !t.concerns(e.Connection):
		return "", nil
	case e.Kind == event.Connected || e.Kind == event.Disconnected:
		if !t.Switches {
			return "", nil
		}
		x := e.CrossConnect
		text = fmt.Sprintf("%s %s %s to %s", t.connection(e.Connection), text, t.endpoint(e.Node, x.In), t.endpoint(e.Node, x.Out))
	default:
		text = t.connection(e.Connection) + " " + text
	}
	if e.Cause != "" {
		text += " (" + strings.ReplaceAll(string(e.Cause), "_", " ") + ")"
	}
	return who, []string{text}
}

func (t *Teller) concerns(connection uint32) bool { return t.only == 0 || t.only == connection }

func (t *Teller) connection(number uint32) string { return traffic.Name(t.sc, number) }

func (t *Teller) name(addr ipv4.Addr) string {
	if node, ok := t.plant.NodeAt(addr); ok {
		return t.names[node]
	}
	return addr.String()
}
