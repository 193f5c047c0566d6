package topology

import (
	"fmt"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// formatVersion is the newest version of roadmlab's own network format.
const formatVersion = 1

// nativeReader reads roadmlab's own format, in which links name their ends.
type nativeReader struct {
	*draft
	byName map[string][]int
	// listed says that the file lists its nodes, so links may name no others.
	listed bool
}

func (d *draft) readNative(doc *input.Value) error {
	// The version comes first, since a newer one may have keys that are unknown here.
	if err := checkVersion(doc); err != nil {
		return err
	}
	if err := doc.CheckKeys("version", "name", "source", "licence", "nodes", "links", "demands"); err != nil {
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
	r.listed = true
	return forEach(doc.Get("demands"), r.readDemand)
}

func checkVersion(doc *input.Value) error {
	v := doc.Get("version")
	if v == nil {
		return doc.Errorf(`begin a roadmlab network with "version: 1", or give a file in one of these formats: `+formats, `the file has no "version"`)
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
		if err := entry.CheckKeys("name", "lat", "lon", "attributes"); err != nil {
			return err
		}
		name = entry.Get("name")
		if name == nil {
			return entry.Errorf("write {name: Paris, lat: 48.86, lon: 2.35}", "the node has no name")
		}
	}
	text, err := name.AsString()
	if err != nil {
		return err
	}
	text = cleanName(text)
	r.byName[text] = append(r.byName[text], len(r.Nodes))
	if err := r.addNode(entry, text); err != nil {
		return err
	}
	if err := r.readPosition(entry); err != nil {
		return err
	}
	return r.readAttributes(entry.Get("attributes"))
}

// readPosition is strict where other formats are forgiven, since nothing but degrees belongs in this one.
func (r *nativeReader) readPosition(entry *input.Value) (err error) {
	const remedy = "give degrees, and check that latitude and longitude are not swapped"
	node, lat, lon := &r.Nodes[len(r.Nodes)-1], entry.Get("lat"), entry.Get("lon")
	switch {
	case lat.IsNull() != lon.IsNull():
		return entry.Errorf("give both latitude and longitude, or neither", "node %s has only one coordinate", input.Quote(node.Name))
	case lat.IsNull():
		return nil
	}
	node.Position = &Position{}
	node.Position.Lat, err = readInRange(lat, "latitude", -90, 90, remedy)
	if err == nil {
		node.Position.Lon, err = readInRange(lon, "longitude", -180, 180, remedy)
	}
	return err
}

func (r *nativeReader) readAttributes(attributes *input.Value) error {
	if attributes.IsNull() {
		return nil
	}
	if attributes.Kind != input.Mapping {
		return attributes.Expected("attributes", "write them like {country: France}")
	}
	for _, f := range attributes.Fields {
		if !r.addAttribute(f.Key.Text, f.Value) {
			return f.Key.Errorf(fmt.Sprintf("give it a text of 1 to %d bytes, under a key that means neither a name nor a coordinate", maxNameBytes),
				"%s cannot be kept as an attribute", input.Quote(f.Key.Text))
		}
	}
	return nil
}

func (r *nativeReader) readLink(entry *input.Value) error {
	const forms = "write a link as [a, b] or {between: [a, b], km: 80}"
	ends := entry
	if entry.Kind == input.Mapping {
		if err := entry.CheckKeys("between", "km", "channels", "risk_groups"); err != nil {
			return err
		}
		ends = entry.Get("between")
		if ends == nil {
			return entry.Errorf(forms, "the link has no ends")
		}
	}
	if ends.Kind != input.List {
		return ends.Expected("two nodes", forms)
	}
	if len(ends.Items) != 2 {
		return ends.Errorf(forms, "a link has two ends, not %d", len(ends.Items))
	}
	a, b, err := both(r.end, ends.Items[0], ends.Items[1])
	if err != nil {
		return err
	}
	risks := entry.Get("risk_groups")
	if !risks.IsNull() && risks.Kind != input.List {
		risks = &input.Value{Kind: input.List, Items: []*input.Value{risks}}
	}
	return r.addLink(entry, rawLink{a: a, b: b, length: entry.Get("km"), channels: entry.Get("channels"), risks: risks})
}

func (r *nativeReader) readDemand(entry *input.Value) error {
	if len(entry.Items) != 3 {
		return entry.Errorf("write it as [a, b, 12.5]", "expected a demand's two ends and its amount")
	}
	from, to, err := both(r.end, entry.Items[0], entry.Items[1])
	if err != nil {
		return err
	}
	return r.addDemand(from, to, entry.Items[2])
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
