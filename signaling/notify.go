package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/signaling/internal/delivery"
)

// noticesPerMessage keeps a Notify within one datagram.
const noticesPerMessage = 20

// notifier gathers the Notify messages that one input gives rise to, so that
// those with the same target and error go as one (RFC 3473 §4.3.2).
type notifier struct {
	delivery *delivery.Endpoint
	waiting  []notice
	timer    *machine.Timer
}

type notice struct {
	to   ipv4.Addr
	err  rsvp.Error
	lsps []rsvp.LSP
}

func (n *notifier) notify(to ipv4.Addr, lsp rsvp.LSP, err rsvp.Error) {
	if to == 0 {
		return
	}
	i := slices.IndexFunc(n.waiting, func(w notice) bool { return w.to == to && w.err == err })
	if i < 0 {
		i = len(n.waiting)
		n.waiting = append(n.waiting, notice{to: to, err: err})
	}
	n.waiting[i].lsps = append(n.waiting[i].lsps, lsp)
	n.timer.StartIfIdle(0)
}

func (n *notifier) flush() {
	for _, w := range n.waiting {
		for lsps := range slices.Chunk(w.lsps, noticesPerMessage) {
			n.delivery.Distant(w.to).Trigger(rsvp.Message{Type: rsvp.Notify, Error: w.err, Notified: lsps}, nil)
		}
	}
	n.waiting = nil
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

// lsp names the leg's LSP, as a Notify does.
func (l *leg) lsp() rsvp.LSP {
	return rsvp.LSP{Session: l.session, Sender: l.sender, Bandwidth: l.path.Bandwidth}
}
