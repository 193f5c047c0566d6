// Package fabric is a node's optical switch. It is separate from the controller, so its cross-connects outlast
// a controller's crash, and it checks none of the commands that it is given.
package fabric

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// Endpoint is a channel on a port, or the add or drop side of a client.
type Endpoint struct {
	Port    machine.Port
	Channel spectrum.Channel
}

// Client returns the endpoint where a connection's light is added and dropped.
// Port 0 has a channel for each connection.
func Client(connection uint32) Endpoint { return Endpoint{Channel: spectrum.Channel(connection)} }

// IsClient reports whether the endpoint adds or drops.
func (e Endpoint) IsClient() bool { return e.Port == 0 }

func (e Endpoint) String() string {
	if e.IsClient() {
		return fmt.Sprintf("client %d", e.Channel)
	}
	return fmt.Sprintf("port %d channel %d", e.Port, e.Channel)
}

// CrossConnect sends the light that arrives at In on through Out. An output
// has one input, but an input may be bridged to several outputs.
type CrossConnect struct {
	In, Out Endpoint
	// Connection labels the entry, as a circuit name does in a real switch.
	Connection uint32
	// Regenerated says that the light passes a regenerator, which serves both directions.
	Regenerated bool
	// Generation is that of the LSP which the entry was set for. It is part of the
	// entry's label, so that a controller which has restarted can tell the newer of two.
	Generation Generation
}

// Generation orders the LSPs of a connection: by the head end's LSP ID, then by an entry border's.
type Generation struct {
	EndToEnd uint16
	// Segment is 0 for the first route across a domain.
	Segment uint16
}

// After reports whether g is the newer, allowing for IDs that wrap round (RFC 1982).
func (g Generation) After(h Generation) bool {
	if g.EndToEnd != h.EndToEnd {
		return int16(g.EndToEnd-h.EndToEnd) > 0
	}
	return g.Segment != 0 && (h.Segment == 0 || int16(g.Segment-h.Segment) > 0)
}

// Switch is a table of cross-connects.
type Switch struct {
	table   map[Endpoint]CrossConnect // by output
	changed func(x CrossConnect, connected bool)
	// Relabelled, unless nil, is told when an entry changes in nothing but its generation.
	Relabelled func(x CrossConnect)
}

// New returns an empty switch that reports each change.
func New(changed func(x CrossConnect, connected bool)) *Switch {
	return &Switch{table: map[Endpoint]CrossConnect{}, changed: changed}
}

// Connect sets a cross-connect. If its output had another input, the new one replaces it with no disconnection
// between.
func (s *Switch) Connect(x CrossConnect) {
	old, exists := s.table[x.Out]
	s.table[x.Out] = x
	relabelled := old
	relabelled.Generation = x.Generation
	switch {
	case !exists || relabelled != x:
		s.changed(x, true)
	case old != x && s.Relabelled != nil:
		s.Relabelled(x)
	}
}

// Disconnect removes the cross-connect to an output, if there is one.
func (s *Switch) Disconnect(out Endpoint) {
	if x, ok := s.table[out]; ok {
		delete(s.table, out)
		s.changed(x, false)
	}
}

// Clear removes every cross-connect.
func (s *Switch) Clear() {
	for _, x := range s.Table() {
		s.Disconnect(x.Out)
	}
}

// Table lists the cross-connects by output.
func (s *Switch) Table() []CrossConnect {
	return slices.SortedFunc(maps.Values(s.table), func(a, b CrossConnect) int {
		return cmp.Or(cmp.Compare(a.Out.Port, b.Out.Port), cmp.Compare(a.Out.Channel, b.Out.Channel))
	})
}
