package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// A restarted node rebuilds an LSP much as it sets one up, but on the channels
// that its switch already has. A transit node or tail needs only the Path from
// upstream (RFC 3473 §9.5.2). An ingress also needs the route that it chose,
// which comes back from downstream in a RecoveryPath (RFC 5063).

// resumeTransit carries a recovered Path on, by the cross-connect that its light takes.
func (l *leg) resumeTransit(out *port, path rsvp.Message) *refusal {
	sess, in := l.junction.session, fabric.Endpoint{Port: l.port, Channel: l.channel()}
	c := sess.shared(out, downstream).First() // At a merge point, the output may be another LSP's.
	for _, x := range l.s.preserved.stale[sess.id.Tunnel] {
		if x.In == in && x.Out.Port == out.Port {
			c = x.Out.Channel
		}
	}
	if l.junction.resume(out, path, c) == nil {
		return l.s.refusalHere(rsvp.LSPLocallyFailed)
	}
	return nil
}

// resume rebuilds a downstream leg on its old channel, or returns nil if that is gone.
func (j *junction) resume(out *port, path rsvp.Message, c spectrum.Channel) *leg {
	j.s.address(&path, out)
	if !j.session.usable(out, downstream).Has(c) || out.find(downstream, &path) != nil {
		return nil
	}
	path.LabelSet = spectrum.Of(c)
	if j.session.bidirectional {
		path.UpstreamLabel = c.Label()
	}
	down := j.addLeg(out, downstream, &path, byRestart)
	down.reservation.Enter(unreserved)
	down.recovery.Enter(resynchronising)
	down.book(c)
	down.expiry.Start(j.s.cfg.Control.RSVP.RecoveryTime)
	down.advertise()
	return down
}

func (p *port) sendRecoveryPath(path rsvp.Message, c spectrum.Channel) {
	path.Type, path.Hop.Addr, path.RecoveryLabel = rsvp.RecoveryPath, p.s.env.Self, c.Label()
	p.peer.Refresh(path, 0)
}

func (p *port) onRecoveryPath(m *rsvp.Message) {
	connection := m.Session.Tunnel
	if p.find(downstream, m) != nil {
		return // The leg has been rebuilt, and is sending its Path until the neighbour answers.
	}
	in := p.ingressOf(m)
	switch {
	case !p.s.preserved.has(connection) || len(m.ERO) == 0:
	case in != nil && in.adopt(p, m):
		return
	case in == nil && m.Session.Ingress == p.s.env.Self:
		p.s.removeStale(connection) // It was released while this node was down.
	case in == nil:
		p.relayRecoveryPath(m)
		return
	}
	if isNamed(m) {
		tear := about(rsvp.PathTear, m)
		tear.Hop.Addr, tear.Hop.Handle = p.s.env.Self, p.s.newHandle()
		p.send(tear)
	}
}

// ingressOf returns the ingress here that routed the LSP of a RecoveryPath, or nil.
func (p *port) ingressOf(m *rsvp.Message) *ingress {
	// A head end that has forgotten a bidirectional connection takes itself for the tail.
	sess := p.s.sessions[m.Session.Tunnel]
	if sess == nil || sess.id.Egress != m.Session.Egress {
		return nil
	}
	lspID := origin(m).LSPID
	if x, found := p.staleOutput(m); found && !isNamed(m) {
		lspID = x.Generation.EndToEnd
	}
	for _, j := range sess.junctions {
		if j.head || j.ingress != nil && j.ups[0].sender.LSPID == lspID {
			return j.ingress
		}
	}
	return nil
}

// isNamed reports whether a RecoveryPath says which LSP it is of. One that a tail has made from its switch does not.
func isNamed(m *rsvp.Message) bool { return m.Sender.Addr != 0 }

