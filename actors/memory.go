package actors

import (
	"maps"
	"slices"

	"github.com/roadmlab/roadmlab/internal/control/event"
)

// memory is what a node keeps even through a loss of power: its configuration,
// and what its ports can see for themselves. It is all that moves with a node
// from one worker to another.
type memory struct {
	Lives         int    // how often it has booted
	Dark, Drained []bool // by port, less 1
	Requests      map[uint32]request
	// Converged says that it has reported so, which it does only once.
	Converged bool
}

// request is an order for a connection from this node.
type request struct {
	Input              Input
	Accepted, Unwanted bool
}

func (b *blueprint) blankMemory(node int) memory {
	ports := len(b.Plant.Interfaces[node])
	return memory{Dark: make([]bool, ports), Drained: make([]bool, ports)}
}

func (m *memory) noteInput(in *Input) {
	switch in.Kind {
	case Boot:
		m.Lives++
	case LightLost, LightBack:
		m.Dark[in.Port-1] = in.Kind == LightLost
	case Drain, Undrain:
		m.Drained[in.Port-1] = in.Kind == Drain
	case Connect:
		if m.Requests == nil {
			m.Requests = map[uint32]request{}
		}
		m.Requests[in.Connection] = request{Input: *in}
	case Release:
		m.amend(in.Connection, func(r *request) { r.Unwanted = true })
	}
}

func (m *memory) noteEvent(e event.Event) {
	switch e.Kind {
	case event.Converged:
		m.Converged = true
	case event.Established:
		m.amend(e.Connection, func(r *request) { r.Accepted = true })
	case event.Blocked, event.Released:
		delete(m.Requests, e.Connection)
	}
}

func (m *memory) amend(connection uint32, change func(*request)) {
	if r, ok := m.Requests[connection]; ok {
		change(&r)
		m.Requests[connection] = r
	}
}

// requests lists them by connection.
func (m *memory) requests() []request {
	var requests []request
	for _, connection := range slices.Sorted(maps.Keys(m.Requests)) {
		requests = append(requests, m.Requests[connection])
	}
	return requests
}
