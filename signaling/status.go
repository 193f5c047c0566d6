package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/machine"
)

// Status is what a speaker has and believes, for checking from outside.
type Status struct {
	Sessions int
	// Channels counts those that are booked, each direction apart.
	Channels int
	// Signalling says that a set-up, a round of restoration or a move is under way from here.
	Signalling bool
	// Seeking says that a connection from here is without the backup that it should have.
	Seeking bool
	// Recovering says that state here awaits the outcome of a restart, this node's or a neighbour's.
	Recovering bool
	// Up and Down list, in order, the accepted connections that start here, by what the head end believes of them.
	Up, Down []uint32
}

// Status reports on the speaker.
func (s *Speaker) Status() Status {
	st := Status{Sessions: len(s.sessions)}
	for _, p := range s.ports {
		st.Channels += p.books.Booked()
		st.Recovering = st.Recovering || slices.ContainsFunc(p.legs, func(l *leg) bool { return l.recovery.Is(resynchronising) || p.adjacency.AwaitsRestart() })
	}
	for _, connection := range s.preserved.connections {
		st.Recovering = st.Recovering || len(s.preserved.stale[connection]) > 0
	}
	for connection, sess := range s.sessions { // The order does not matter, as the lists are sorted below.
		for _, j := range sess.junctions {
			if j.ingress != nil {
				st.add(connection, j.ingress)
			}
		}
	}
	slices.Sort(st.Up)
	slices.Sort(st.Down)
	return st
}

// PortStatus is what a speaker has noticed on one link.
type PortStatus struct {
	// Dark says that no light comes in, and Lost that Hellos do not get through both ways.
	Dark, Lost bool
}

// PortStatus reports on a port.
func (s *Speaker) PortStatus(id machine.Port) PortStatus {
	p := s.port(id)
	return PortStatus{Dark: p.dark, Lost: !p.adjacency.Up()}
}

func (st *Status) add(connection uint32, in *ingress) {
	switch role := in.role.(type) {
	case *backup:
		st.Seeking = st.Seeking || in.phase.Is(settingUp)
		st.Signalling = st.Signalling || in.trial.leg != nil
		return
	case *headEnd:
		st.Signalling = st.Signalling || role.suspended
		switch {
		case !role.group.accepted || in.phase.Is(releasing):
		case in.phase.Is(restoring, stranded):
			st.Down = append(st.Down, connection)
		default:
			st.Up = append(st.Up, connection)
		}
	}
	st.Signalling = st.Signalling || in.phase.Is(settingUp, restoring, rerouting)
}
