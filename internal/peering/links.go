package peering

import (
	"github.com/roadmlab/roadmlab/internal/machine"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
	"github.com/roadmlab/roadmlab/routing"
)

// Links names a route's links as an ERO does.
func Links(ids []routing.LinkID) (links []pcep.Link) {
	for _, id := range ids {
		links = append(links, pcep.Link{Router: id.Node, Port: uint32(id.Port)})
	}
	return links
}

// LinkIDs undoes Links.
func LinkIDs(links []pcep.Link) (ids []routing.LinkID) {
	for _, l := range links {
		ids = append(ids, routing.LinkID{Node: l.Router, Port: machine.Port(l.Port)})
	}
	return ids
}
