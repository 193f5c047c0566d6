package actors

import (
	"maps"
	"slices"

	"github.com/roadmlab/roadmlab/internal/control/event"
)

// persistentState is what a node keeps even through a loss of power: its configuration, and what its
// ports can see for themselves. It is all that moves with a node from one worker to another.
type persistentState struct {
	// Lives counts the node's boots.
	Lives         int
	Dark, Drained []bool // indexed by port minus 1
	Requests      map[uint32]request
	// Converged is set once the node has reported convergence, which it does only once.
	Converged bool
}

// request is an order for a connection from this node.
type request struct {
	Input              Input
	Accepted, Unwanted bool
}

func (b *hostConfig) initialState(node int) persistentState {
	ports := len(b.Plant.Interfaces[node])
	return persistentState{Dark: make([]bool, ports), Drained: make([]bool, ports)}
}

func (m *persistentState) noteInput(in *Input) {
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
		m.updateRequest(in.Connection, func(r *request) { r.Unwanted = true })
	}
}

func (m *persistentState) noteEvent(e event.Event) {
	switch e.Kind {
	case event.Converged:
		m.Converged = true
	case event.Established:
		m.updateRequest(e.Connection, func(r *request) { r.Accepted = true })
	case event.Blocked, event.Released:
		delete(m.Requests, e.Connection)
	}
}

func (m *persistentState) updateRequest(connection uint32, change func(*request)) {
	if r, ok := m.Requests[connection]; ok {
		change(&r)
		m.Requests[connection] = r
	}
}

// requests returns the node's requests in order of connection number.
func (m *persistentState) requests() []request {
	var requests []request
	for _, connection := range slices.Sorted(maps.Keys(m.Requests)) {
		requests = append(requests, m.Requests[connection])
	}
	return requests
}
