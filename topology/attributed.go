package topology

import (
	"slices"
	"strconv"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// graphReader reads what GML, GraphML and node-link JSON have in common: nodes with
// ids, links that give their ends' ids, and attributes of any name on both.
type graphReader struct {
	*draft
	// unread holds the attributes that might have been a link's length, but were not taken for it.
	unread []string
}

// attributedGraph is a file in a general graph format. Its nodes and links are mappings of their attributes.
type attributedGraph struct {
	// about holds the attributes of the graph itself. It may be nil.
	about        *input.Value
	nodes, links []*input.Value
	oneWay       func(link int) bool
}

func (d *draft) readGraph(g attributedGraph) error {
	if err := d.describe(g.about); err != nil {
		return err
	}
	r := graphReader{draft: d}
	if err := each(g.nodes, r.readNode); err != nil {
		return err
	}
	for i, link := range g.links {
		if err := r.readLink(link, g.oneWay(i)); err != nil {
			return err
		}
	}
	r.warnOfUnread()
	return r.readDemands(attribute(g.about, "demands"))
}

func (r *graphReader) readNode(entry *input.Value) (err error) {
	if entry.Kind != input.Mapping {
		return entry.Expected("a node", "give it an id and a name")
	}
	id := strconv.Itoa(len(r.Nodes)) // NetworkX numbers the nodes that have no id
	if v := entry.Get("id"); v != nil {
		id, err = readID(v)
		if err != nil {
			return err
		}
	}
	name := id
	if v := attribute(entry, nameKeys...); v != nil {
		name, err = v.AsString()
		if err != nil {
			return err
		}
	}
	if err := r.addIdentified(entry, id, name); err != nil {
		return err
	}
	for _, f := range entry.Fields {
		r.addAttribute(f.Key.Text, f.Value)
	}
	return r.readCoordinates(entry)
}

func (r *graphReader) readCoordinates(entry *input.Value) error {
	lon, lat, pos := attribute(entry, longitudeKeys...), attribute(entry, latitudeKeys...), attribute(entry, "pos")
	switch graphics := attribute(entry, "graphics"); {
	case lon != nil && lat != nil:
		return r.addPoint(degrees, lon, lat)
	case pos != nil && len(pos.Items) == 2:
		return r.addPoint(unspecified, pos.Items[0], pos.Items[1])
	case pos != nil:
		return r.addPoint(drawing, pos, pos)
	case graphics != nil:
		entry = graphics
	}
	return r.addPoint(drawing, attribute(entry, "x"), attribute(entry, "y"))
}

func (r *graphReader) readLink(entry *input.Value, oneWay bool) error {
	a, b, err := r.ends(entry, "link", "source", "target")
	if err != nil {
		return err
	}
	s := r.rawLinkOf(entry)
	s.a, s.b, s.oneWay = a, b, oneWay
	return r.addLink(entry, s)
}

// rawLinkOf finds the length, channels and risk groups among a link's attributes.
func (r *graphReader) rawLinkOf(link *input.Value) rawLink {
	length, key := attributeAndKey(link, lengthKeys...)
	_, unit, _ := strings.Cut(key, "_")
	r.noteUnread(link, length)
	return rawLink{length: length, unit: unit, channels: attribute(link, channelKeys...), risks: attribute(link, riskKeys...)}
}

func (r *graphReader) warnOfUnread() {
	if r.unread != nil {
		r.warnf(`not read as lengths: %s; to use one, call it "km"`, quoteSome(r.unread))
	}
}

// noteUnread notes a second length that disagrees with the first, or a weight where there is no length.
func (r *graphReader) noteUnread(link, length *input.Value) {
	for _, f := range link.Fields {
		key := strings.ToLower(f.Key.Text)
		ambiguous := length == nil && key == "weight" || length != nil && slices.Contains(lengthKeys, key) && f.Value.Text != length.Text
		if ambiguous && !f.Value.IsNull() && !slices.Contains(r.unread, key) {
			r.unread = append(r.unread, key)
		}
	}
}

// readDemands reads amounts by source and then by target, as TopoHub writes them. In GraphML they are a text of JSON.
func (r *graphReader) readDemands(demands *input.Value) error {
	if demands == nil {
		return nil
	}
	if at := demands; strings.HasPrefix(at.Text, "{") {
		var err error
		demands, err = input.ParseWithin(at)
		if err != nil {
			return err
		}
	}
	if demands.Kind != input.Mapping || slices.ContainsFunc(demands.Fields, func(f input.Field) bool { return f.Value.Kind != input.Mapping }) {
		r.warnf(`ignored "demands", which is not of the form {source: {target: amount}}`)
		return nil
	}
	for _, source := range demands.Fields {
		for _, target := range source.Value.Fields {
			from, to, err := both(r.identify, source.Key, target.Key)
			if err != nil {
				return err
			}
			if err := r.addDemand(from, to, target.Value); err != nil {
				return err
			}
		}
	}
	return nil
}
