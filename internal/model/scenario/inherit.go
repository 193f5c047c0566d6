package scenario

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/model/dimension"
	"github.com/roadmlab/roadmlab/topology"
)

// inheritedGroup is a risk group from a network file.
type inheritedGroup struct {
	RiskGroup
	owner string // the name of its domain, or of the network that was split
}

// inherit copies a network's demands and risk groups. places gives the index in the scenario of each of its nodes.
func (a *assembly) inherit(owner string, n *topology.Network, places []int) {
	a.stated.nodeByPosition = append(a.stated.nodeByPosition, places...)
	if len(a.stated.nodeByPosition) <= maxMatrixNodes {
		// A larger network can have no matrix, and copies of its demands could be many.
		for _, d := range n.Demands {
			a.demands = append(a.demands, topology.Demand{From: places[d.From], To: places[d.To], Amount: d.Amount})
		}
	}
	if len(n.RiskGroups) == 0 {
		return
	}
	spans, parallel := make([]Span, len(n.Links)), map[[2]int]int{}
	for i, l := range n.Links {
		ends := ascending(places[l.A], places[l.B])
		parallel[ends]++
		spans[i] = Span{ends, parallel[ends]}
	}
	for _, group := range n.RiskGroups {
		g := RiskGroup{Name: group.Name}
		for _, link := range group.Links {
			g.Spans = append(g.Spans, spans[link])
		}
		a.risks = append(a.risks, inheritedGroup{g, owner})
	}
}

func ascending(a, b int) [2]int { return [2]int{min(a, b), max(a, b)} }

// nameRiskGroups renames an inherited group to domain/name if another group has the same name.
func (a *assembly) nameRiskGroups() {
	uses := map[string]int{}
	for _, g := range a.risks {
		uses[g.Name]++
	}
	for _, g := range a.risks {
		if uses[g.Name] > 1 {
			g.Name = g.owner + "/" + g.Name
		}
		a.stated.inherited = append(a.stated.inherited, g.RiskGroup)
	}
}

// riskGroups is the codec of all risk groups. A file states only those that are not inherited from its networks.
func (f *file) riskGroups() codec[[]RiskGroup] {
	inherited := func() map[string]bool {
		names := map[string]bool{}
		for _, g := range f.stated.inherited {
			names[g.Name] = true
		}
		return names
	}
	join := func(stated []RiskGroup, list *input.Value) ([]RiskGroup, error) {
		taken := inherited()
		for i, g := range stated {
			if taken[g.Name] {
				return nil, list.Items[i].Errorf("give each a name of its own, also apart from those in the networks", "two risk groups are called %s", input.Quote(g.Name))
			}
			taken[g.Name] = true
		}
		return slices.Concat(f.stated.inherited, stated), nil
	}
	return convert(listOf(f.riskGroup()), join, func(all []RiskGroup) []RiskGroup {
		names := inherited()
		return slices.DeleteFunc(slices.Clone(all), func(g RiskGroup) bool { return names[g.Name] })
	})
}

// FullNetwork returns the network under the scenario's name, and with its risk groups.
func (s *Scenario) FullNetwork() *topology.Network {
	n, between := *s.Network, map[[2]int][]int{}
	n.Name = s.Name
	for i, l := range n.Links {
		between[ascending(l.A, l.B)] = append(between[ascending(l.A, l.B)], i)
	}
	for _, g := range s.RiskGroups {
		var links []int
		for _, span := range g.Spans {
			links = append(links, span.among(between[ascending(span.Ends[0], span.Ends[1])])...)
		}
		n.RiskGroups = append(n.RiskGroups, topology.RiskGroup{Name: g.Name, Links: slices.Compact(slices.Sorted(slices.Values(links)))})
	}
	return &n
}

// demandPattern is the matrix of the networks' own demands.
func (f *file) demandPattern(v *input.Value) (pattern, error) {
	p := pattern{table: dimension.NewMatrix(len(f.Network.Nodes)), inherited: true}
	for _, d := range f.Network.Demands {
		p.table[d.From][d.To] = d.Amount
	}
	if len(f.Network.Demands) == 0 {
		return p, v.Errorf("give a table, or a network file that has demands", "the networks have no demands")
	}
	return p, nil
}

// demandTable reads the demands of a network file as a table of pairs. It returns nil for any other file.
func demandTable(path string, text []byte) (*input.Table, error) {
	syntax := input.SyntaxOf(text)
	if syntax == input.Rows {
		return nil, nil
	}
	n, err := topology.Parse(path, text)
	switch {
	case err != nil && syntax == input.Document:
		return nil, nil //nolint:nilerr // a short table with colons in its titles
	case err != nil:
		return nil, err
	case len(n.Demands) == 0:
		return nil, &input.Error{File: path, Problem: "this is a network with no demands", Remedy: "give a table, or a network file that has demands"}
	}
	t := &input.Table{File: path, Rows: []input.Row{{Cells: []string{"from", "to", "demand"}}}}
	for _, d := range n.Demands {
		t.Rows = append(t.Rows, input.Row{Cells: []string{n.Label(d.From), n.Label(d.To), writeNumber(d.Amount)}})
	}
	return t, nil
}

// nodeAt returns the node at a position in the network files. Splitting changes a node's index, but not its position.
func (f *file) nodeAt(place int) int {
	if f.stated.nodeByPosition == nil {
		return place
	}
	return f.stated.nodeByPosition[place]
}
