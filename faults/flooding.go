package faults

import (
	"slices"

	"github.com/roadmlab/roadmlab/actors"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/routing"
)

// Unflooded finds the databases that disagree with a link's own node although nothing is on its way to mend them. The
// nodes are joined by Full adjacencies, and none holds the link's advertisement back or awaits its acknowledgement.
// Only the half-hourly refresh would put that right, so this check needs no network at rest. Snapshots may be taken at
// slightly different times, so a finding counts only if a second look repeats it.
func (c *Checker) Unflooded(nodes []actors.Snapshot) []Finding {
	full := func(f plant.Fibre) bool {
		from := c.plant.From(f)
		neighbours := nodes[from.Node].Neighbours
		return len(neighbours) > 0 && neighbours[from.Port-1].OSPF == "Full"
	}
	var findings []Finding
	for _, component := range c.components(func(f plant.Fibre) bool { return c.adjacent(f) && full(f) && full(f.Reverse()) }) {
		flooding := map[routing.LinkID]bool{}
		for _, node := range component {
			for _, id := range nodes[node].Flooding {
				flooding[id] = true
			}
		}
		var links []routing.Link
		for _, node := range component {
			for _, i := range c.plant.Interfaces[node] {
				id := routing.LinkID{Node: c.plant.Addrs[node], Port: i.Port}
				if at, known := slices.BinarySearchFunc(nodes[node].Links, id, byID); known && !flooding[id] {
					links = append(links, nodes[node].Links[at])
				}
			}
		}
		findings = append(findings, c.wrongAbout(links, component, nodes)...)
	}
	return findings
}
