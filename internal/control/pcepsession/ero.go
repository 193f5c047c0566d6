package pcepsession

import (
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
	"github.com/roadmlab/roadmlab/routing"
)

// Links converts a route's links to the form that they have in an explicit route object (ERO).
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

// Labelled is Links with a wavelength on each, unless that is spectrum.None.
func Labelled(ids []routing.LinkID, wavelength spectrum.Channel) []pcep.Link {
	links := Links(ids)
	for i := 0; wavelength != spectrum.None && i < len(links); i++ {
		links[i].Label = uint32(wavelength.Label())
	}
	return links
}

// Wavelength returns the wavelength of a route that Labelled made, or spectrum.None.
func Wavelength(links []pcep.Link) spectrum.Channel {
	if len(links) == 0 || links[0].Label == 0 {
		return spectrum.None
	}
	return spectrum.Label(links[0].Label).Channel()
}