// staleOutput returns the stale cross-connect that feeds the channel of a RecoveryPath.
func (p *port) staleOutput(m *rsvp.Message) (fabric.CrossConnect, bool) {
	out := fabric.Endpoint{Port: p.Port, Channel: m.RecoveryLabel.Channel()}
	for _, x := range p.s.preserved.stale[m.Session.Tunnel] {
		if x.Out == out {
			return x, true
		}
	}
	return fabric.CrossConnect{}, false
}

// relayRecoveryPath passes a route on upstream, along the switch's
// cross-connect, in case the node there has restarted too. RFC 5063 has no such
// step, and so cannot recover an ingress that went down together with its neighbour.
func (p *port) relayRecoveryPath(m *rsvp.Message) {
	x, found := p.staleOutput(m)
	if !found || x.In.IsClient() {
		return
	}
	route := *m
	switch g := generationOf(m); {
	case !isNamed(m) || g == x.Generation:
	case p.Border() && g.EndToEnd == x.Generation.EndToEnd:
		route.Sender, route.Associations = rsvp.Sender{}, nil // The next domain does not know the segment's name.
	default:
		return // The LSP shares the output with another, and the switch shows only where that one comes from.
	}
	p.s.extendRecoveryPath(x, route)
}

// reportStale does the same where no RecoveryPath will come from downstream. A tail has only its switch to go
// by. An exit border may have rebuilt the onward LSP for one segment, while its switch takes the light from another.
// Neither knows the name of the LSP that it reports.
func (s *Speaker) reportStale() {
	for _, connection := range s.preserved.connections {
		for _, x := range s.preserved.stale[connection] {
			m := rsvp.Message{Session: rsvp.Session{Egress: s.env.Self, Tunnel: connection}, LabelRequest: lambdaRequest}
			if x.Out.IsClient() && s.heads[connection] == nil {
				s.extendRecoveryPath(x, m)
			} else if down := s.onwardLeg(x); down != nil {
				m.Session, m.ERO = down.session, down.path.ERO
				s.extendRecoveryPath(x, m)
			}
		}
	}
}

// onwardLeg returns the leg across a border that a stale cross-connect feeds, if that has been rebuilt for another segment.
func (s *Speaker) onwardLeg(x fabric.CrossConnect) *leg {
	sess := s.sessions[x.Connection]
	if sess == nil {
		return nil
	}
	for _, j := range sess.junctions {
		for _, down := range j.downs {
			if j.ingress == nil && down.link.Border() && down.endpoint() == x.Out && down.sender.LSPID == x.Generation.EndToEnd &&
				!slices.ContainsFunc(j.ups, func(up *leg) bool { return up.endpoint() == x.In }) {
				return down
			}
		}
	}
	return nil
}

// awaitsSegment reports whether a junction's onward leg has the light of a segment that has yet to be rebuilt.
func (j *junction) awaitsSegment() bool {
	return slices.ContainsFunc(j.s.preserved.stale[j.session.id.Tunnel], func(x fabric.CrossConnect) bool {
		down := j.s.onwardLeg(x)
		return down != nil && down.junction == j
	})
}

// extendRecoveryPath sends the RecoveryPath that adds this node to a route.
func (s *Speaker) extendRecoveryPath(x fabric.CrossConnect, m rsvp.Message) {
	p := s.port(x.In.Port)
	ero := []rsvp.Subobject{{Kind: rsvp.LinkHop, Addr: s.env.Self, Interface: uint32(p.Port)}}
	if x.Regenerated {
		ero[0].Regenerate = x.Out.Channel.Label()
	}
	for _, o := range m.ERO {
		switch {
		case !p.Border():
			ero = append(ero, o)
		case !s.cfg.Router.Inside(o.Addr) || o.Addr == m.Session.Egress:
			ero = append(ero, rsvp.Subobject{Kind: rsvp.NodeHop, Addr: o.Addr, Loose: true})
		}
	}
	if p.Border() {
		leaveSegment(&m)
	}
	m.ERO, m.RRO, m.Hop, m.NotifyTo, m.LabelSet, m.UpstreamLabel = ero, nil, rsvp.Hop{}, 0, nil, 0
	p.sendRecoveryPath(m, x.In.Channel)
}

