package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// preservedState is what a restarted controller found in its switch. Each entry is
// an orphan, left alone and its channels booked, until a rebuilt LSP claims it
// or the recovery time ends (RFC 3473 §9.5.2).
type preservedState struct {
	connections []uint32 // in order
	// stale has a key for each of those connections, even once all its entries are claimed.
	stale map[uint32][]fabric.CrossConnect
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
	s.env.After(s.cfg.Control.RSVP.RecoveryTime, s.endRecovery)
}

func (h *preservedState) has(connection uint32) bool {
	_, ok := h.stale[connection]
	return ok
}

// channels returns those that a connection's orphans take light from, or send it on, at a port.
func (h *preservedState) channels(connection uint32, p *port, out, in bool) spectrum.Set {
	var held spectrum.Set
	for _, x := range h.stale[connection] {
		if out && x.Out.Port == p.Port {
			held.Add(x.Out.Channel)
		}
		if in && x.In.Port == p.Port {
			held.Add(x.In.Channel)
		}
	}
	return held
}

// takeOverOutput reports whether the output that a wire wants is free of any orphan, or
// can now be taken from it. A tentative wire takes over only its exact likeness:
// any other orphan may be that of an LSP which carries the traffic and has yet to be rebuilt.
func (s *Speaker) takeOverOutput(w wire) bool {
	orphans := s.preserved.stale[w.Connection]
	i := slices.IndexFunc(orphans, func(x fabric.CrossConnect) bool { return x.Out == w.Out })
	if i < 0 {
		return true
	}
	same := orphans[i] == w.CrossConnect
	if !same && w.tentative {
		return false
	}
	s.preserved.stale[w.Connection] = slices.Delete(orphans, i, i+1)
	if !same {
		s.recount()
	}
	return true
}

func (s *Speaker) endRecovery() {
	for _, connection := range s.preserved.connections {
		s.removeStale(connection)
	}
	s.preserved = preservedState{}
}

// removeStale removes a connection's orphans from the switch, unless an LSP wants their outputs.
func (s *Speaker) removeStale(connection uint32) {
	orphans := s.preserved.stale[connection]
	if len(orphans) == 0 {
		return
	}
	s.preserved.stale[connection] = nil
	if sess := s.sessions[connection]; sess != nil {
		sess.wired = append(sess.wired, orphans...)
		s.rewire(sess)
	} else {
		for _, x := range orphans {
			s.cfg.Switch.Disconnect(x.Out)
		}
	}
	s.recount()
}

// recount works out the free channels afresh, from the legs and the orphans.
func (s *Speaker) recount() {
	for _, p := range s.ports {
		p.freeOut, p.freeIn, p.changed = spectrum.Full(p.Channels), spectrum.Full(p.Channels), true
		for _, l := range p.legs {
			if l.channel != spectrum.None && !l.spare {
				s.account(l, l.channel, (*spectrum.Set).Remove)
			}
		}
	}
	for _, connection := range s.preserved.connections {
		for _, x := range s.preserved.stale[connection] {
			if !x.In.IsClient() {
				s.port(x.In.Port).freeIn.Remove(x.In.Channel)
			}
			if !x.Out.IsClient() {
				s.port(x.Out.Port).freeOut.Remove(x.Out.Channel)
			}
		}
	}
	s.publishing.StartIfIdle(0)
}
