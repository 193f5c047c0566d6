package topology

import (
	"fmt"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// Limits on a network file, far above anything real.
const (
	maxNodes     = 50_000
	maxLinks     = 100_000
	maxDemands   = 1_000_000
	maxRisks     = 1_000_000 // This counts the links of all risk groups together.
	maxKm        = 100_000
	maxNameBytes = 200
)

// draft is a network as its file states it. Each format's reader fills one in;
// the checks and repairs that all formats share are its methods.
type draft struct {
	// Network has no links until finish makes them from the records.
	Network
	// records are in file order.
	records []record
	// byID finds the nodes in the formats that give them ids.
	byID map[string]int
	// points holds the coordinates that have yet to be accepted as degrees.
	points [frames][]point
	// demands holds the amount for each ordered pair of nodes.
	demands map[[2]int]float64
	// risks counts the memberships of risk groups so far.
	risks int
	// foreign is set for other programs' formats. Oddities in those get warnings, as the user did not write them.
	foreign bool
}

// record is a link, or one direction of one, as the file states it.
type record struct {
	Link
	hasKm, oneWay bool
	risks         []string // the names of its risk groups
}

// rawLink is a record whose values are yet to be parsed. Any of them may be nil.
type rawLink struct {
	a, b                    int
	length, channels, risks *input.Value
	unit                    string // This is the unit of the length, or "" for kilometres.
	oneWay                  bool
}

func (d *draft) warnf(format string, args ...any) {
	d.Warnings = append(d.Warnings, fmt.Sprintf(format, args...))
}

// describe reads the network's name and credit from a mapping, which may be nil.
func (d *draft) describe(about *input.Value) (err error) {
	for _, field := range []struct {
		keys []string
		text *string
	}{{[]string{"name", "label", "network"}, &d.Name}, {[]string{"source"}, &d.Source}, {[]string{"licence", "license"}, &d.Licence}} {
		if v := attribute(about, field.keys...); v != nil && (v.Kind == input.Scalar || !d.foreign) {
			*field.text, err = v.AsString()
			if err != nil {
				return err
			}
			*field.text = cleanName(*field.text)
		}
	}
	return nil
}

// addNode adds the node that is stated at a place.
func (d *draft) addNode(at *input.Value, name string) error {
	node := Node{Name: cleanName(name)}
	switch {
	case len(d.Nodes) == maxNodes:
		return at.Errorf("use a part of it", "the network has more than %d nodes", maxNodes)
	case len(node.Name) > maxNameBytes:
		return at.Errorf("shorten it", "the name %s is longer than %d bytes", input.Quote(name), maxNameBytes)
	}
	d.Nodes = append(d.Nodes, node)
	return nil
}

// addIdentified adds a node that links will call by its id.
func (d *draft) addIdentified(at *input.Value, id, name string) error {
	if _, taken := d.byID[id]; taken {
		return at.Errorf("give each node its own", "a second node has the id %s", input.Quote(id))
	}
	d.byID[id] = len(d.Nodes)
	return d.addNode(at, name)
}

// identify returns the node that has an id.
func (d *draft) identify(v *input.Value) (int, error) {
	id, err := readID(v)
	if err != nil {
		return 0, err
	}
	node, known := d.byID[id]
	if !known {
		return 0, v.Errorf("give the id of one of the file's nodes", "no node has the id %s", input.Quote(id))
	}
	return node, nil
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

// ends returns the nodes whose ids a link or a demand has under two keys.
func (d *draft) ends(entry *input.Value, what, from, to string) (a, b int, err error) {
	for _, key := range []string{from, to} {
		if attribute(entry, key) == nil {
			return 0, 0, entry.Errorf(fmt.Sprintf("give it a node's id under each of %q and %q", from, to), "the %s has no %q", what, key)
		}
	}
	return both(d.identify, attribute(entry, from), attribute(entry, to))
}

func both(find func(*input.Value) (int, error), from, to *input.Value) (a, b int, err error) {
	a, err = find(from)
	if err == nil {
		b, err = find(to)
	}
	return a, b, err
}

// addLink adds the link that is stated at a place.
func (d *draft) addLink(at *input.Value, s rawLink) (err error) {
	if len(d.records) == maxLinks {
		return at.Errorf("use a part of it", "the network has more than %d links", maxLinks)
	}
	r := record{Link: Link{A: s.a, B: s.b}, hasKm: !isBlank(s.length), oneWay: s.oneWay}
	if r.hasKm {
		r.Km, err = readLength(s.length, s.unit)
		if err != nil {
			return err
		}
	}
	if !isBlank(s.channels) {
		r.Channels, err = s.channels.AsInt()
		if err != nil {
			return err
		}
		if r.Channels < 1 || r.Channels > spectrum.MaxChannels {
			return s.channels.Expected(fmt.Sprintf("1 to %d channels", spectrum.MaxChannels), "correct the number, or leave it to the scenario")
		}
	}
	d.records = append(d.records, r)
	return d.readRisks(len(d.records)-1, s.risks)
}

func isBlank(v *input.Value) bool { return v.IsNull() || v.Kind == input.Scalar && v.Text == "" }

func readInRange(v *input.Value, what string, low, high float64, remedy string) (float64, error) {
	x, err := v.AsFloat()
	if err == nil && (x < low || x > high) {
		err = v.Expected(fmt.Sprintf("a %s from %g to %g", what, low, high), remedy)
	}
	return x, err
}

// finish makes the network, with one warning for each kind of repair.
func (d *draft) finish() *Network {
	d.Domains = []string{""}
	d.foldDirections()
	if renamed := renameClashes(d.Nodes); renamed != nil {
		d.warnf("renamed %s whose name was repeated or empty: %s", count(len(renamed), "node"), quoteSome(renamed))
	}
	d.settlePositions()
	d.dropLoops()
	for _, r := range d.records {
		link := d.AddLink(r.A, r.B)
		link.Channels = r.Channels
		if r.hasKm {
			link.Km = r.Km
		}
	}
	d.warnOfMissingLengths()
	d.warnOfMetres()
	if d.foreign {
		d.warnOfZeroLengths()
		d.warnOfCase()
	}
	d.gatherRiskGroups()
	d.gatherDemands()
	if d.Attributes != nil {
		d.padAttributes()
	}
	return new(d.Network)
}

func (d *draft) dropLoops() {
	var loops []string
	kept := d.records[:0]
	for _, r := range d.records {
		if r.A == r.B {
			loops = append(loops, d.Nodes[r.A].Name)
		} else {
			kept = append(kept, r)
		}
	}
	d.records = kept
	if loops != nil {
		d.warnf("dropped %s from a node to itself, at %s", count(len(loops), "link"), quoteSome(loops))
	}
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// itemsOf returns the items of a list that may be absent or null.
func itemsOf(list *input.Value) ([]*input.Value, error) {
	if list.IsNull() {
		return nil, nil
	}
	return list.AsList()
}

// forEach reads the items of a list that may be absent or null.
func forEach(list *input.Value, read func(item *input.Value) error) error {
	items, err := itemsOf(list)
	if err != nil {
		return err
	}
	return each(items, read)
}

// each reads items until one fails.
func each[T any](items []T, read func(T) error) error {
	for _, item := range items {
		if err := read(item); err != nil {
			return err
		}
	}
	return nil
}
