package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/routing"
)

// A restarted node rebuilds an LSP much as it sets one up, but on the channels
// that its switch already has. A transit node or tail needs only the Path from
// upstream (RFC 3473 §9.5.2). An ingress also needs the route that it chose,
// which comes back from downstream in a RecoveryPath (RFC 5063).

// resumeTransit carries a recovered Path on, by the cross-connect that its light takes.
func (s *Speaker) resumeTransit(up *leg, out *port, path rsvp.Message) *refusal {
	sess, in := up.junction.session, fabric.Endpoint{Port: up.port, Channel: up.channel}
	c := sess.shared(out, downstream).First() // at a merge point, the output may be another LSP's
	for _, x := range s.preserved.stale[sess.id.Tunnel] {
		if x.In == in && x.Out.Port == out.Port {
			c = x.Out.Channel
		}
	}
	if s.resume(up.junction, out, path, c) == nil {
		return s.refusalHere(rsvp.LSPLocallyFailed)
	}
	return nil
}

// resume rebuilds a downstream leg on its old channel, or returns nil if that is gone.
func (s *Speaker) resume(j *junction, out *port, path rsvp.Message, c spectrum.Channel) *leg {
	s.address(&path, out)
	if !j.session.usable(out, downstream).Has(c) || s.find(out, downstream, &path) != nil {
		return nil
	}
	path.LabelSet = spectrum.Of(c)
	if j.session.bidirectional {
		path.UpstreamLabel = c.Label()
	}
	down := s.addLeg(j, out, downstream, &path)
	down.rebuilt, down.committed, down.resync, down.returnStandby = true, true, true, true
	s.book(down, c)
	down.expiry.Start(s.cfg.Control.RSVP.RecoveryTime)
	s.advertise(down)
	return down
}

func (s *Speaker) sendRecoveryPath(p *port, path rsvp.Message, c spectrum.Channel) {
	path.Type, path.Hop.Addr, path.RecoveryLabel = rsvp.RecoveryPath, s.env.Self, c.Label()
	s.repeat(p.peer, path, 0)
}

func (s *Speaker) onRecoveryPath(p *port, m *rsvp.Message) {
	connection := m.Session.Tunnel
	if down := s.find(p, downstream, m); down != nil {
		if down.committed && !down.resync {
			down.resync = true
			s.advertise(down)
		}
		return
	}
	in := s.ingressOf(m)
	switch {
	case !s.preserved.has(connection) || len(m.ERO) == 0:
	case in != nil && in.adopt(p, m):
		return
	case in == nil && m.Session.Ingress == s.env.Self:
		s.removeStale(connection) // it was released while this node was down
	case in == nil:
		s.relayRecoveryPath(p, m)
		return
	}
	if m.Sender.Addr != 0 {
		tear := about(rsvp.PathTear, m)
		tear.Hop.Addr = s.env.Self
		s.send(p, tear)
	}
}

// ingressOf returns the ingress here that routed the LSP of a RecoveryPath, or nil.
func (s *Speaker) ingressOf(m *rsvp.Message) *ingress {
	// A head end that has forgotten a bidirectional connection takes itself for the tail.
	if sess := s.sessions[m.Session.Tunnel]; sess != nil && sess.id.Egress == m.Session.Egress {
		for _, j := range sess.junctions {
			if j.head || j.ingress != nil && (m.Sender.Addr == 0 || j.ups[0].sender == origin(m)) {
				return j.ingress
			}
		}
	}
	return nil
}

// relayRecoveryPath passes a route on upstream, along the switch's
// cross-connect, in case the node there has restarted too. RFC 5063 has no such
// step, and so cannot recover an ingress that went down together with its neighbour.
func (s *Speaker) relayRecoveryPath(from *port, m *rsvp.Message) {
	out := fabric.Endpoint{Port: from.Port, Channel: m.RecoveryLabel.Channel()}
	for _, x := range s.preserved.stale[m.Session.Tunnel] {
		if x.Out == out && !x.In.IsClient() {
			s.extendRecoveryPath(x, *m)
		}
	}
}

