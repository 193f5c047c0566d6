package signaling

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/control/timing"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/routing"
)

// phase is what an ingress is doing.
type phase uint8

const (
	settingUp phase = iota
	carrying
	restoring
	stranded   // broken, and not trying just now
	rerouting  // by make-before-break
	recovering // after a restart
	releasing  // gracefully
	idle       // a backup that is not wanted just now
	moving     // a backup, to another route
	stopped
)

// lsp is a route that an ingress has signalled.
type lsp struct {
	route Route
	leg   *leg
}

// ingress routes a connection across a domain, from its head end or from the
// border at which it enters. Its work comes in rounds: an attempt, then a
// bounded number of crankbacks, each avoiding all that the earlier ones ran
// into (RFC 4920 §5.3).
type ingress struct {
	s        *Speaker
	junction *junction
	role     role
	phase    phase

	working, trial lsp // the established LSP, broken or not, and the attempt under way
	former         lsp // after a restart, one that working was about to replace
	lspID          uint16
	queries        int
	timer          *machine.Timer // what it waits for depends on the phase
	pausing        bool           // or else it waits to make the next attempt
	nextRoute      *Route         // if that needs no query
	epoch          int            // after one, the answer to a query is of no use
	backup         *backup        // at the head end of a protected connection

	round     round
	home      Route // the first route
	reversion timing.Reversion
	motive    result.Motive // of the latest move
	// These are the congested links that it has just been asked to leave, and those that it has left.
	leave, shunned []routing.Blockage
}

type round struct {
	crankbacks int
	avoid      []routing.Blockage
	last       *refusal // the latest, if any attempt was refused
	cause      result.Cause
	switching  bool        // the attempt under way is the switch to a backup
	broken     *rsvp.Error // the old route has failed during a switch-over
}

// role is how a head end, its backup and an entry border differ.
type role interface {
	// path returns the next attempt's Path, still without its route.
	path(route *Route) rsvp.Message
	// standsBy reports whether the LSP is a backup, whose fate is not that of the connection.
	standsBy() bool
	// complete adds to a query what the role knows of the route elsewhere.
	complete(q *Query)
	// mayRetry reports whether another route from here could get round a refusal (nil: a time-out).
	mayRetry(r *refusal) bool
	// onCarrying runs whenever the ingress has settled on an LSP.
	onCarrying()
	onBlocked()
	// mayRestore reports whether a failure is to be mended here, remote being one in a later domain.
	mayRestore(remote bool) bool
	// onStranded runs when the connection is broken and a round of restoration has not mended it.
	onStranded()
}

func (s *Speaker) newIngress(j *junction, r role) *ingress {
	// Each life of the controller starts further on, so its LSPs count as newer than any left from the last.
	in := &ingress{s: s, junction: j, role: r, lspID: uint16(s.cfg.Restarts << 10)}
	in.timer = s.env.NewTimer(in.onTimer)
	j.ingress = in
	return in
}

// interrupt ends whatever the ingress is waiting for.
func (in *ingress) interrupt(next phase) {
	in.phase, in.pausing, in.nextRoute, in.round = next, false, nil, round{}
	in.epoch++
	in.timer.Stop()
}

func (in *ingress) onTimer() {
	if in.pausing {
		in.attempt()
		return
	}
	in.s.tagAsCrankback()
	if in.phase != settingUp && in.phase != moving && in.s.env.Tag.Purpose != machine.Rerouting {
		in.s.tagPurpose(machine.Restoration)
	}
	switch in.phase {
	case carrying:
		in.considerReverting()
	case stranded:
		// Going on from where the last round left off, it tries every route in the end.
		in.startRound(restoring, in.round.avoid, 0)
	case releasing:
		in.s.tagPurpose(machine.Release)
		in.s.closeJunction(in.junction)
	case recovering:
		in.report(event.Failed)
		in.strand()
	default:
		in.drop(&in.trial)
		in.round.cause = result.Timeout
		in.retry(nil)
	}
}

func (in *ingress) startRound(p phase, avoid []routing.Blockage, wait time.Duration) {
	in.phase, in.round = p, round{avoid: avoid}
	in.attemptAfter(wait)
}

func (in *ingress) attemptAfter(wait time.Duration) {
	in.pausing = wait > 0
	if in.pausing {
		in.timer.Start(wait)
	} else {
		in.attempt()
	}
}

func (in *ingress) attempt() {
	in.timer.Stop()
	in.pausing = false
	switch plan := in.nextRoute; {
	case plan != nil:
		in.nextRoute = nil
		in.signal(*plan)
	case in.backup != nil && in.backup.established:
		in.switchToBackup()
	default:
		in.ask(in.onAnswer)
	}
}

func (in *ingress) query() Query {
	q := Query{
		Demand:     in.demand(),
		Connection: in.junction.session.id.Tunnel,
		Attempt:    in.queries,
		Head:       in.junction.session.id.Ingress,
		Tail:       in.junction.session.id.Egress,
	}
	in.role.complete(&q)
	in.queries++
	return q
}

func (in *ingress) ask(answer func(Route, result.Cause)) {
	interruptions := in.epoch
	in.s.cfg.Router.Route(in.query(), func(route Route, failure result.Cause) {
		if in.epoch == interruptions {
			answer(route, failure)
		}
	})
}

func (in *ingress) onAnswer(route Route, failure result.Cause) {
	switch failure {
	case "":
		in.signal(route)
	case result.Timeout:
		in.round.cause = failure
		in.retry(nil)
	default:
		in.round.avoid = nil // it has ruled everything out: the next round starts afresh
		in.round.cause = Blame(in.round.cause, failure)
		in.giveUp()
	}
}

