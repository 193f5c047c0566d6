package signaling

import (
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/machine"

	"github.com/roadmlab/roadmlab/internal/control/event"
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
	if in.phase == releasing {
		in.s.closeJunction(in.junction)
		return
	}
	in.s.tagPurpose(machine.Restoration)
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
	if in.phase == rerouting && in.trial.leg != nil && !in.trial.leg.standby {
		// The light may be on the new route already. The news can wait until it is known whether that holds.
		if in.round.broken == nil {
			in.round.broken = &err
			in.timer.Start(in.s.cfg.Control.SetupTimeout)
		}
		return
	}
	in.drop(&in.former)
	in.drop(&in.trial)
	in.report(event.Failed)
	in.interrupt(restoring)
	in.shunned = nil
	in.s.cfg.Router.Identify(in.working.route.Links)
	blockage, remote := in.locate(in.working.route, err)
	if !in.backup.covers(blockage.Link) {
		in.backup.tearDown()
		if in.junction.session.sharesNothing && in.junction.head { // the new route can share nothing, so the old only stands in its way
			in.drop(&in.working)
		}
	}
	switch turn := timing.RestorationSlot(&in.s.cfg.Control, in.junction.session.id.Tunnel); {
	case !in.role.mayRestore(remote):
		in.strand()
	case remote:
		// That domain may well find another way for a new LSP, so there is nothing to avoid yet.
		in.startRound(restoring, nil, turn)
	default:
		in.startRound(restoring, []routing.Blockage{blockage}, turn)
	}
}

func (in *ingress) strand() {
	in.phase = stranded
	in.timer.Stop()
	in.role.onStranded()
}

// startCarrying settles on the working LSP, and starts to watch the first route if that is another.
func (in *ingress) startCarrying() {
	in.phase, in.round = carrying, round{}
	in.timer.Stop()
	if in.home.Links == nil { // it is new, or a restart has wiped its memory
		in.home = in.working.route
	}
	if in.working.route.same(in.home) {
		in.reversion = timing.Reversion{}
	} else if rec := in.s.cfg.Recovery; rec.Revert && !in.role.standsBy() {
		in.reversion.Restart()
		in.timer.Start(in.reversion.Interval(rec))
	}
}

func (in *ingress) considerReverting() {
	in.s.tagPurpose(machine.Restoration)
	in.s.cfg.Router.Identify(in.home.Links)
	route, usable := in.s.cfg.Router.Follow(in.demand(), in.home.Route)
	if !in.reversion.Check(usable && in.steady()) {
		in.timer.Start(in.reversion.Interval(in.s.cfg.Recovery))
		return
	}
	in.moveTo(Route{Route: route, Waypoints: in.home.Waypoints}, result.ForReversion)
}
