package topology

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/roadmlab/roadmlab/internal/input"
)

// NetworkX fixes no attribute names. These are the usual ones, in order of preference.
var (
	nameKeys      = []string{"name", "label"}
	latitudeKeys  = []string{"lat", "latitude"}
	longitudeKeys = []string{"lon", "longitude", "lng", "long"}
	lengthKeys    = []string{"km", "length_km", "distance_km", "dist_km", "dist", "distance", "length"}
)

// isNodeLink tells node-link data from roadmlab's own format, which also has "nodes" and "links".
func isNodeLink(doc *input.Value) bool {
	firstHas := func(list, key string) bool {
		v := doc.Get(list)
		return v != nil && len(v.Items) > 0 && v.Items[0].Get(key) != nil
	}
	if doc.Get("version") != nil { // in other tools' files too, so it takes more to decide
		return firstHas("nodes", "id") && (firstHas("links", "source") || firstHas("edges", "source"))
	}
	return doc.Get("directed") != nil || firstHas("nodes", "id") || firstHas("links", "source") || firstHas("edges", "source")
}

// nodeLinkReader reads what NetworkX's node_link_data writes, in which links give their ends' ids.
type nodeLinkReader struct {
	*draft
	byID map[string]int
	// unread holds the attributes that might have been a link's length, but were not taken for it.
	unread []string
}

func (d *draft) readNodeLink(doc *input.Value) error {
	links, nodes := cmp.Or(doc.Get("links"), doc.Get("edges")), doc.Get("nodes")
	switch {
	case nodes == nil || links == nil:
		return doc.Errorf("write it with NetworkX's node_link_data", `node-link data needs "nodes", and "links" or "edges"`)
	case doc.Get("links") != nil && doc.Get("edges") != nil:
		return doc.Get("edges").Errorf("keep one of them", `the file has both "links" and "edges"`)
	}
	if err := d.describe(doc.Get("graph")); err != nil {
		return err
	}
	r := nodeLinkReader{draft: d, byID: map[string]int{}}
	if err := forEach(nodes, r.readNode); err != nil {
		return err
	}
	r.readPos(nodes.Items)
	if err := forEach(links, r.readLink); err != nil {
		return err
	}
	if r.unread != nil {
		d.warnf(`not read as lengths: %s; to use one, call it "km"`, quoteSome(r.unread))
	}
	return r.applyFlags(doc)
}

func (r *nodeLinkReader) applyFlags(doc *input.Value) error {
	directed, err := readFlag(doc.Get("directed"))
	if err != nil {
		return err
	}
	multigraph, err := readFlag(doc.Get("multigraph"))
	if err != nil {
		return err
	}
	if directed {
		r.foldDirections()
	} else if repeats := r.repeatedPairs(); repeats > 0 && !multigraph {
		r.warnf(`kept %s between nodes already linked as parallel; if each record is one direction, set "directed" to true`, count(repeats, "link"))
	}
	return nil
}

func readFlag(v *input.Value) (bool, error) {
	if v.IsNull() {
		return false, nil
	}
	return v.AsBool()
}

func (r *nodeLinkReader) readNode(entry *input.Value) error {
	if entry.Kind != input.Mapping {
		return entry.Expected("a node", `write {"id": 0, "name": "Paris"}`)
	}
	id, err := strconv.Itoa(len(r.Nodes)), error(nil) // NetworkX numbers the nodes that have no id
	if v := entry.Get("id"); v != nil {
		if id, err = readID(v); err != nil {
			return err
		}
	}
	if _, taken := r.byID[id]; taken {
		return entry.Errorf("give each node its own", "a second node has the id %s", input.Quote(id))
	}
	r.byID[id] = len(r.Nodes)
	name := id
	if v := attribute(entry, nameKeys...); v != nil {
		if name, err = v.AsString(); err != nil {
			return err
		}
	}
	return r.addNode(entry, name, attribute(entry, latitudeKeys...), attribute(entry, longitudeKeys...))
}

// readID also reads tuples, with which NetworkX numbers the nodes of a grid.
func readID(v *input.Value) (string, error) {
	parts := []*input.Value{v}
	if v.Kind == input.List {
		parts = v.Items
	}
	texts := make([]string, len(parts))
	for i, part := range parts {
		if part.Kind != input.Scalar {
			return "", part.Expected("a node's id", "give a number or text")
		}
		texts[i] = part.Text
	}
	return strings.Join(texts, ","), nil
}

// readPos places nodes by their "pos", which is [x, y] on a map or in a drawing.
// One pair that cannot be degrees shows that none is.
func (r *nodeLinkReader) readPos(entries []*input.Value) {
	const drawing = `ignored "pos", which is not [longitude, latitude] in degrees`
	positions := make([]*Position, len(entries))
	found, extent := false, 0.0
	for i, entry := range entries {
		pos := attribute(entry, "pos")
		if pos == nil || r.Nodes[i].Position != nil {
			continue
		}
		if len(pos.Items) == 2 {
			positions[i], _ = readPosition(pos.Items[1], pos.Items[0]) // nil unless degrees
		}
		p := positions[i]
		if p == nil {
			r.warnf(drawing)
			return
		}
		found, extent = true, max(extent, math.Abs(p.Lat), math.Abs(p.Lon))
	}
	switch {
	case !found:
	case extent <= 1: // NetworkX's layouts fill the unit square, which on Earth is open sea
		r.warnf(drawing)
	default:
		r.warnf(`took "pos" for [longitude, latitude] in degrees`)
		for i, p := range positions {
			r.Nodes[i].Position = cmp.Or(r.Nodes[i].Position, p)
		}
	}
}

func (r *nodeLinkReader) readLink(entry *input.Value) error {
	a, err := r.end(entry, "source")
	if err != nil {
		return err
	}
	b, err := r.end(entry, "target")
	if err != nil {
		return err
	}
	km := attribute(entry, lengthKeys...)
	r.noteUnread(entry, km)
	return r.addLink(entry, a, b, km, attribute(entry, "channels"))
}

func (r *nodeLinkReader) end(link *input.Value, key string) (int, error) {
	v := link.Get(key)
	if v == nil {
		return 0, link.Errorf(`write {"source": 0, "target": 1}`, "the link has no %q", key)
	}
	id, err := readID(v)
	if err != nil {
		return 0, err
	}
	node, known := r.byID[id]
	if !known {
		return 0, v.Errorf(`give the "id" of one of the "nodes"`, "no node has the id %s", input.Quote(id))
	}
	return node, nil
}

// noteUnread notes a second length that disagrees with km, or a weight where there is no length.
func (r *nodeLinkReader) noteUnread(link, km *input.Value) {
	for _, f := range link.Fields {
		key := strings.ToLower(f.Key.Text)
		doubtful := km == nil && key == "weight" || km != nil && slices.Contains(lengthKeys, key) && f.Value.Text != km.Text
		if doubtful && !f.Value.IsNull() && !slices.Contains(r.unread, key) {
			r.unread = append(r.unread, key)
		}
	}
}

// attribute returns the value of the first of the keys that has one, in any case, or nil.
func attribute(entry *input.Value, keys ...string) *input.Value {
	for _, key := range keys {
		for _, f := range entry.Fields {
			if strings.EqualFold(f.Key.Text, key) && !f.Value.IsNull() {
				return f.Value
			}
		}
	}
	return nil
}
