package signaling

import (
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// onFailure handles the news that one of the ingress's LSPs is broken. It may
// come several times, from both ends of a link and by both Notify and PathErr.
// An empty error means that the reservation went without explanation.
func (in *ingress) onFailure(down *leg, err rsvp.Error) {
	if in.phase.Is(releasing) {
		in.junction.close()
		return
	}
	in.s.tagPurpose(machine.Restoration)
	if down == in.trial.leg {
		down.tearDown()
		in.onRefusal(&refusal{Error: err})
		return
	}
	if down == in.working.leg && in.former.leg != nil && down.onStandby() {
		in.working, in.former = in.former, in.working // The move had not begun to switch, so the older LSP still has the light.
	}
	if down == in.former.leg {
		in.former.tearDown()
		in.onRecovered()
		return
	}
	if in.phase.Is(restoring, stranded) {
		return
	}
	if in.phase.Is(rerouting) && in.trial.leg != nil && !in.trial.leg.onStandby() {
		// The light may be on the new route already. The news can wait until it is known whether that holds.
		if in.round.broken == nil {
			in.round.broken = &err
		}
		return
	}
	in.former.tearDown()
	in.trial.tearDown()
	in.report(event.Failed)
	in.interrupt(restoring)
	in.moves.Broke()
	in.failedRounds = 0
	in.react(err)
}

func (in *ingress) react(err rsvp.Error) {
	in.s.cfg.Router.Identify(in.working.route.Links)
	blockage, remote := in.locate(&in.working.route, err)
	reaction := headend.React(headend.Failure{
		Role: in.role.kind(), Scheme: in.role.scheme(), Translucent: in.s.translucent(),
		Blockage: blockage, Remote: remote, Backup: in.backup.route(),
	})
	if !reaction.UseBackup {
		in.backup.tearDown()
	}
	if reaction.TearDownFirst {
		in.working.tearDown()
	}
	if reaction.Restore {
		in.startRound(restoring, reaction.Avoid, timing.RestorationSlot(&in.s.cfg.Control, in.connection()))
	} else {
		in.strand()
	}
}

func (in *ingress) strand() {
	in.phase.Enter(stranded)
	in.timer.Stop()
	in.role.onStranded()
}

// startCarrying settles on the working LSP, and starts to watch the home route if that is another.
func (in *ingress) startCarrying() {
	in.phase.Enter(carrying)
	in.round = round{}
	in.timer.Stop()
	if in.home.Links == nil { // The connection is new, or a restart has wiped the node's memory.
		in.home = in.working.route
	}
	if in.moves.Settled(in.atHome(), &in.s.cfg.Recovery) && !in.role.standsBy() {
		in.timer.Start(in.moves.Reversion.Interval(in.s.cfg.Recovery))
	}
}

func (in *ingress) atHome() bool { return headend.SameRoute(&in.working.route, &in.home) }

func (in *ingress) considerReverting() {
	in.s.tagPurpose(machine.Restoration)
	in.s.cfg.Router.Identify(in.home.Links)
	route, usable := in.s.cfg.Router.Follow(in.demand(), in.home.Route)
	if !in.moves.Reversion.Check(usable && in.steady()) {
		in.timer.Start(in.moves.Reversion.Interval(in.s.cfg.Recovery))
		return
	}
	in.moveTo(Route{Route: route, Waypoints: in.home.Waypoints}, result.ForReversion)
}