// awaitRoute has a restarted ingress wait to be told which way it sent its connection.
func (in *ingress) awaitRoute() {
	in.phase.Enter(recovering)
	in.timer.Start(in.s.cfg.Control.RSVP.RecoveryTime)
}

// adopt takes up the LSP of a RecoveryPath, and reports false if it is not
// wanted. Of two, the newer is kept; the older goes once the newer has the traffic.
func (in *ingress) adopt(p *port, m *rsvp.Message) bool {
	if !in.phase.Is(recovering, carrying) {
		return false
	}
	if !in.junction.session.shared(p, downstream).Has(m.RecoveryLabel.Channel()) {
		return false // The switch knows nothing of it: it was given up, or never had the traffic.
	}
	if in.junction.head && standsBy(m) && !in.hadSelected(m.Session.Tunnel, fabric.Endpoint{Port: p.Port, Channel: m.RecoveryLabel.Channel()}) {
		return false // There is no telling whether it is still whole, so another is set up.
	}
	path, known := in.recoveredPath(p, m)
	if !known {
		return false
	}
	found := lsp{routeOf(in.s.env.Self, p, m.ERO, in.s.cfg.Router.Inside), in.junction.resume(p, path, m.RecoveryLabel.Channel())}
	if found.leg == nil {
		return false
	}
	if in.working.leg == nil || found.leg.generation().After(in.working.leg.generation()) {
		in.working, found = found, in.working
	}
	if found.leg != nil {
		in.former.tearDown()
		in.former = found
	}
	in.backup.tearDown()
	in.interrupt(recovering)
	in.onConnected()
	in.junction.checkLights()
	return true
}

// recoveredPath returns the Path that the ingress had sent for the LSP of a RecoveryPath. An LSP that comes without
// a name gets its own back from the switch, as nodes that are not on its route may remember the connection's others.
func (in *ingress) recoveredPath(p *port, m *rsvp.Message) (path rsvp.Message, known bool) {
	path = in.role.path(&Route{})
	path.ERO, path.NotifyTo = m.ERO, in.s.env.Self
	if isNamed(m) {
		path.Sender, path.Associations, path.Admin, path.Protection = m.Sender, m.Associations, m.Admin, m.Protection
	} else if x, found := p.staleOutput(m); found {
		leaveSegment(&path)
		path.Sender.LSPID = x.Generation.EndToEnd
		if x.Generation.Segment != 0 && !in.junction.head {
			enterSegment(&path, rsvp.Sender{Addr: in.s.env.Self, LSPID: x.Generation.Segment})
		}
	} else {
		return path, false
	}
	if sess := in.junction.session; path.Sender.Addr == in.s.env.Self && int16(path.Sender.LSPID-sess.lspID) > 0 {
		sess.lspID = path.Sender.LSPID // The next LSP must count as newer.
	}
	return path, true
}

// hadSelected reports whether a head end's switch shows that it had turned to a 1+1 backup, of which word
// may not have got far: it takes its light from that, or has no other LSP left.
func (in *ingress) hadSelected(connection uint32, backup fabric.Endpoint) bool {
	stale := in.s.preserved.stale[connection]
	return slices.ContainsFunc(stale, func(x fabric.CrossConnect) bool { return x.In == backup }) ||
		in.working.leg == nil && !slices.ContainsFunc(stale, func(x fabric.CrossConnect) bool { return x.Out != backup })
}

// onRecovered runs, while an ingress is recovering, whenever the switch has been set.
func (in *ingress) onRecovered() {
	down := in.working.leg
	if down == nil || !down.isConnected() {
		return
	}
	if in.junction.head {
		in.moveTraffic(down)
	}
	if in.former.leg == nil || !down.awaitsTail() {
		in.former.tearDown()
		in.home = Route{} // The LSP that happened to be found first is no home route.
		in.startCarrying()
		in.report(event.Recovered)
		in.role.onCarrying()
	}
}
