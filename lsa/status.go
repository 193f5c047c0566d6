package lsa

import "github.com/roadmlab/roadmlab/internal/node/machine"

// NeighbourState names the state of the neighbour on a port (RFC 2328 §10.1).
// It is empty for a border link, over which OSPF does not run.
func (r *Router) NeighbourState(port machine.Port) string {
	if n := r.links[port-1].neighbour; n != nil {
		return n.state.String()
	}
	return ""
}
