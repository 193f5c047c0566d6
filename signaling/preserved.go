package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/resource"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// preservedState is what a restarted controller found in its switch. Each cross-connect
// is stale: it is left alone, and its channels booked, until a rebuilt LSP takes it over
// or the recovery time ends (RFC 3473 §9.5.2).
type preservedState struct {
	// connections lists those that had any, in the order of the switch's table.
	connections []uint32
	// stale has a key for each of those connections, even once all its entries are taken over.
	stale map[uint32][]fabric.CrossConnect
	// timer runs until the recovery time ends.
	timer *machine.Timer
}

func (s *Speaker) readSwitch() {
	s.preserved.stale = map[uint32][]fabric.CrossConnect{}
	for _, x := range s.cfg.Switch.Table() {
		if !s.preserved.has(x.Connection) {
			s.preserved.connections = append(s.preserved.connections, x.Connection)
		}
		s.preserved.stale[x.Connection] = append(s.preserved.stale[x.Connection], x)
	}
	s.recount()
	s.preserved.timer = s.env.After(s.cfg.Control.RSVP.RecoveryTime, s.endRecovery)
}

func (h *preservedState) has(connection uint32) bool {
	_, ok := h.stale[connection]
	return ok
}

// staleChannels returns those that a connection's stale cross-connects have on some of the port's fibres.
func (p *port) staleChannels(connection uint32, fibres resource.Fibres) spectrum.Set {
	var held spectrum.Set
	for _, x := range p.s.preserved.stale[connection] {
		if fibres.Meets(resource.Outgoing) && x.Out.Port == p.Port {
			held.Add(x.Out.Channel)
		}
		if fibres.Meets(resource.Incoming) && x.In.Port == p.Port {
			held.Add(x.In.Channel)
		}
	}
	return held
}

// takeOverOutput reports whether the output that a wire wants is free of any stale entry, or can now be
// taken from it. An entry goes to the LSP that it was set for, or to a newer one that carries the traffic.
// Otherwise it waits for its own LSP to be rebuilt, in whatever order the neighbours tell of them.
func (s *Speaker) takeOverOutput(w wire) bool {
	stale := s.preserved.stale[w.Connection]
	i := slices.IndexFunc(stale, func(x fabric.CrossConnect) bool { return x.Out == w.Out })
	if i < 0 {
		return true
	}
	old := stale[i]
	if old.Generation.After(w.Generation) || w.standby && old != w.CrossConnect {
		return false
	}
	s.preserved.stale[w.Connection] = slices.Delete(stale, i, i+1)
	if old.In != w.In {
		s.recount()
	}
	return true
}

func (s *Speaker) endRecovery() {
	for _, connection := range s.preserved.connections {
		s.removeStale(connection)
		if sess := s.sessions[connection]; sess != nil {
			for _, j := range slices.Clone(sess.junctions) {
				j.closeIfUnused()
			}
		}
	}
	s.preserved = preservedState{}
}

// removeStale removes a connection's stale cross-connects from the switch, unless an LSP wants their outputs.
func (s *Speaker) removeStale(connection uint32) {
	stale := s.preserved.stale[connection]
	if len(stale) == 0 {
		return
	}
	s.preserved.stale[connection] = nil
	if sess := s.sessions[connection]; sess != nil {
		sess.wired = append(sess.wired, stale...)
		sess.rewire()
	} else {
		for _, x := range stale {
			s.cfg.Switch.Disconnect(x.Out)
		}
	}
	s.recount()
}

// recount books the channels afresh, from the legs and the stale cross-connects.
func (s *Speaker) recount() {
	for _, p := range s.ports {
		p.books.ReleaseLit()
		for _, l := range p.legs {
			if l.channel() != spectrum.None && !l.isSecondary() {
				p.books.Book(&l.booking)
			}
		}
	}
	book := func(e fabric.Endpoint, fibre resource.Fibres) {
		if !e.IsClient() {
			s.port(e.Port).books.Book(&resource.Booking{Request: resource.Request{Fibres: fibre}, Channel: e.Channel})
		}
	}
	for _, connection := range s.preserved.connections {
		for _, x := range s.preserved.stale[connection] {
			book(x.In, resource.Incoming)
			book(x.Out, resource.Outgoing)
		}
	}
}

// awaitsNewer reports whether the switch has a stale entry for a newer LSP than a leg's.
func (l *leg) awaitsNewer() bool {
	return slices.ContainsFunc(l.s.preserved.stale[l.session.Tunnel], func(x fabric.CrossConnect) bool { return x.Generation.After(l.generation()) })
}
