package topology

import (
	"fmt"
	"strings"

	"github.com/roadmlab/roadmlab/internal/input"
)

// formatVersion is the newest version of roadmlab's own network format.
const formatVersion = 1

// nativeReader reads roadmlab's own format, in which links name their ends.
type nativeReader struct {
	*draft
	byName map[string][]int
	listed bool // the file lists its nodes, so links may name no others
}

func (d *draft) readNative(doc *input.Value) error {
	if err := checkVersion(doc); err != nil { // first, since a newer version has keys unknown here
		return err
	}
	if err := doc.CheckKeys("version", "name", "source", "licence", "nodes", "links"); err != nil {
		return err
	}
	if err := d.describe(doc); err != nil {
		return err
	}
	r := nativeReader{draft: d, byName: map[string][]int{}}
	if err := forEach(doc.Get("nodes"), r.readNode); err != nil {
		return err
	}
	r.listed = len(d.Nodes) > 0
	if err := forEach(doc.Get("links"), r.readLink); err != nil {
		return err
	}
	if !r.listed {
		r.warnOfCase()
	}
	return nil
}

func checkVersion(doc *input.Value) error {
	v := doc.Get("version")
	if v == nil {
		return doc.Errorf(`begin a roadmlab network with "version: 1", or give NetworkX node-link JSON`, `the file has no "version"`)
	}
	version, err := v.AsInt()
	switch {
	case err != nil || version < 1:
		return v.Expected("a format version", `write "version: 1"`)
	case version > formatVersion:
		return v.Errorf("upgrade roadmlab", "the file is in version %d of the network format, newer than %d", version, formatVersion)
	}
	return nil
}

func (r *nativeReader) readNode(entry *input.Value) error {
	name := entry
	if entry.Kind == input.Mapping {
		if err := entry.CheckKeys("name", "lat", "lon"); err != nil {
			return err
		}
		if name = entry.Get("name"); name == nil {
			return entry.Errorf("write {name: Paris, lat: 48.86, lon: 2.35}", "the node has no name")
		}
	}
	text, err := name.AsString()
	if err != nil {
		return err
	}
	text = cleanName(text)
	r.byName[text] = append(r.byName[text], len(r.Nodes))
	return r.addNode(entry, text, entry.Get("lat"), entry.Get("lon"))
}

func (r *nativeReader) readLink(entry *input.Value) error {
	const forms = "write a link as [a, b] or {between: [a, b], km: 80}"
	ends := entry
	if entry.Kind == input.Mapping {
		if err := entry.CheckKeys("between", "km", "channels"); err != nil {
			return err
		}
		if ends = entry.Get("between"); ends == nil {
			return entry.Errorf(forms, "the link has no ends")
		}
	}
	if ends.Kind != input.List {
		return ends.Expected("two nodes", forms)
	}
	if len(ends.Items) != 2 {
		return ends.Errorf(forms, "a link has two ends, not %d", len(ends.Items))
	}
	a, err := r.end(ends.Items[0])
	if err != nil {
		return err
	}
	b, err := r.end(ends.Items[1])
	if err != nil {
		return err
	}
	return r.addLink(entry, a, b, entry.Get("km"), entry.Get("channels"))
}

// end returns the node that a link names, and adds it if the file lists none.
func (r *nativeReader) end(v *input.Value) (int, error) {
	name, err := v.AsString()
	if err != nil {
		return 0, err
	}
	switch nodes := r.byName[cleanName(name)]; {
	case len(nodes) == 1:
		return nodes[0], nil
	case len(nodes) > 1:
		return 0, v.Errorf("give each its own name", "%d nodes are called %s, so the link could mean any of them", len(nodes), input.Quote(name))
	case !r.listed:
		added := len(r.Nodes)
		return added, r.readNode(v)
	}
	names := make([]string, len(r.Nodes))
	for i, node := range r.Nodes {
		names[i] = node.Name
	}
	remedy := `add it to "nodes"`
	if near := input.Suggest(name, names); near != "" {
		remedy = fmt.Sprintf("did you mean %q?", near)
	}
	return 0, v.Errorf(remedy, "no node is called %s", input.Quote(name))
}

// warnOfCase points out likely slips, which make new nodes when there is no list to check against.
func (r *nativeReader) warnOfCase() {
	var alike []string
	seen := map[string]bool{}
	for _, node := range r.Nodes {
		folded := strings.ToLower(node.Name)
		if seen[folded] {
			alike = append(alike, node.Name)
		}
		seen[folded] = true
	}
	if alike != nil {
		r.warnf("names that differ from another only in case are separate nodes: %s", quoteSome(alike))
	}
}
