package signaling

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/routing"
)

// A connection that has its light moves by make-before-break (RFC 3209 §2.5), whatever the motive. A new
// LSP of the same session is set up on standby, both ends switch over, and only then is the old one torn down.

// moveTo makes one attempt at it, and cranks back only for a drain. A backup is given up first, as it may well be in the way.
func (in *ingress) moveTo(route Route, why result.Motive) {
	var pause time.Duration
	if in.backup != nil {
		pause = timing.BeforeRetry(&in.s.cfg.Control)
		in.backup.tearDown()
	}
	in.nextRoute, in.motive = &route, why
	in.startRound(rerouting, nil, pause)
}

// switchOver moves traffic to a standby LSP, and reports whether both ends have done so.
func (in *ingress) switchOver(down *leg) bool {
	if down.standby {
		in.timer.Stop() // nodes are about to roll: giving up half way would cost light
		in.s.activate(down)
		in.s.rewire(in.junction.session)
	}
	return !down.returnStandby
}

// rerouting reports whether the leg is this junction's own attempt to move.
func (j *junction) rerouting(down *leg) bool {
	return j.ingress != nil && j.ingress.phase == rerouting && j.ingress.trial.leg == down
}

// moved runs before the new LSP takes the old one's place. A connection that was
// not waiting to revert has a new home, unless it is only making way for maintenance.
func (in *ingress) moved() {
	if in.motive != result.ForDrain && in.working.route.same(in.home) {
		in.home = in.trial.route
	}
	kind := event.Rerouted
	if in.motive == result.ForReversion {
		kind = event.Reverted
	}
	in.s.cfg.Report(event.Event{Kind: kind, Connection: in.junction.session.id.Tunnel, Motive: in.motive})
}

// abandonMove ends an attempt that has come to nothing.
func (in *ingress) abandonMove() {
	if in.motive == result.ForReversion {
		in.reversion.Refused()
	} else if in.round.cause != "" {
		in.s.cfg.Report(event.Event{Kind: event.Stayed, Connection: in.junction.session.id.Tunnel, Motive: in.motive})
	}
	if tail := in.junction.session.id.Egress; in.round.cause == result.Transponders && !in.s.cfg.Router.Inside(tail) {
		in.shunned = append(in.shunned, routing.Blockage{Node: tail})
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
	return in.phase == carrying && down.resv != nil && down.resv.Admin&rsvp.Testing == 0 && !slices.ContainsFunc(in.junction.ups, isStandby)
}

// review has an ingress think of moving after a while, if by then it has nothing else to do. Link, unless zero, is being drained.
func (in *ingress) review(wait time.Duration, why result.Motive, link routing.LinkID) {
	current := in.working.leg
	in.s.env.After(wait, func() {
		var leave []routing.Blockage
		if why == result.ForCongestion {
			leave, in.leave = in.leave, nil
			if leave == nil {
				return
			}
		}
		if !in.steady() {
			return
		}
		in.s.env.Tag = machine.Tag{Connection: in.junction.session.id.Tunnel, Purpose: machine.Rerouting}
		if why != result.ForDrain {
			in.improve(why, leave)
		} else if in.working.leg == current {
			in.leaveDrainedLink(link)
		}
	})
}

func (in *ingress) improve(why result.Motive, leave []routing.Blockage) {
	q := in.query()
	q.Avoid = slices.Concat(in.shunned, leave)
	if route, better := in.s.cfg.Router.Reroute(&q, in.working.route, why); better {
		in.shunned = q.Avoid
		in.moveTo(route, why)
	} else if why == result.ByOperator {
		in.s.cfg.Report(event.Event{Kind: event.Stayed, Connection: q.Connection, Motive: why, Cause: result.NoRoute})
	}
}

// leaveDrainedLink asks for any route at all, as after a failure.
func (in *ingress) leaveDrainedLink(link routing.LinkID) {
	in.phase, in.motive = rerouting, result.ForDrain
	if link != (routing.LinkID{}) {
		in.round.avoid = []routing.Blockage{{Link: link}}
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
// A guarantee is not put at risk for less than maintenance, and a backup is then simply replaced.
func (in *ingress) onRerouteRequest(down *leg, err rsvp.Error) {
	if down != in.working.leg {
		return
	}
	in.s.cfg.Router.Identify(in.working.route.Links)
	link, own := in.working.route.linkAt(err.Interface)
	switch turn := timing.RestorationSlot(&in.s.cfg.Control, in.junction.session.id.Tunnel); {
	case err.Code.AsksToReroute():
		if own {
			in.leave = append(in.leave, routing.Blockage{Link: link})
			in.review(turn, result.ForCongestion, routing.LinkID{})
		}
	case !in.junction.head && (!own || down.path.Protection != 0):
		in.passOnDrain()
	case in.role.standsBy():
		in.strand()
	default:
		in.review(turn, result.ForDrain, link)
	}
}

// passOnDrain has an entry border ask the head end to move a connection, as if it were itself to be maintained.
func (in *ingress) passOnDrain() {
	in.s.askUpstream(in.junction, rsvp.Error{Node: in.s.env.Self, Code: rsvp.NodeMaintenance})
}

// Reroute moves a connection that starts here to the best of its other routes.
func (s *Speaker) Reroute(connection uint32) {
	if h := s.heads[connection]; h != nil && h.group.accepted {
		for _, member := range h.group.members {
			member.review(timing.RestorationSlot(&s.cfg.Control, member.junction.session.id.Tunnel), result.ByOperator, routing.LinkID{})
		}
	}
}
