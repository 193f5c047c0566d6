package topology

import (
	"fmt"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// Find returns the node called "domain/name", or name alone where only one
// domain has it. To look up many names, use an Index.
func (n *Network) Find(name string) (int, error) {
	return n.Index().Find(name)
}

// Index finds nodes by name in constant time.
type Index struct {
	network *Network
	byLabel map[string][]int
	byName  map[string][]int
}

// Index indexes the nodes that the network has now.
func (n *Network) Index() *Index {
	x := &Index{network: n, byLabel: map[string][]int{}, byName: map[string][]int{}}
	for i, node := range n.Nodes {
		label, name := cleanName(n.Label(i)), cleanName(node.Name)
		x.byLabel[label] = append(x.byLabel[label], i)
		x.byName[name] = append(x.byName[name], i)
	}
	return x
}

// Find is Network.Find. A name may itself have a slash; "domain/name" is tried
// first, so that every node can be reached by its label.
func (x *Index) Find(name string) (int, error) {
	name = cleanName(name)
	nodes := x.byLabel[name]
	if nodes == nil {
		nodes = x.byName[name]
	}
	switch len(nodes) {
	case 0:
		return 0, &input.Error{Problem: "no node is called " + input.Quote(name), Remedy: x.suggest(name)}
	case 1:
		return nodes[0], nil
	}
	return 0, &input.Error{
		Problem: fmt.Sprintf("%d nodes are called %s", len(nodes), input.Quote(name)),
		Remedy:  "write one of " + quoteSome(x.labels(nodes)),
	}
}

func (x *Index) suggest(name string) string {
	var labels, names []string
	for i, node := range x.network.Nodes {
		labels, names = append(labels, x.network.Label(i)), append(names, node.Name)
	}
	_, unqualified, _ := strings.Cut(name, "/")
	for _, nodes := range [][]int{
		x.byName[unqualified], // The node may be right and its domain wrong.
		x.byLabel[input.Suggest(name, labels)],
		x.byName[input.Suggest(name, names)],
	} {
		if nodes != nil {
			return fmt.Sprintf("did you mean %s?", quoteSome(x.labels(nodes)))
		}
	}
	return "the nodes are " + quoteSome(labels)
}

func (x *Index) labels(nodes []int) []string {
	labels := make([]string, len(nodes))
	for i, node := range nodes {
		labels[i] = x.network.Label(node)
	}
	return labels
}
