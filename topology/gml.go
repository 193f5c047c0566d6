package topology

import (
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// readGML reads the Graph Modelling Language, as the Topology Zoo, NetworkX, igraph and yEd write it.
func (d *draft) readGML(file string, text []byte) error {
	doc, err := input.ParseGML(file, text)
	if err != nil {
		return err
	}
	graphs := valuesOf(doc, "graph")
	switch {
	case len(graphs) == 0:
		return doc.Errorf(`put the nodes and edges inside "graph [" and "]"`, "the file has no graph")
	case len(graphs) > 1:
		return secondGraph(graphs[1])
	}
	if stray := attribute(doc, "node", "edge"); stray != nil {
		return stray.Errorf("remove the ] that closes the graph too early", "this node or edge is outside the graph")
	}
	directed, err := readFlag(attribute(graphs[0], "directed"))
	if err != nil {
		return err
	}
	g := attributedGraph{about: graphs[0], nodes: valuesOf(graphs[0], "node"), links: valuesOf(graphs[0], "edge"), oneWay: func(int) bool { return directed }}
	for _, entries := range [][]*input.Value{g.nodes, g.links} {
		if err := each(entries, gatherLists); err != nil {
			return err
		}
	}
	return d.readGraph(g)
}

func secondGraph(at *input.Value) error {
	return at.Errorf("give each a file of its own", "the file has a second graph")
}

// valuesOf returns the values of a key that repeats.
func valuesOf(mapping *input.Value, key string) (values []*input.Value) {
	for _, f := range mapping.Fields {
		if strings.EqualFold(f.Key.Text, key) {
			values = append(values, f.Value)
		}
	}
	return values
}

// gatherLists makes a list of each key that repeats in a node or an edge, which is how GML writes one.
func gatherLists(entry *input.Value) error {
	const listMark = "_networkx_list_start" // NetworkX's sign that one item is a list too
	fields, first := entry.Fields[:0], map[string]*input.Value{}
	for _, f := range entry.Fields {
		switch key, earlier := strings.ToLower(f.Key.Text), first[f.Key.Text]; {
		case key == "node" || key == "edge":
			return f.Key.Errorf("add the ] that is missing above", "this %s is inside another", key)
		case f.Value.Text == listMark:
		case earlier == nil:
			first[f.Key.Text] = f.Value
			if key == "id" {
				f.Key.Text = key
			}
			fields = append(fields, f)
		case earlier.Kind == input.List:
			earlier.Items = append(earlier.Items, f.Value)
		default:
			earlier.Items = []*input.Value{new(*earlier), f.Value}
			earlier.Kind, earlier.Text, earlier.Fields = input.List, "", nil
		}
	}
	entry.Fields = fields
	return nil
}
