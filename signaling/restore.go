package signaling

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/event"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/routing"
)

// onFailure handles the news that one of the ingress's LSPs is broken. It may
// come several times, from both ends of a link and by both Notify and PathErr.
// An empty error means that the reservation went without explanation.
//
// The broken LSP stays until the first round is over, so that its replacement
// can share what is left of it (RFC 4872 §11).
func (in *ingress) onFailure(down *leg, err rsvp.Error) {
	if down == in.trial.leg {
		in.s.tearDown(down)
		in.onRefusal(&refusal{Error: err})
		return
	}
	if down == in.former.leg {
		in.drop(&in.former)
		in.onRecovered()
		return
	}
	if in.phase == restoring || in.phase == stranded {
		return
	}
	in.drop(&in.former)
	in.drop(&in.trial)
	in.report(event.Failed)
	in.round = round{}
	in.s.cfg.Router.Identify(in.working.route.Links)
	blockage, remote := in.locate(in.working.route, err)
	switch {
	case !in.role.mayRestore(remote):
		in.strand()
	case remote:
		// That domain may well find another way for a new LSP, so there is nothing to avoid yet.
		in.startRound(restoring, nil)
	default:
		in.startRound(restoring, []routing.Blockage{blockage})
	}
}

func (in *ingress) strand() {
	in.phase = stranded
	in.timer.Stop()
	in.role.strand()
}

// reversion is what an ingress needs to go back to its first route.
type reversion struct {
	home Route
	// usableFor is how long home has been seen usable without a break; negative while it is not.
	usableFor time.Duration
	// refusals counts the attempts in a row that failed. Each doubles the wait,
	// as the view cannot show what stands in the way in another domain.
	refusals int
}

const (
	// looksPerWait is how often the first route is looked at during the wait to restore.
	looksPerWait = 4
	maxDoublings = 12
)

// carry settles on the working LSP, and starts to watch the first route if that is another.
func (in *ingress) carry() {
	in.phase, in.round = carrying, round{}
	in.timer.Stop()
	if in.reversion.home.Links == nil { // it is new, or a restart has wiped its memory
		in.reversion.home = in.working.route
	}
	if in.working.route.same(in.reversion.home) {
		in.reversion.refusals = 0
	} else if in.s.cfg.Recovery.Revert {
		in.reversion.usableFor = -1
		in.timer.Start(in.lookInterval())
	}
}

func (in *ingress) waitToRestore() time.Duration {
	return in.s.cfg.Recovery.WaitToRestore << min(in.reversion.refusals, maxDoublings)
}

func (in *ingress) lookInterval() time.Duration { return in.waitToRestore() / looksPerWait }

func (in *ingress) considerReverting() {
	r := &in.reversion
	in.s.cfg.Router.Identify(r.home.Links)
	route, usable := in.s.cfg.Router.Follow(in.demand(), r.home.Route)
	switch {
	case !usable:
		r.usableFor = -1
	case r.usableFor < 0:
		r.usableFor = 0
	default:
		r.usableFor += in.lookInterval()
	}
	if r.usableFor < in.waitToRestore() {
		in.timer.Start(in.lookInterval())
		return
	}
	in.phase = reverting
	in.signal(Route{route, r.home.Waypoints})
}

// switchOver moves traffic to a standby LSP, and reports whether both ends have
// done so. Only then may the old one go: make before break (RFC 3209 §2.5).
func (in *ingress) switchOver(down *leg) bool {
	if down.standby {
		in.timer.Stop() // nodes are about to roll: giving up half way would cost light
		in.s.activate(down)
		in.s.rewire(in.junction.session)
	}
	return !down.returnStandby
}

// reverting reports whether the leg is this junction's own attempt to revert.
func (j *junction) reverting(down *leg) bool {
	return j.ingress != nil && j.ingress.phase == reverting && j.ingress.trial.leg == down
}
