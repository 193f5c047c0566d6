package signaling

// A slow controller may need longer than the recovery time just to read what its neighbours remind it of. The
// recovery time therefore starts afresh for as long as it has a backlog, of which its Hellos tell the neighbours.

// prolongRecovery restarts the timers of a recovery that a backlog is holding up. It runs at each Hello interval.
func (s *Speaker) prolongRecovery() {
	recoveryTime := s.cfg.Control.RSVP.RecoveryTime
	behind := s.env.Backlog() >= s.cfg.Control.RSVP.Hello
	for _, p := range s.ports {
		if !behind && !p.adjacency.Backlogged() {
			continue
		}
		for _, l := range p.legs {
			if l.recovery.Is(resynchronising) {
				l.expiry.Start(recoveryTime)
			}
		}
	}
	if !behind || !s.preserved.timer.Running() {
		return
	}
	s.preserved.timer.Start(recoveryTime)
	for _, connection := range s.preserved.connections {
		sess := s.sessions[connection]
		if sess == nil {
			continue
		}
		for _, j := range sess.junctions {
			if j.ingress != nil && j.ingress.phase.Is(recovering) && j.ingress.timer.Running() {
				j.ingress.timer.Start(recoveryTime)
			}
		}
	}
}
