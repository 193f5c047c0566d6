package signaling

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/routing"
)

// A connection that has its light moves by make-before-break (RFC 3209 §2.5), whatever the motive. A new
// LSP of the same session is set up on standby, both ends switch over, and only then is the old one torn down.

// moveTo starts a move. A backup is given up first, as it may well be in the way.
func (in *ingress) moveTo(route Route, why result.Motive) {
	var pause time.Duration
	if in.backup != nil {
		pause = timing.BeforeRetry(&in.s.cfg.Control)
		in.backup.tearDown()
	}
	in.nextRoute, in.motive = &route, why
	in.startRound(rerouting, nil, pause)
}

// moveTraffic moves traffic to a standby LSP, and reports whether both ends have done so.
func (in *ingress) moveTraffic(down *leg) bool {
	if down.onStandby() {
		in.timer.Stop() // Nodes are about to roll, and to give up half way would cost light.
		down.activate(switchingOver)
		in.junction.session.rewire()
	}
	return !down.awaitsTail()
}

// rerouting reports whether the leg is this junction's own attempt to move.
func (j *junction) rerouting(down *leg) bool {
	return j.ingress != nil && j.ingress.phase.Is(rerouting) && j.ingress.trial.leg == down
}

// moved runs before the new LSP takes the old one's place.
func (in *ingress) moved() {
	if headend.MovesHome(in.motive, in.atHome()) {
		in.home = in.trial.route
	}
	kind := event.Rerouted
	if in.motive == result.ForReversion {
		kind = event.Reverted
	}
	in.s.cfg.Report(event.Event{Kind: kind, Connection: in.connection(), Motive: in.motive})
}

// abandonMove ends an attempt that has come to nothing.
func (in *ingress) abandonMove() {
	tail := in.junction.session.id.Egress
	in.moves.Refused(in.motive, in.round.Cause, tail, in.s.cfg.Router.Inside(tail))
	if in.motive != result.ForReversion && in.round.Cause != "" {
		in.s.cfg.Report(event.Event{Kind: event.Stayed, Connection: in.connection(), Motive: in.motive})
	}
	if broken := in.round.broken; broken != nil {
		in.onFailure(in.working.leg, *broken)
		return
	}
	in.startCarrying()
	in.role.onCarrying()
	if in.motive == result.ForDrain {
		in.passOnDrain()
	}
}

// steady reports whether every node has heard that the working LSP carries the
// traffic. One that still has it on standby would let a newer one take its place.
func (in *ingress) steady() bool {
	down := in.working.leg
	return in.phase.Is(carrying) && down.hasResv() && down.resv.Admin&rsvp.Testing == 0 &&
		!down.awaitsNewer() && !slices.ContainsFunc(in.junction.ups, (*leg).onStandby)
}

// review has an ingress think of moving after a while, if by then it has nothing else to do. Link, unless zero, is being drained.
func (in *ingress) review(wait time.Duration, why result.Motive, link routing.LinkID) {
	current := in.working.leg
	in.s.env.After(wait, func() {
		avoid, due := in.moves.BeginReview(why)
		if !due || !in.steady() {
			return
		}
		in.s.env.Tag = machine.Tag{Connection: in.connection(), Purpose: machine.Rerouting}
		if why != result.ForDrain {
			in.improve(why, avoid)
		} else if in.working.leg == current {
			in.leaveDrainedLink(link)
		}
	})
}

func (in *ingress) improve(why result.Motive, avoid []routing.Blockage) {
	q := in.query()
	q.Avoid = avoid
	switch route, verdict := in.moves.Review(in.s.cfg.Router, &q, in.working.route, why); verdict {
	case headend.Move:
		in.moveTo(route, why)
	case headend.CannotMove:
		in.s.cfg.Report(event.Event{Kind: event.Stayed, Connection: q.Connection, Motive: why, Cause: result.NoRoute})
	case headend.Stay:
	}
}

// leaveDrainedLink asks for any route at all, as after a failure.
func (in *ingress) leaveDrainedLink(link routing.LinkID) {
	in.phase.Enter(rerouting)
	in.motive = result.ForDrain
	if link != (routing.LinkID{}) {
		in.round.Avoid = []routing.Blockage{{Link: link}}
	}
	in.timer.Stop()
	in.ask(func(route Route, failure result.Cause) {
		if failure == "" {
			in.moveTo(route, result.ForDrain)
		} else {
			in.abandonMove()
		}
	})
}

// onRerouteRequest handles a node's wish that an LSP leave one of its links (RFC 5710).
func (in *ingress) onRerouteRequest(down *leg, err rsvp.Error) {
	if down != in.working.leg {
		return
	}
	in.s.cfg.Router.Identify(in.working.route.Links)
	link, own := linkAt(&in.working.route, err.Interface)
	wait := timing.RestorationSlot(&in.s.cfg.Control, in.connection())
	if err.Code.AsksToReroute() {
		if own {
			in.moves.AskedToLeave(link)
			in.review(wait, result.ForCongestion, routing.LinkID{})
		}
		return
	}
	switch headend.OnDrain(in.role.kind(), in.role.scheme(), !own) {
	case headend.AskHeadEnd:
		in.passOnDrain()
	case headend.ReplaceBackup:
		in.strand()
	case headend.MoveHere:
		in.review(wait, result.ForDrain, link)
	}
}

// passOnDrain has an entry border ask the head end to move a connection, as if it were itself to be maintained.
func (in *ingress) passOnDrain() {
	in.junction.askUpstream(rsvp.Error{Node: in.s.env.Self, Code: rsvp.NodeMaintenance})
}

// Reroute moves a connection that starts here to the best of its other routes.
func (s *Speaker) Reroute(connection uint32) {
	if h := s.heads[connection]; h != nil && h.group.accepted {
		for _, member := range h.group.members {
			member.review(timing.RestorationSlot(&s.cfg.Control, member.connection()), result.ByOperator, routing.LinkID{})
		}
	}
}
