package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/control/headend"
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

// refusal blames a link. If no channel at all is acceptable, it is the bandwidth that is lacking.
func (p *port) refusal(code rsvp.Code, acceptable spectrum.Set) *refusal {
	if acceptable.Len() == 0 {
		acceptable = nil
		if code == rsvp.UnacceptableLabel || code == rsvp.LabelSetEmpty {
			code = rsvp.BandwidthUnavailable
		}
	}
	return &refusal{rsvp.Error{Node: p.s.env.Self, Code: code, Interface: p.near()}, acceptable}
}

// sendRefusal answers a Path for which the node keeps no state. One with a
// recovery label is no set-up: to refuse it is to say that its LSP has failed.
func (p *port) sendRefusal(path *rsvp.Message, r *refusal) {
	p.s.tagAsCrankback()
	m := about(rsvp.PathErr, path)
	m.Error, m.AcceptableLabels = r.Error, r.acceptable
	m.Error.StateRemoved = path.RecoveryLabel == 0
	p.send(m)
	p.addTombstone(path)
}

// refuse ends a set-up at an upstream leg, freeing all that it took (RFC 3473 §4.4).
func (l *leg) refuse(r *refusal) {
	if l.committed() {
		l.reportFailure(r.Error)
		return
	}
	l.link.sendRefusal(l.path, r)
	l.dropUpstream()
}

// giveUp ends the set-up of a downstream leg that the neighbour has not refused.
func (l *leg) giveUp(r *refusal) {
	l.tearDown()
	l.passRefusal(r)
}

// passRefusal passes on the refusal of a downstream leg, which is gone.
func (l *leg) passRefusal(r *refusal) {
	j := l.junction
	if j.ingress != nil {
		j.ingress.onRefusal(r)
		return
	}
	for _, up := range slices.Clone(j.ups) {
		up.refuse(r)
	}
}

func (p *port) onPathErr(m *rsvp.Message) {
	down := p.find(downstream, m)
	if down == nil || m.Generations.Handle != down.handle() {
		return // It is about an LSP, or a proposal of it, that is gone.
	}
	if code := m.Error.Code; code.AsksToReroute() || code == rsvp.LinkMaintenance || code == rsvp.NodeMaintenance {
		down.passRerouteRequest(m.Error)
		return
	}
	if !m.Error.StateRemoved {
		down.onFailureDownstream(m.Error)
		return
	}
	if down.committed() {
		down.onStateRemoved()
		return
	}
	r := &refusal{m.Error, m.AcceptableLabels}
	if !down.relabel(r) {
		down.drop()
		down.passRefusal(r)
	}
}

// relabel tries another channel after the neighbour refused one, if this node
// can convert to it (RFC 3471 §4.2). Otherwise the ingress must choose again.
func (l *leg) relabel(r *refusal) bool {
	j := l.junction
	converts := !l.s.cfg.Transparent || l.link.Border()
	if !j.session.bidirectional || !converts || r.Interface != l.link.far() || r.acceptable == nil ||
		l.relabels == maxRelabels || l.sharing.Is(activated) {
		return false
	}
	l.relabels++
	l.unbook()
	if l.proposeLabels(r.acceptable) != nil {
		return false
	}
	l.forgetYield()
	l.reservation.Enter(awaitingResv)
	l.setHandle(l.s.newHandle())
	l.advertise()
	return true
}

func (p *port) sendResvErr(resv *rsvp.Message, code rsvp.Code) {
	p.s.tagAsCrankback()
	m := about(rsvp.ResvErr, resv)
	m.Hop.Addr = p.s.env.Self
	m.Error = rsvp.Error{Node: p.s.env.Self, Code: code}
	p.send(m)
}

func (p *port) onResvErr(m *rsvp.Message) {
	up := p.answered(upstream, m)
	if up == nil || up.resv == nil || m.Error.Node == p.Peer && m.Label != up.resv.Label {
		return
	}
	if m.Error.Code == rsvp.NoPathState {
		// The neighbour will never refresh this state: spare it the wait for its expiry.
		up.dropUpstream()
		p.addTombstone(m)
		return
	}
	// The error travels on to the tail (RFC 2205 §3.1.8), but says nothing that another domain may know.
	for _, down := range up.junction.downs {
		if down.hasResv() && !down.link.Border() && !p.Border() {
			onward := about(rsvp.ResvErr, down.resv)
			onward.Hop.Addr, onward.Error = p.s.env.Self, m.Error
			down.link.send(onward)
		}
	}
}

// lack says what a refusal's code shows to be wanting.
func (r *refusal) lack() headend.Lack {
	switch r.Code {
	case rsvp.ProtectionUnsupported:
		return headend.NoRoomForBackup
	case rsvp.NoTransponder:
		return headend.NoTransponder
	case rsvp.NoRegenerator:
		return headend.NoRegenerator
	case rsvp.LabelAllocationFailure:
		return headend.Contended
	}
	return headend.NoChannel
}
