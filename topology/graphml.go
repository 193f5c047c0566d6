package topology

import (
	"cmp"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// graphMLReader turns GraphML's keys and data into attributes.
type graphMLReader struct {
	attributedGraph
	// names holds the name of each key, by its id.
	names map[string]string
	// defaults holds the default values for each kind of element.
	defaults map[string][]input.Field
	// copied counts the defaults that have been handed out.
	copied int
	// directed says of each link whether it runs one way.
	directed []bool
	// groups marks the nodes that hold a nested graph.
	groups map[*input.Value]bool
}

func (d *draft) readGraphML(root *input.Element) error {
	graphs := root.All("graph")
	switch {
	case len(graphs) == 0:
		return root.Place().Errorf("put the nodes and edges inside <graph>", "the file has no graph")
	case len(graphs) > 1:
		return secondGraph(graphs[1].Place())
	}
	r := graphMLReader{names: map[string]string{}, defaults: map[string][]input.Field{}, groups: map[*input.Value]bool{}}
	for _, key := range root.All("key") {
		r.readKey(key)
	}
	var err error
	r.about, err = r.attributes(graphs[0])
	if err != nil {
		return err
	}
	if err := r.collect(graphs[0], nil); err != nil {
		return err
	}
	r.dropGroups()
	r.oneWay = func(link int) bool { return r.directed[link] }
	return d.readGraph(r.attributedGraph)
}

func (r *graphMLReader) readKey(key *input.Element) {
	id := textOf(key.Attr("id"))
	r.names[id] = cmp.Or(textOf(key.Attr("attr.name")), id)
	fallback := key.Child("default").Content()
	if isBlank(fallback) {
		return
	}
	for _, kind := range []string{"graph", "node", "edge"} {
		if scope := cmp.Or(textOf(key.Attr("for")), "all"); scope == kind || scope == "all" {
			r.defaults[kind] = append(r.defaults[kind], input.Field{Key: scalarAt(fallback, r.names[id]), Value: fallback})
		}
	}
}

// collect gathers the nodes and edges of a graph, and of those nested in it. Its group is the name of the node that holds it.
func (r *graphMLReader) collect(g *input.Element, group *input.Value) error {
	directed := textOf(g.Attr("edgedefault")) == "directed"
	return each(g.Children, func(e *input.Element) error {
		switch e.Name {
		case "node":
			return r.collectNode(e, group)
		case "edge":
			return r.collectEdge(e, directed)
		case "hyperedge":
			return e.Place().Errorf("replace it with edges", "a hyperedge is no fibre link")
		}
		return nil
	})
}

func (r *graphMLReader) collectNode(e *input.Element, group *input.Value) error {
	entry, err := r.attributes(e, "id")
	if err != nil {
		return err
	}
	if attribute(entry, "group") == nil {
		put(entry, "group", group)
	}
	r.nodes = append(r.nodes, entry)
	return each(e.All("graph"), func(nested *input.Element) error {
		r.groups[entry] = true
		return r.collect(nested, attribute(entry, "name", "label", "id"))
	})
}

func (r *graphMLReader) collectEdge(e *input.Element, directed bool) error {
	entry, err := r.attributes(e, "source", "target")
	if own := e.Attr("directed"); own != nil && err == nil {
		directed, err = readFlag(own)
	}
	r.links, r.directed = append(r.links, entry), append(r.directed, directed)
	return err
}

// dropGroups leaves out the nodes that only hold others.
func (r *graphMLReader) dropGroups() {
	linked := map[string]bool{}
	for _, link := range r.links {
		linked[link.Get("source").Text], linked[link.Get("target").Text] = true, true
	}
	r.nodes = slices.DeleteFunc(r.nodes, func(node *input.Value) bool { return r.groups[node] && !linked[node.Get("id").Text] })
}

// attributes returns the XML attributes that an element must have, then its data, then the defaults of the data it lacks.
func (r *graphMLReader) attributes(e *input.Element, required ...string) (*input.Value, error) {
	const mostCopies = 2_000_000
	entry, given := mappingAt(e.Place()), map[string]bool{}
	for _, name := range required {
		if e.Attr(name) == nil {
			return nil, entry.Errorf("add it", "the %s has no %q", e.Name, name)
		}
		put(entry, name, e.Attr(name))
	}
	var drawn []*input.Element
	for _, data := range e.All("data") {
		key := textOf(data.Attr("key"))
		name := cmp.Or(r.names[key], key)
		given[name] = true
		if len(data.Children) == 0 {
			put(entry, name, data.Content())
		}
		drawn = append(drawn, data.Children...)
	}
	if e.Name == "node" {
		readYEd(entry, drawn)
	}
	r.copied += len(r.defaults[e.Name])
	if r.copied > mostCopies {
		return nil, entry.Errorf("remove the keys that are not needed", "defaults stand for more than %d values", mostCopies)
	}
	for _, f := range r.defaults[e.Name] {
		if !given[f.Key.Text] {
			entry.Fields = append(entry.Fields, f)
		}
	}
	return entry, nil
}

// readYEd finds a node's label and place among the shapes that yEd draws it with.
func readYEd(node *input.Value, shapes []*input.Element) {
	for _, shape := range shapes {
		switch {
		case shape.Name == "Geometry":
			put(node, "x", shape.Attr("x"))
			put(node, "y", shape.Attr("y"))
		case shape.Name == "NodeLabel" && !isBlank(shape.Content()):
			put(node, "label", shape.Content())
		default:
			readYEd(node, shape.Children)
		}
	}
}
