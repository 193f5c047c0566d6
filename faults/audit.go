package faults

import (
	"cmp"
	"maps"
	"slices"

	"github.com/roadmlab/roadmlab/actors"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/routing"
)

// The checks here hold only once the network has come to rest. Each returns
// what is wrong now, for the caller to try again later or to record.

// Beliefs checks that head ends know which of their connections have light,
// and that none stays dark while its routing scheme could find it a route.
func (c *Checker) Beliefs(nodes []actors.Snapshot) []Finding {
	var findings []Finding
	truth := c.newTruth()
	for _, number := range slices.Sorted(maps.Keys(c.connections)) {
		conn := c.connections[number]
		if !c.damage.Running(conn.From) {
			continue
		}
		head, name := nodes[conn.From], c.name(number)
		_, up := slices.BinarySearch(head.Up, number)
		_, down := slices.BinarySearch(head.Down, number)
		switch lit := c.lit(conn); {
		case !up && !down:
			findings = append(findings, found(wrongBelief, "%s has neither blocked nor accepted %s", c.plant.Label(conn.From), name))
		case up && !lit:
			findings = append(findings, found(wrongBelief, "%s believes that %s is up, but it is dark", c.plant.Label(conn.From), name))
		case down && lit:
			findings = append(findings, found(wrongBelief, "%s believes that %s is down, but it has light", c.plant.Label(conn.From), name))
		case down && conn.Service.Scheme != scenario.NoRecovery && truth.routable(conn):
			findings = append(findings, found(notRestored, "%s stays down, though there is a route for it", name))
		case up && conn.Service.Scheme.Protects():
			findings = append(findings, c.auditBackup(conn, truth)...)
		}
	}
	return findings
}

// Databases checks each node's database against the truth, for the links whose advertisements can reach it.
func (c *Checker) Databases(nodes []actors.Snapshot) []Finding {
	var findings []Finding
	truth := c.newTruth()
	for _, component := range c.components(c.adjacent) {
		var links []routing.Link
		for _, node := range component {
			for _, f := range c.plant.Fibres[node] {
				l := truth.link(f)
				// Without periodic Hellos, a border learns that it cannot reach its neighbour only by restarting.
				if ports := nodes[node].Neighbours; !c.adjacent(f) && int(l.ID.Port) <= len(ports) && ports[l.ID.Port-1].Lost {
					l.Up = false
				}
				links = append(links, l)
			}
		}
		findings = append(findings, c.wrongAbout(links, component, nodes)...)
	}
	return findings
}

// wrongAbout finds the nodes of a component whose databases are wrong about any of the links.
func (c *Checker) wrongAbout(links []routing.Link, component []int, nodes []actors.Snapshot) (findings []Finding) {
	for _, node := range component {
		if l, wrong := c.firstWrong(nodes[node].Links, links); wrong {
			from, _ := c.plant.NodeAt(l.ID.Node)
			to, _ := c.plant.NodeAt(l.Reverse.Node)
			findings = append(findings, found(staleDatabase, "%s is wrong about the link from %s to %s, which has %d channels free and up=%t",
				c.plant.Label(node), c.plant.Label(from), c.plant.Label(to), l.Free, l.Up))
		}
	}
	return findings
}

func (c *Checker) firstWrong(database, truth []routing.Link) (routing.Link, bool) {
	for _, l := range truth {
		var b routing.Link
		if i, known := slices.BinarySearchFunc(database, l.ID, byID); known {
			b = database[i]
		}
		difference := max(b.Free-l.Free, l.Free-b.Free, b.Wavelengths.Difference(l.Wavelengths))
		// A change below the threshold is not advertised, unless the link fills or stops being full.
		tolerated := difference == 0 || float64(difference) < c.sc.Control.LSA.Threshold*float64(l.Capacity) && (b.Free == 0) == (l.Free == 0)
		if b.Up != l.Up || l.Up && !tolerated {
			return l, true
		}
	}
	return routing.Link{}, false
}

// byID compares links in the order in which a database lists them.
func byID(l routing.Link, id routing.LinkID) int {
	return cmp.Or(cmp.Compare(l.ID.Node, id.Node), cmp.Compare(l.ID.Port, id.Port))
}

// components groups the running nodes into sets that can flood to each other, over the fibres that count as joined.
func (c *Checker) components(joined func(plant.Fibre) bool) [][]int {
	var components [][]int
	seen := make([]bool, len(c.plant.Nodes))
	for first := range c.plant.Nodes {
		if seen[first] || !c.damage.Running(first) {
			continue
		}
		component := []int{first}
		seen[first] = true
		for i := 0; i < len(component); i++ {
			for _, f := range c.plant.Fibres[component[i]] {
				if next := c.plant.To(f).Node; !seen[next] && joined(f) && !c.plant.IsBorder(c.plant.Links[f.Link()]) {
					seen[next] = true
					component = append(component, next)
				}
			}
		}
		components = append(components, component)
	}
	return components
}

// adjacent reports whether the controllers at the two ends of a fibre hear each other.
func (c *Checker) adjacent(f plant.Fibre) bool {
	return !c.damage.isSilent(f) && !c.damage.isSilent(f.Reverse()) &&
		c.damage.Running(c.plant.From(f).Node) && c.damage.Running(c.plant.To(f).Node)
}

// Leftovers checks that the nodes hold nothing, once every connection has been released.
func (c *Checker) Leftovers(nodes []actors.Snapshot) []Finding {
	var findings []Finding
	for i, n := range nodes {
		switch {
		case len(n.CrossConnects) > 0:
			findings = append(findings, found(leftReserved, "%s still has %d cross-connects, such as one for %s",
				c.plant.Label(i), len(n.CrossConnects), c.name(n.CrossConnects[0].Connection)))
		case n.Channels > 0 || n.Sessions > 0:
			findings = append(findings, found(leftReserved, "%s still books %d channels and keeps state for %d connections",
				c.plant.Label(i), n.Channels, n.Sessions))
		}
	}
	return findings
}

// AllLit reports whether every connection has its light.
func (c *Checker) AllLit() bool {
	for _, conn := range c.connections {
		if !c.lit(conn) {
			return false
		}
	}
	return true
}
