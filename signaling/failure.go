package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/resource"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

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
	p.publishUsable()
	p.eachLeg((*leg).checkLight)
}

// checkLights checks the legs of a junction that has been rebuilt.
func (j *junction) checkLights() {
	for _, l := range slices.Concat(j.ups, j.downs) {
		if l.exists() {
			l.checkLight()
		}
	}
}

// checkLight reports a leg that needs a fibre which is dark.
func (l *leg) checkLight() {
	if l.dark() {
		l.fail()
	}
}

// dark reports whether the loss of light on a leg's link breaks the leg. Where control packets go by the
// fibres, it also breaks a unidirectional leg that leaves by the link and can be recovered:
// if its own fibre is cut too, the neighbour that sees so has no way to say it.
func (l *leg) dark() bool {
	unheard := l.s.cfg.Control.InFibre && schemeOf(l.path) != scenario.NoRecovery
	return l.link.dark && (l.booking.Fibres.Meets(resource.Incoming) || unheard)
}

// fail reports that a leg is of no more use, for a reason that lies on its link.
func (l *leg) fail() {
	err := rsvp.Error{Node: l.s.env.Self, Code: rsvp.LSPLocallyFailed, Interface: l.link.near()}
	if l.side == upstream {
		l.reportFailure(err)
	} else if j := l.junction; j.ingress != nil {
		j.ingress.onFailure(l, err)
	} else {
		for _, up := range j.ups {
			up.reportFailure(err)
		}
	}
}

// reportFailure tells the repair point upstream that an LSP is broken: at once
// by Notify, and hop by hop by PathErr, which Notify does not replace (RFC 3473
// §4.3). The state stays until the repair point tears it down (RFC 4872 §11).
func (l *leg) reportFailure(err rsvp.Error) {
	err.StateRemoved = false
	if !l.hasFailed() {
		l.s.notifier.notify(l.path.NotifyTo, l.lsp(), err)
	}
	l.passFailure(err)
}

func (l *leg) passFailure(err rsvp.Error) {
	if !l.hasFailed() {
		l.failure = err
		l.repeatFailure()
	}
}

// repeatFailure goes with each refresh, since the news may not have got through.
func (l *leg) repeatFailure() {
	if l.hasFailed() {
		m := about(rsvp.PathErr, l.path)
		m.Error = l.failure
		l.link.send(m)
	}
}

// onFailureDownstream handles a PathErr that says a downstream leg is broken further on.
func (l *leg) onFailureDownstream(err rsvp.Error) {
	j := l.junction
	if j.ingress != nil {
		j.ingress.onFailure(l, err)
		return
	}
	for _, up := range j.ups {
		up.passFailure(err)
	}
}
