package lab

import (
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/roadmlab/roadmlab/faults"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
	"github.com/roadmlab/roadmlab/internal/render/explain"
	"github.com/roadmlab/roadmlab/topology"
)

// These limits bound what a lab keeps, however long it runs.
const (
	// keptEnded bounds the ended connections, and separately the ended faults.
	keptEnded  = 10_000
	keptEvents = 10_000
	// keptPackets bounds the packets kept for captures that have fallen behind.
	keptPackets = 1 << 16
)

// session is what has been done to a lab. The scenario's connections and faults
// go through it just as a user's do, so either can be undone and both are saved.
type session struct {
	*runner.Controls // nil until time 0
	sc               *scenario.Scenario
	nodes            *topology.Index
	explainer        *explain.Explainer

	byNumber map[uint32]*connection
	// byID also holds the scenario's connections that are yet to come.
	byID     map[string]*connection
	numbered uint32
	ended    []*connection // oldest first
	faults   []*fault      // in order of time
	// keep bounds the ended connections, and the faults, that are remembered. forgotten counts those that were
	// dropped.
	keep, forgotten int

	// Any goroutine may use these. There is a feed without messages, so that they cannot crowd out other events.
	events, eventsAndMessages feed[Event]
	packets                   feed[packet]
	captures                  atomic.Int32
}

func newSession(sc *scenario.Scenario) *session {
	s := &session{
		sc: sc, nodes: sc.Network.Index(), explainer: explain.New(sc, 0), keep: keptEnded,
		byNumber: map[uint32]*connection{}, byID: map[string]*connection{},
	}
	s.events.size = keptEvents
	s.eventsAndMessages.size = keptEvents
	s.packets.size = keptPackets
	s.explainer.Name = s.name
	s.explainer.Concerns = func(number uint32) bool { return s.byNumber[number] != nil }
	return s
}

// open schedules the scenario's own faults and connections.
func (s *session) open(b *runner.Controls) {
	s.Controls = b
	b.Checker.Rename(s.name)
	for _, f := range slices.Concat(s.sc.Faults, faults.Draw(s.sc)) {
		if f.Kind == scenario.Flap && f.For == 0 {
			// Such a flap lasts until the end of the run, and a lab has no end.
			f.For = s.sc.Duration - f.At
			if f.For == 0 {
				continue
			}
		}
		b.At(f.At, func() { s.inject(f) })
	}
	for _, planned := range s.sc.Connections {
		c := &connection{Connection: planned}
		s.byID[c.ID] = c
		b.At(c.At, func() { s.offer(c) })
		c.RerouteAt = nil // The method move adds each time back when it comes.
		for _, at := range planned.RerouteAt {
			b.At(at, func() { s.move(c) })
		}
	}
}

func (s *session) name(number uint32) string {
	if request, k := traffic.Owner(number); k > 0 {
		return traffic.MemberName(s.name(request), k)
	}
	if c := s.byNumber[number]; c != nil {
		return c.ID
	}
	if number < runner.FirstOfTraffic {
		return fmt.Sprint("forgotten connection ", number)
	}
	return fmt.Sprint("request ", number-runner.FirstOfTraffic)
}

func (s *session) label(node int) string { return s.sc.Network.Label(node) }

// watch is given every event, after the metrics have counted it.
func (s *session) watch(e event.Event) {
	if s.Controls == nil {
		return
	}
	if e.Kind == event.Sent && s.captures.Load() > 0 {
		s.packets.publish(packet{e.At, e.Datagram})
	}
	for _, line := range s.explainer.Lines(e) {
		out := s.apiEvent(e, line)
		s.eventsAndMessages.publish(out)
		if e.Kind != event.Sent {
			s.events.publish(out)
		}
	}
	if c := s.byNumber[e.Connection]; c != nil {
		s.follow(c, e.Kind)
		c.followMove(e)
	}
}

// kinds holds the API's names for events. Any event not listed is called "other".
var kinds = map[event.Kind]string{
	event.Sent: "message", event.Fault: "fault", event.End: "end",
	event.Alarm: "light_lost", event.AlarmCleared: "light_back",
	event.NeighbourLost: "neighbour_lost", event.NeighbourBack: "neighbour_back", event.NeighbourRestarted: "neighbour_restarted",
	event.Requested: "requested", event.Established: "established", event.Blocked: "blocked", event.Released: "released",
	event.Crankback: "crankback", event.Failed: "failed", event.Restored: "restored", event.Stranded: "stranded",
	event.Reverted: "reverted", event.Recovered: "recovered",
	event.Rerouted: "rerouted", event.Stayed: "not_rerouted", event.Suspended: "interrupted",
}

func (s *session) apiEvent(e event.Event, line explain.Line) Event {
	out := Event{TimeS: e.At.Seconds(), Kind: kinds[e.Kind], Text: line.Text}
	if out.Kind == "" {
		out.Kind = "other"
	}
	if e.Kind != event.Fault && e.Kind != event.End {
		out.Node = s.label(e.Node)
	}
	if e.Kind == event.Sent {
		out.To = s.label(line.To)
	}
	if line.Connection != 0 {
		out.Connection = s.name(line.Connection)
	}
	return out
}
