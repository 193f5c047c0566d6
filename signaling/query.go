package signaling

import (
	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/routing"
)

// ask puts a query to the router. The answer is dropped if the ingress has been interrupted meanwhile.
func (in *ingress) ask(answer func(Route, result.Cause)) {
	epoch := in.epoch
	in.s.cfg.Router.Route(in.query(), func(route Route, failure result.Cause) {
		if in.epoch == epoch {
			answer(route, failure)
		}
	})
}

func (in *ingress) query() Query {
	q := Query{
		Demand:     in.demand(),
		Connection: in.connection(),
		Attempt:    in.queries,
		Head:       in.junction.session.id.Ingress,
		Tail:       in.junction.session.id.Egress,
	}
	in.role.complete(&q)
	in.queries++
	return q
}

// purpose says why the ingress is looking for a route.
func (in *ingress) purpose() headend.Purpose {
	switch in.phase.State() {
	case settingUp:
		return headend.SetUp
	case rerouting:
		return headend.PurposeOf(in.motive)
	case carrying, movingBackup:
		return headend.Improvement
	default:
		return headend.Restoration
	}
}

// demand tells the router what the node knows better than its view does: its own ports, and what the connection holds.
func (in *ingress) demand() routing.Demand {
	d := routing.Demand{
		From:          in.s.env.Self,
		Bidirectional: in.junction.session.bidirectional,
		Continuous:    in.s.cfg.Transparent,
		Avoid:         in.round.Avoid,
	}
	for _, p := range in.s.ports {
		d.Ports = append(d.Ports, in.junction.session.usable(p, downstream))
	}
	for _, j := range in.junction.session.junctions {
		// A spare channel is the connection's own only for as long as it stays spare.
		if in.s.translucent() || j.ingress == nil || j.ingress.working.leg == nil || j.ingress.working.leg.isSecondary() && j.ingress != in {
			continue
		}
		first := j.ingress.working.leg
		d.Ports[first.port-1].Add(first.channel())
		for _, l := range in.s.cfg.Router.Identify(j.ingress.working.route.Links) {
			d.Held = append(d.Held, routing.Hop{Link: l.ID, Channel: first.channel()})
		}
	}
	return d
}

// presentRoute returns that of the working LSP, or nil if there is none.
func (in *ingress) presentRoute() *Route {
	if in.working.leg == nil {
		return nil
	}
	return &in.working.route
}
