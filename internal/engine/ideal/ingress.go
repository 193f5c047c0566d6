package ideal

import (
	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/multidomain"
	"github.com/roadmlab/roadmlab/routing"
)

// ingress is a head end or an entry border, as in package signaling.
type ingress struct {
	node    int
	role    headend.Role
	working lsp
	queries int
	// avoid holds the blockages that the last round met, which the next round starts with.
	avoid []routing.Blockage
	// epoch is incremented to cancel whatever has been scheduled for the ingress.
	epoch int
	// recovery is nil until it is needed, so that a plain request allocates nothing.
	*recovery

	// An entry border knows the ingresses behind it, the loose hops ahead, and the link that it was entered by.
	passed, ahead []ipv4.Addr
	entry         routing.LinkID

	// task, mate and like have the same meaning as in a headend.Query.
	task headend.Task
	mate []ipv4.Addr
	like *headend.Route
	// nextRoute is a route that was computed in advance for the next attempt, or nil.
	nextRoute *headend.Route
}

// lsp is an LSP's segment in one domain, with the ingress that continues it in the next domain.
type lsp struct {
	hops          []dataplane.Hop
	waypoints     []ipv4.Addr
	regenerations []routing.Regeneration
	next          *ingress
	// Only a backup has a claim, and links that it leaves exposed.
	claim   risk.Set
	exposed []routing.LinkID
	// asked holds the congested fibres that the LSP has been asked to leave.
	asked []plant.Fibre
}

// reset readies a head end for a new connection, and reuses the memory of its hops.
func (in *ingress) reset(node int) {
	in.node, in.task = node, headend.Pair
	in.queries, in.avoid, in.recovery = 0, nil, nil
	in.working = lsp{hops: in.working.hops[:0]}
}

// cancelPlans cancels what is scheduled for an ingress and for the ingresses downstream of it.
func (in *ingress) cancelPlans() {
	for ; in != nil; in = in.working.next {
		in.epoch++
	}
}

func (e *Engine) chooser(in *ingress) *multidomain.Chooser {
	return e.choosers[e.network.Nodes[in.node].Domain]
}

// pinned reports whether the ingress is an entry border that is replacing its own segment, and must keep its exit.
func (in *ingress) pinned() bool { return in.passed != nil && len(in.working.hops) > 0 }
