package signaling

import (
	"github.com/roadmlab/roadmlab/internal/base/fsm"
	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// lsp is a route that an ingress has signalled. Its leg is nil if there is none.
type lsp struct {
	route Route
	leg   *leg
}

func (l *lsp) tearDown() {
	if l.leg != nil {
		l.leg.tearDown()
	}
	*l = lsp{}
}

// ingress routes a connection across a domain, from its head end or from the
// border at which it enters. Its work comes in rounds of attempts.
type ingress struct {
	s        *Speaker
	junction *junction
	role     role
	phase    fsm.Machine[phase]
	round    round

	// working is the established LSP, broken or not, and trial the attempt under way.
	working, trial lsp
	// former, after a restart, is an LSP that working was about to replace.
	former lsp
	// backup is set at the head end of a protected connection.
	backup *backup

	// timer ends a pause between attempts, or else whatever the phase waits for.
	timer *machine.Timer
	// nextRoute, unless nil, is already computed for the next attempt.
	nextRoute *Route
	// epoch is incremented to discard the answers to queries that are still under way.
	epoch int
	// queries counts those that it has made.
	queries int
	// failedRounds counts those since it last had an LSP.
	failedRounds int
	// timeouts counts the attempts that had no answer in time, since the last that succeeded.
	timeouts int

	// home is the route to revert to, and motive that of the latest move.
	home   Route
	motive result.Motive
	moves  headend.Moves
}

// role is how a head end, its backup and an entry border differ.
type role interface {
	kind() headend.Role
	scheme() scenario.Scheme
	// waypoints returns the loose hops that another ingress has chosen for this one.
	waypoints() []ipv4.Addr
	// accepted reports whether the connection is past being blocked.
	accepted() bool
	// standsBy reports whether the LSP is a backup, whose fate is not that of the connection.
	standsBy() bool
	// path returns the next attempt's Path, still without its route.
	path(route *Route) rsvp.Message
	// complete adds to a query what the role knows of the route elsewhere.
	complete(q *Query)
	// onCarrying runs whenever the ingress has settled on an LSP.
	onCarrying()
	// onBlocked runs when a round has found no LSP for an ingress that had none to lose.
	onBlocked()
	// onStranded runs when the connection is broken, and is not to be mended just now.
	onStranded()
}

func (s *Speaker) newIngress(j *junction, r role) *ingress {
	in := &ingress{s: s, junction: j, role: r}
	in.timer = s.env.NewTimer(in.onTimer)
	j.ingress = in
	return in
}

// interrupt ends whatever the ingress is waiting for.
func (in *ingress) interrupt(next phase) {
	in.phase.Enter(next)
	in.round, in.nextRoute = round{}, nil
	in.epoch++
	in.timer.Stop()
}

func (in *ingress) onTimer() {
	if in.round.step.Is(pausing) {
		in.attempt()
		return
	}
	in.s.tagAsCrankback()
	if !in.phase.Is(settingUp, movingBackup) && in.s.env.Tag.Purpose != machine.Rerouting {
		in.s.tagPurpose(machine.Restoration)
	}
	switch in.phase.State() {
	case carrying:
		in.considerReverting()
	case stranded:
		in.startRound(restoring, in.round.AvoidNext(), 0)
	case releasing:
		in.s.tagPurpose(machine.Release)
		in.junction.close()
	case recovering:
		in.report(event.Failed)
		in.strand()
	default:
		in.trial.tearDown()
		in.timeouts++
		in.round.TimedOut()
		in.retry()
	}
}

// onConnected runs whenever the switch has been set for the junction.
func (in *ingress) onConnected() {
	if in.phase.Is(recovering) {
		in.onRecovered()
		return
	}
	down := in.trial.leg
	if down == nil || !down.isConnected() || (in.phase.Is(rerouting) || in.round.step.Is(switchingToBackup)) && !in.moveTraffic(down) {
		return
	}
	in.timeouts = 0
	was := in.phase.State()
	if in.round.step.Is(switchingToBackup) {
		in.report(event.Switched)
	}
	if was == rerouting {
		in.moved()
	}
	in.working.tearDown()
	in.working, in.trial = in.trial, lsp{}
	in.startCarrying()
	if was == restoring {
		in.report(event.Restored)
	}
	in.role.onCarrying()
}

func (in *ingress) report(kind event.Kind) {
	if kind != event.Crankback && in.role.standsBy() {
		return
	}
	e := event.Event{Kind: kind, Connection: in.connection()}
	if kind == event.Stranded || kind == event.Crankback {
		e.Cause = in.round.Cause
	}
	in.s.cfg.Report(e)
}

func (in *ingress) connection() uint32 { return in.junction.session.id.Tunnel }
