package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// maxRelabels bounds how often a hop tries another channel before it gives up the set-up.
const maxRelabels = 8

// refusal is why a set-up cannot go on, with the channels that the link in question could give.
type refusal struct {
	rsvp.Error
	acceptable spectrum.Set
}

func (s *Speaker) refusalHere(code rsvp.Code) *refusal {
	return &refusal{Error: rsvp.Error{Node: s.env.Self, Code: code}}
}

// refusalAt blames a link. If no channel at all is acceptable, it is the bandwidth that is lacking.
func (s *Speaker) refusalAt(p *port, code rsvp.Code, acceptable spectrum.Set) *refusal {
	if acceptable.Len() == 0 {
		acceptable = nil
		if code == rsvp.UnacceptableLabel || code == rsvp.LabelSetEmpty {
			code = rsvp.BandwidthUnavailable
		}
	}
	return &refusal{rsvp.Error{Node: s.env.Self, Code: code, Interface: p.near(s.env.Self)}, acceptable}
}

// sendRefusal answers a Path for which the node keeps no state. One with a
// recovery label is no set-up: to refuse it is to say that its LSP has failed.
func (s *Speaker) sendRefusal(p *port, path *rsvp.Message, r *refusal) {
	s.tagAsCrankback()
	m := about(rsvp.PathErr, path)
	m.Error, m.AcceptableLabels = r.Error, r.acceptable
	m.Error.StateRemoved = path.RecoveryLabel == 0
	s.send(p, m)
	s.addTombstone(p, path, path.ID)
}

// refuse ends a set-up at an upstream leg, freeing all that it took (RFC 3473 §4.4).
func (s *Speaker) refuse(up *leg, r *refusal) {
	if up.committed {
		s.reportFailure(up, r.Error)
		return
	}
	s.sendRefusal(up.link, up.path, r)
	s.dropUpstream(up)
}

// onRefusedDownstream passes on the refusal of a downstream leg, which is gone.
func (s *Speaker) onRefusedDownstream(down *leg, r *refusal) {
	j := down.junction
	if j.ingress != nil {
		j.ingress.onRefusal(r)
		return
	}
	for _, up := range slices.Clone(j.ups) {
		s.refuse(up, r)
	}
}

func (s *Speaker) onPathErr(p *port, m *rsvp.Message) {
	down := s.find(p, downstream, m)
	if down == nil || m.UpstreamLabel != down.path.UpstreamLabel {
		return // about an LSP, or a choice of channel, that is gone
	}
	if code := m.Error.Code; code.AsksToReroute() || code == rsvp.LinkMaintenance || code == rsvp.NodeMaintenance {
		s.passRerouteRequest(down, m.Error)
		return
	}
	if !m.Error.StateRemoved {
		s.onFailureDownstream(down, m.Error)
		return
	}
	if down.committed || down.isOvertaken(m) {
		return // it answers a duplicate of the Path; if the state is truly gone, ours will expire
	}
	r := &refusal{m.Error, m.AcceptableLabels}
	if !s.relabel(down, r) {
		s.dropLeg(down)
		s.onRefusedDownstream(down, r)
	}
}

// relabel tries another channel after the neighbour refused ours, if this node
// can convert to it (RFC 3471 §4.2). Otherwise the ingress must choose again.
func (s *Speaker) relabel(down *leg, r *refusal) bool {
	j := down.junction
	converts := !s.cfg.Transparent || down.link.Border()
	if !j.session.bidirectional || !converts || r.Interface != down.link.far() || r.acceptable == nil ||
		down.relabels == maxRelabels || down.activated {
		return false
	}
	down.relabels++
	s.unbook(down)
	if s.proposeLabels(down, r.acceptable) != nil {
		return false
	}
	s.advertise(down)
	return true
}

func (s *Speaker) sendResvErr(p *port, resv *rsvp.Message, code rsvp.Code) {
	s.tagAsCrankback()
	m := about(rsvp.ResvErr, resv)
	m.Hop.Addr = s.env.Self
	m.Error = rsvp.Error{Node: s.env.Self, Code: code}
	s.send(p, m)
}

func (s *Speaker) onResvErr(p *port, m *rsvp.Message) {
	up := s.current(p, upstream, m)
	if up == nil || up.resv == nil || m.Error.Node == p.Peer && m.Label != up.resv.Label {
		return
	}
	if m.Error.Code == rsvp.NoPathState {
		// The neighbour will never refresh this state: spare it the wait for its expiry.
		s.dropUpstream(up)
		s.addTombstone(p, m, m.ID)
		return
	}
	// The error travels on to the tail (RFC 2205 §3.1.8), but says nothing that another domain may know.
	for _, down := range up.junction.downs {
		if down.resv != nil && !down.link.Border() && !p.Border() {
			onward := about(rsvp.ResvErr, down.resv)
			onward.Hop.Addr, onward.Error = s.env.Self, m.Error
			s.send(down.link, onward)
		}
	}
}
