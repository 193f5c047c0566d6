package topology

import (
	"cmp"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// isNodeLink tells node-link data from roadmlab's own format, which also has "nodes" and "links".
func isNodeLink(doc *input.Value) bool {
	firstHas := func(list, key string) bool {
		v := doc.Get(list)
		return v != nil && len(v.Items) > 0 && v.Items[0].Get(key) != nil
	}
	if doc.Get("version") != nil { // Other tools' files have a version too, so it does not decide alone.
		return firstHas("nodes", "id") && (firstHas("links", "source") || firstHas("edges", "source"))
	}
	return doc.Get("directed") != nil || firstHas("nodes", "id") || firstHas("links", "source") || firstHas("edges", "source")
}

// readNodeLink reads what NetworkX's node_link_data writes.
func (d *draft) readNodeLink(doc *input.Value) (err error) {
	links, nodes := cmp.Or(doc.Get("links"), doc.Get("edges")), doc.Get("nodes")
	switch {
	case nodes == nil || links == nil:
		return doc.Errorf("write it with NetworkX's node_link_data", `node-link data needs "nodes", and "links" or "edges"`)
	case doc.Get("links") != nil && doc.Get("edges") != nil:
		return doc.Get("edges").Errorf("keep one of them", `the file has both "links" and "edges"`)
	}
	directed, err := readFlag(doc.Get("directed"))
	if err != nil {
		return err
	}
	multigraph, err := readFlag(doc.Get("multigraph"))
	if err != nil {
		return err
	}
	g := attributedGraph{about: doc.Get("graph"), oneWay: func(int) bool { return directed }}
	g.nodes, err = itemsOf(nodes)
	if err != nil {
		return err
	}
	g.links, err = itemsOf(links)
	if err != nil {
		return err
	}
	if err := d.readGraph(g); err != nil {
		return err
	}
	if repeats := d.repeatedPairs(); repeats > 0 && !directed && !multigraph {
		d.warnf(`kept %s between nodes already linked as parallel; if each record is one direction, set "directed" to true`, count(repeats, "link"))
	}
	return nil
}

// readFlag reads true or false, or 1 or 0. A flag that is absent is false.
func readFlag(v *input.Value) (bool, error) {
	if v.IsNull() || v.Text == "0" || v.Text == "1" {
		return textOf(v) == "1", nil
	}
	return v.AsBool()
}
