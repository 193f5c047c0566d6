// Package topology describes networks and their domains, and reads them from files.
package topology

// Network is an undirected graph of nodes and fibre links, in one or more
// domains. Parallel links are ordinary; no link joins a node to itself.
type Network struct {
	Name string
	// Source and Licence credit the data.
	Source, Licence string

	// Domains holds the domains' names. A network read from a file has one, named "".
	Domains []string
	// Nodes are grouped by domain, and in file order within each.
	Nodes []Node
	// Links are in file order, domain by domain, with the border links last.
	Links []Link

	// Attributes holds what else the file says of each node, such as its country. It is nil if that is nothing.
	Attributes []map[string]string
	// Demands are in order of their ends, with at most one for each ordered pair.
	Demands []Demand
	// RiskGroups are in order of their first links.
	RiskGroups []RiskGroup

	// Warnings say what was assumed or dropped in reading the network.
	Warnings []string
}

// Node is a ROADM or a label-switching router.
type Node struct {
	Name     string // unique within the domain
	Domain   int    // index into Network.Domains
	Position *Position
}

// Position is a place on Earth, in degrees.
type Position struct {
	Lat, Lon float64
}

// Link is a pair of fibres, one for each direction.
type Link struct {
	A, B int // indices into Network.Nodes
	Km   float64
	// Channels counts the channels in each direction. If it is 0, the scenario decides.
	Channels int
}

// Demand is the traffic from one node to another.
type Demand struct {
	From, To int     // indices into Network.Nodes
	Amount   float64 // in the file's own unit
}

// RiskGroup is a set of links that fail together, as those in one duct do.
type RiskGroup struct {
	Name  string
	Links []int // indices into Network.Links, ascending
}

// Label is the name of a node that is unique in the whole network: "domain/name",
// or the name alone in an unnamed domain.
func (n *Network) Label(node int) string {
	if domain := n.Domains[n.Nodes[node].Domain]; domain != "" {
		return domain + "/" + n.Nodes[node].Name
	}
	return n.Nodes[node].Name
}

// IsBorder reports whether the link joins two domains.
func (n *Network) IsBorder(l Link) bool {
	return n.Nodes[l.A].Domain != n.Nodes[l.B].Domain
}
