package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// noticesPerMessage keeps a Notify within one datagram.
const noticesPerMessage = 20

// SetLight is the alarm that light has gone from a port's incoming fibre, or has come back.
func (s *Speaker) SetLight(id machine.Port, lit bool) {
	p := s.port(id)
	if p.dark == !lit {
		return
	}
	s.tagPurpose(machine.Restoration)
	p.dark = !lit
	alarm := event.Event{Kind: event.Alarm, Port: id}
	if lit {
		alarm.Kind = event.AlarmCleared
	}
	s.cfg.Report(alarm)
	s.updateUsable(p)
	s.eachLeg(p, s.checkLight)
}

// checkLights checks the legs of a junction that has been rebuilt.
func (s *Speaker) checkLights(j *junction) {
	for _, l := range slices.Concat(j.ups, j.downs) {
		if s.legs[l.legKey] == l {
			s.checkLight(l)
		}
	}
}

// checkLight reports a leg that needs a fibre which is dark.
func (s *Speaker) checkLight(l *leg) {
	if l.dark() {
		s.failLeg(l)
	}
}

func (l *leg) dark() bool {
	_, in := l.junction.session.fibres(l.side)
	return in && l.link.dark
}

// failLeg reports that a leg is of no more use, for a reason that lies on its link.
func (s *Speaker) failLeg(l *leg) {
	err := rsvp.Error{Node: s.env.Self, Code: rsvp.LSPLocallyFailed, Interface: l.link.near(s.env.Self)}
	if l.side == upstream {
		s.reportFailure(l, err)
	} else if j := l.junction; j.ingress != nil {
		j.ingress.onFailure(l, err)
	} else {
		for _, up := range j.ups {
			s.reportFailure(up, err)
		}
	}
}

// reportFailure tells the repair point upstream that an LSP is broken: at once
// by Notify, and hop by hop by PathErr, which Notify does not replace (RFC 3473
// §4.3). The state stays until the repair point tears it down (RFC 4872 §11).
func (s *Speaker) reportFailure(up *leg, err rsvp.Error) {
	err.StateRemoved = false
	if up.failure.Code == 0 {
		s.notify(up.path.NotifyTo, rsvp.LSP{Session: up.session, Sender: up.sender, Bandwidth: up.path.Bandwidth}, err)
	}
	s.passFailure(up, err)
}

func (s *Speaker) passFailure(up *leg, err rsvp.Error) {
	if up.failure.Code == 0 {
		up.failure = err
		s.repeatFailure(up)
	}
}

// repeatFailure goes with each refresh, since the news may not have got through.
func (s *Speaker) repeatFailure(up *leg) {
	if up.failure.Code != 0 {
		m := about(rsvp.PathErr, up.path)
		m.Error = up.failure
		s.send(up.link, m)
	}
}

// onFailureDownstream handles a PathErr that says a downstream leg is broken further on.
func (s *Speaker) onFailureDownstream(down *leg, err rsvp.Error) {
	j := down.junction
	if j.ingress != nil {
		j.ingress.onFailure(down, err)
		return
	}
	for _, up := range j.ups {
		s.passFailure(up, err)
	}
}

// notices gathers the Notify messages that one input gives rise to, so that
// those with the same target and error go as one (RFC 3473 §4.3.2).
type notices struct {
	waiting []notice
	timer   *machine.Timer
}

type notice struct {
	to   ipv4.Addr
	err  rsvp.Error
	lsps []rsvp.LSP
}

func (s *Speaker) notify(to ipv4.Addr, lsp rsvp.LSP, err rsvp.Error) {
	if to == 0 {
		return
	}
	n := &s.notices
	i := slices.IndexFunc(n.waiting, func(w notice) bool { return w.to == to && w.err == err })
	if i < 0 {
		i, n.waiting = len(n.waiting), append(n.waiting, notice{to: to, err: err})
	}
	n.waiting[i].lsps = append(n.waiting[i].lsps, lsp)
	n.timer.StartIfIdle(0)
}

func (s *Speaker) sendNotices() {
	for _, w := range s.notices.waiting {
		for lsps := range slices.Chunk(w.lsps, noticesPerMessage) {
			s.trigger(s.distantPeer(w.to), rsvp.Message{Type: rsvp.Notify, Error: w.err, Notified: lsps})
		}
	}
	s.notices.waiting = nil
}

func (s *Speaker) onNotify(m *rsvp.Message) {
	for _, lsp := range m.Notified {
		if m.Error.Code == rsvp.LSPFailure {
			s.onSwitchOver(lsp)
		} else if down := s.notifiedLeg(lsp, m.Error); down != nil {
			down.junction.ingress.onFailure(down, m.Error)
		}
	}
}

// notifiedLeg finds the leg, among those routed here, that a Notify names.
// Other domains know an LSP only by its end-to-end identity.
func (s *Speaker) notifiedLeg(lsp rsvp.LSP, err rsvp.Error) *leg {
	sess := s.sessions[lsp.Session.Tunnel]
	if sess == nil {
		return nil
	}
	foreign := !s.cfg.Router.Inside(err.Node)
	for _, j := range sess.junctions {
		for _, down := range j.downs {
			if j.ingress != nil && (down.sender == lsp.Sender || foreign && origin(down.path) == lsp.Sender) {
				return down
			}
		}
	}
	return nil
}
