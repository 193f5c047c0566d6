package signaling

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/base/fsm"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/routing"
)

// round is one attempt and its crankbacks.
type round struct {
	headend.Round
	step fsm.Machine[step]
	// last is the latest refusal, or nil if there was none.
	last *refusal
	// broken, unless nil, is a failure of the old route that came during a switch-over.
	broken *rsvp.Error
}

func (in *ingress) startRound(p phase, avoid []routing.Blockage, wait time.Duration) {
	in.phase.Enter(p)
	in.round = round{Round: headend.Round{Avoid: avoid}}
	in.attemptAfter(wait)
}

func (in *ingress) attemptAfter(wait time.Duration) {
	if wait > 0 {
		in.round.step.Enter(pausing)
		in.timer.Start(wait)
	} else {
		in.attempt()
	}
}

func (in *ingress) attempt() {
	in.timer.Stop()
	in.round.step.Enter(attempting)
	switch route := in.nextRoute; {
	case route != nil:
		in.nextRoute = nil
		in.signal(*route)
	case in.backup != nil && in.backup.established:
		in.switchToBackup()
	default:
		in.ask(in.onAnswer)
	}
}

func (in *ingress) onAnswer(route Route, failure result.Cause) {
	switch failure {
	case "":
		in.signal(route)
	case result.Timeout:
		in.round.TimedOut()
		in.retry()
	default:
		in.round.FoundNoRoute(failure)
		in.giveUp()
	}
}

func (in *ingress) signal(route Route) {
	path := in.role.path(&route)
	path.ERO, path.NotifyTo = explicitRoute(&route), in.s.env.Self
	if in.phase.Is(rerouting) {
		path.Admin = rsvp.Reflect | rsvp.Testing
	}
	out := in.s.port(route.Links[0].ID.Port)
	down, r := in.junction.extend(out, path, in.allowedChannels(&route, &path))
	in.trial = lsp{route, down}
	if r != nil {
		in.onRefusal(r)
		return
	}
	in.awaitAnswer()
}

// awaitAnswer starts an attempt's time-out. An entry border has none for a new LSP, which the head end will tear down when its own runs out.
func (in *ingress) awaitAnswer() {
	switch {
	case in.role.kind() == headend.EntryBorder && in.phase.Is(settingUp):
	case in.role.accepted():
		in.timer.Start(timing.AnswerTimeout(&in.s.cfg.Control, in.timeouts))
	default:
		in.timer.Start(in.s.cfg.Control.SetupTimeout)
	}
}

// allowedChannels returns those that a Path may offer on its first link. Nil allows any.
func (in *ingress) allowedChannels(route *Route, path *rsvp.Message) spectrum.Set {
	switch headend.ChooseWavelength(route, headend.LSP{
		Continuous:    in.s.cfg.Transparent,
		Translucent:   in.s.translucent(),
		Bidirectional: in.junction.session.bidirectional,
		Secondary:     path.Protection&rsvp.Secondary != 0,
	}) {
	case headend.AtIngress:
		return spectrum.Of(in.s.cfg.Router.Pick(in.connection(), route.Free))
	case headend.AtEgress:
		return route.Free
	default:
		return nil
	}
}

// onRefusal handles the end of the trial, whose state is gone.
func (in *ingress) onRefusal(r *refusal) {
	route := in.trial.route
	in.trial = lsp{}
	if !in.round.step.Is(switchingToBackup) {
		blockage, remote := in.locate(&route, r.Error)
		blockage.Acceptable = r.acceptable
		in.round.Refused(&headend.Refusal{Lack: r.lack(), Node: r.Node, Remote: remote, Blockage: blockage}, route.Backup, in.s.translucent())
		in.round.last = r
	}
	in.retry()
}

// locate turns an error into something to avoid, and says whether that lies in a later domain.
func (in *ingress) locate(route *Route, err rsvp.Error) (b routing.Blockage, remote bool) {
	if link, ok := linkAt(route, err.Interface); ok {
		return routing.Blockage{Link: link}, false
	}
	tail := in.junction.session.id.Egress
	if err.Node != 0 && !in.s.cfg.Router.Inside(err.Node) {
		return headend.BorderBlockage(err.Node, route.Onward(), tail), true
	}
	if err.Node == tail {
		return routing.Blockage{}, false // There is no way round the tail, but it may accept the next attempt.
	}
	return routing.Blockage{Node: err.Node}, false
}

func (in *ingress) policy() headend.Policy {
	return headend.Policy{Role: in.role.kind(), Purpose: in.purpose(), Crankbacks: in.s.cfg.Control.Crankback, Waypoints: in.role.waypoints()}
}

// retry follows an attempt that has failed.
func (in *ingress) retry() {
	in.s.tagAsCrankback()
	switch {
	case in.round.step.Is(switchingToBackup): // Restoration starts only now.
	case in.round.broken == nil && in.round.CrankBack(in.policy()):
		in.report(event.Crankback)
	default:
		in.giveUp()
		return
	}
	in.attemptAfter(timing.BeforeRetry(&in.s.cfg.Control))
}

func (in *ingress) giveUp() {
	switch in.phase.State() {
	case settingUp, movingBackup:
		in.role.onBlocked()
	case rerouting:
		in.abandonMove()
	default:
		in.strand()
	}
}