// reportStaleDrops does the same from a tail, which has only its switch to go by: the LSP has no name.
func (s *Speaker) reportStaleDrops() {
	for _, connection := range s.preserved.connections {
		for _, x := range s.preserved.stale[connection] {
			if x.Out.IsClient() && s.heads[connection] == nil {
				s.extendRecoveryPath(x, rsvp.Message{Session: rsvp.Session{Egress: s.env.Self, Tunnel: connection}, LabelRequest: lambdaRequest})
			}
		}
	}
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
	s.sendRecoveryPath(p, m, x.In.Channel)
}

// awaitRoute has a restarted ingress wait to be told which way it sent its connection.
func (in *ingress) awaitRoute() {
	in.phase = recovering
	in.timer.Start(in.s.cfg.Control.RSVP.RecoveryTime)
}

// adopt takes up the LSP of a RecoveryPath, and reports false if it is not
// wanted. Of two, the newer is kept; the older goes once the newer has the traffic.
func (in *ingress) adopt(p *port, m *rsvp.Message) bool {
	named := m.Sender.Addr != 0
	if in.phase != recovering && in.phase != carrying || !named && in.working.leg != nil {
		return false
	}
	if !in.junction.session.shared(p, downstream).Has(m.RecoveryLabel.Channel()) {
		return false // the switch knows nothing of it: it was given up, or never had the traffic
	}
	if in.junction.head && standsBy(m) && !in.hadSelected(m.Session.Tunnel, fabric.Endpoint{Port: p.Port, Channel: m.RecoveryLabel.Channel()}) {
		return false // there is no telling whether it is still whole, so another is set up
	}
	path := in.role.path(&Route{})
	path.ERO, path.NotifyTo = m.ERO, in.s.env.Self
	if named {
		path.Sender, path.Associations, path.Admin, path.Protection = m.Sender, m.Associations, m.Admin, m.Protection
	}
	found := lsp{routeOf(in.s.env.Self, p, m.ERO, in.s.cfg.Router.Inside), in.s.resume(in.junction, p, path, m.RecoveryLabel.Channel())}
	if found.leg == nil {
		return false
	}
	if in.working.leg == nil || found.leg.generation().after(in.working.leg.generation()) {
		in.working, found = found, in.working
	}
	if found.leg != nil {
		in.drop(&in.former)
		in.former = found
	}
	in.backup.tearDown()
	in.interrupt(recovering)
	in.onConnected()
	in.s.checkLights(in.junction)
	return true
}

// hadSelected reports whether a head end's switch shows that it had turned to a 1+1 backup, of which word
// may not have got far: it takes its light from that, or has no other LSP left.
func (in *ingress) hadSelected(connection uint32, backup fabric.Endpoint) bool {
	orphans := in.s.preserved.stale[connection]
	return slices.ContainsFunc(orphans, func(x fabric.CrossConnect) bool { return x.In == backup }) ||
		in.working.leg == nil && !slices.ContainsFunc(orphans, func(x fabric.CrossConnect) bool { return x.Out != backup })
}

// onRecovered runs, while an ingress is recovering, whenever the switch has been set.
func (in *ingress) onRecovered() {
	down := in.working.leg
	if down == nil || !down.connected {
		return
	}
	if in.junction.head {
		in.switchOver(down)
	}
	if in.former.leg == nil || !down.returnStandby {
		in.drop(&in.former)
		in.home = Route{} // whichever LSP was found first is no first route
		in.startCarrying()
		in.report(event.Recovered)
		in.role.onCarrying()
	}
}

// routeOf reads a route from its ERO. That names each link by its far end: the
// near end's port is left for the view to fill in, once there is one again.
func routeOf(self ipv4.Addr, first *port, ero []rsvp.Subobject, inside func(ipv4.Addr) bool) Route {
	loose := slices.IndexFunc(ero, func(o rsvp.Subobject) bool { return o.Loose })
	if loose < 1 {
		loose = len(ero)
	}
	route := Route{Waypoints: addresses(ero[loose:])}
	near := routing.LinkID{Node: self, Port: first.Port}
	for _, o := range ero[:loose] {
		route.Links = append(route.Links, routing.Link{ID: near, Reverse: farEnd(o), Border: !inside(o.Addr)})
		near = routing.LinkID{Node: o.Addr}
		if o.Regenerate != 0 {
			route.Regenerations = append(route.Regenerations, routing.Regeneration{Before: len(route.Links), Wavelength: o.Regenerate.Channel()})
		}
	}
	return route
}
