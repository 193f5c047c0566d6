package partition

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/graph"
	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/topology"
)

// Attributes returns the names of the attributes that any node has, sorted.
func Attributes(n *topology.Network) []string {
	names := map[string]bool{}
	for _, attributes := range n.Attributes {
		for name := range attributes {
			names[name] = true
		}
	}
	return slices.Sorted(maps.Keys(names))
}

// ByAttribute makes a part of the nodes that share a value, named after it. A node with none goes with the nearest
// that has one. Nodes of one value that are linked only through others make a part for each piece, as a domain
// could not route between them.
func ByAttribute(n *topology.Network, name string) (Division, error) {
	name, err := findAttribute(Attributes(n), name)
	if err != nil {
		return Division{}, err
	}
	d := Division{Of: make([]int, len(n.Nodes))}
	values := make([]string, len(n.Nodes))
	for node, attributes := range n.Attributes {
		values[node] = strings.ReplaceAll(attributes[name], "/", "-") // A slash would separate a domain from its nodes.
	}
	if lacking := fillFromNearest(values, n.Neighbours()); lacking > 0 {
		d.Warnings = append(d.Warnings, fmt.Sprintf("%s is missing on %d of %d nodes: put each with the nearest that has it, or else in %q",
			input.Quote(name), lacking, len(n.Nodes), unknown))
	}

	within := topology.Network{Nodes: n.Nodes, Links: slices.DeleteFunc(slices.Clone(n.Links), func(l topology.Link) bool { return values[l.A] != values[l.B] })}
	taken, pieces, extra := map[string]bool{}, map[string]int{}, []string{}
	for _, value := range values {
		taken[value] = true
	}
	for part, nodes := range within.Components() {
		value := values[nodes[0]]
		title := value
		for pieces[value]++; pieces[value] > 1; pieces[value]++ {
			title = fmt.Sprintf("%s-%d", value, pieces[value])
			if !taken[title] {
				taken[title], extra = true, append(extra, title)
				break
			}
		}
		d.Names = append(d.Names, title)
		for _, node := range nodes {
			d.Of[node] = part
		}
	}
	if len(extra) > 0 {
		d.Warnings = append(d.Warnings, fmt.Sprintf("some nodes of one %s are not linked among themselves: made %d more domains, from %s",
			input.Quote(name), len(extra), input.Quote(extra[0])))
	}
	return d, nil
}

// findAttribute prefers the exact name to one in another case.
func findAttribute(known []string, name string) (string, error) {
	if slices.Contains(known, name) {
		return name, nil
	}
	if i := slices.IndexFunc(known, func(other string) bool { return strings.EqualFold(other, name) }); i >= 0 {
		return known[i], nil
	}
	const few = 12
	remedy := "give a number of parts, since the nodes have no attributes"
	if len(known) > 0 {
		remedy = fmt.Sprintf("give a number of parts, or one of %q", known[:min(len(known), few)])
	}
	return "", &input.Error{Problem: "no node has the attribute " + input.Quote(name), Remedy: remedy}
}

const unknown = "unknown"

// fillFromNearest fills each empty value from the nearest node that has one, and returns how many there were.
func fillFromNearest(values []string, neighbours [][]int) (lacking int) {
	var sources []int
	for node, value := range values {
		if value != "" {
			sources = append(sources, node)
		}
	}
	search := graph.NewBreadthFirst(len(values))
	for node := range search.From(sources...) {
		for _, next := range neighbours[node] {
			if search.Reach(next) {
				values[next] = values[node]
			}
		}
	}
	for node, value := range values {
		values[node] = cmp.Or(value, unknown)
	}
	return len(values) - len(sources)
}