func (in *ingress) demand() routing.Demand {
	d := routing.Demand{
		From:          in.s.env.Self,
		Bidirectional: in.junction.session.bidirectional,
		Continuous:    in.s.cfg.Transparent,
		Avoid:         in.round.avoid,
	}
	for _, p := range in.s.ports {
		d.Ports = append(d.Ports, in.junction.session.usable(p, downstream))
	}
	for _, j := range in.junction.session.junctions {
		// A spare channel is the connection's own only for as long as it stays spare.
		if j.session.sharesNothing || j.ingress == nil || j.ingress.working.leg == nil || j.ingress.working.leg.spare && j.ingress != in {
			continue
		}
		first := j.ingress.working.leg
		d.Ports[first.port-1].Add(first.channel)
		for _, l := range in.s.cfg.Router.Identify(j.ingress.working.route.Links) {
			d.Held = append(d.Held, routing.Hop{Link: l.ID, Channel: first.channel})
		}
	}
	return d
}

func (in *ingress) signal(route Route) {
	path := in.role.path(&route)
	path.ERO, path.NotifyTo = route.ero(), in.s.env.Self
	if in.phase == rerouting {
		path.Admin = rsvp.Reflect | rsvp.Testing
	}
	out := in.s.port(route.Links[0].ID.Port)
	var allowed spectrum.Set
	switch {
	case !in.s.cfg.Transparent || out.Border():
	case in.junction.session.bidirectional:
		allowed = spectrum.Of(in.s.cfg.Router.Pick(in.junction.session.id.Tunnel, route.Free))
	case route.Tuned || in.s.cfg.Pool != nil || path.Protection&rsvp.Secondary != 0: // for a backup, the tail cannot tell on which wavelengths it would share most
		allowed = route.Free
	}
	down, r := in.s.extend(in.junction, out, path, allowed)
	in.trial = lsp{route, down}
	if r != nil {
		in.onRefusal(r)
		return
	}
	in.timer.Start(in.s.cfg.Control.SetupTimeout)
}

// onRefusal handles the end of the trial, whose state is gone.
func (in *ingress) onRefusal(r *refusal) {
	route := in.trial.route
	in.trial = lsp{}
	if in.round.switching {
		in.retry(r)
		return
	}
	blockage, remote := in.locate(route, r.Error)
	blockage.Acceptable = r.acceptable
	switch {
	case r.Code == rsvp.ProtectionUnsupported && route.Backup != nil:
		in.round.cause, blockage.Beside = result.Unprotectable, route.Backup.Onward()
	case r.Code == rsvp.NoTransponder: // at the tail, so it is no domain's secret
		in.round.cause = result.Transponders
	case remote:
		in.round.cause = result.RemoteDomain
	case r.Code == rsvp.NoRegenerator:
		in.round.cause, blockage = result.Regenerators, routing.Blockage{Regenerator: r.Node}
	case r.Code == rsvp.LabelAllocationFailure:
		in.round.cause = result.Contention
	case in.s.cfg.Pool != nil:
		in.round.cause = result.Wavelengths
	default:
		in.round.cause = result.Admission
	}
	in.round.avoid, in.round.last = append(in.round.avoid, blockage), r
	in.retry(r)
}

// locate turns an error into something to avoid, and says whether that lies in a later domain.
func (in *ingress) locate(route Route, err rsvp.Error) (b routing.Blockage, remote bool) {
	if link, ok := route.linkAt(err.Interface); ok {
		return routing.Blockage{Link: link}, false
	}
	tail := in.junction.session.id.Egress
	if err.Node != 0 && !in.s.cfg.Router.Inside(err.Node) {
		return Refusal(err.Node, route.Onward(), tail), true
	}
	if err.Node == tail {
		return routing.Blockage{}, false // there is no way round the tail, but it may yet relent
	}
	return routing.Blockage{Node: err.Node}, false
}

func (in *ingress) retry(r *refusal) {
	in.s.tagAsCrankback()
	switch {
	case in.round.switching: // restoration starts only now
		in.round.switching = false
	case in.phase == rerouting && in.motive != result.ForDrain, in.round.broken != nil, in.round.cause == result.Transponders,
		in.round.crankbacks >= in.s.cfg.Control.Crankback || !in.role.mayRetry(r):
		in.giveUp()
		return
	default:
		in.round.crankbacks++
		in.report(event.Crankback)
	}
	in.attemptAfter(timing.BeforeRetry(&in.s.cfg.Control))
}

func (in *ingress) giveUp() {
	switch in.phase {
	case settingUp, moving:
		in.role.onBlocked()
	case rerouting:
		in.abandonMove()
	default:
		in.strand()
	}
}

// onConnected runs whenever the switch has been set for the junction.
func (in *ingress) onConnected() {
	if in.phase == recovering {
		in.onRecovered()
		return
	}
	down := in.trial.leg
	if down == nil || !down.connected || (in.phase == rerouting || in.round.switching) && !in.switchOver(down) {
		return
	}
	was := in.phase
	if in.round.switching {
		in.report(event.Switched)
	}
	if was == rerouting {
		in.moved()
	}
	in.drop(&in.working)
	in.working, in.trial = in.trial, lsp{}
	in.startCarrying()
	if was == restoring {
		in.report(event.Restored)
	}
	in.role.onCarrying()
}

// drop tears one of the ingress's LSPs down, if it has it.
func (in *ingress) drop(l *lsp) {
	if l.leg != nil {
		in.s.tearDown(l.leg)
	}
	*l = lsp{}
}

func (in *ingress) report(kind event.Kind) {
	if kind != event.Crankback && in.role.standsBy() {
		return
	}
	e := event.Event{Kind: kind, Connection: in.junction.session.id.Tunnel}
	if kind == event.Stranded || kind == event.Crankback {
		e.Cause = in.round.cause
	}
	in.s.cfg.Report(e)
}
