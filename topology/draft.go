package topology

import (
	"fmt"
	"strings"

	"github.com/roadmlab/roadmlab/internal/input"
	"github.com/roadmlab/roadmlab/internal/spectrum"
)

// Limits on a network file, far above anything real.
const (
	maxNodes     = 50_000
	maxLinks     = 100_000
	maxKm        = 100_000
	maxNameBytes = 200
)

// draft is a network as its file states it. Each format's reader fills one in;
// the checks and repairs that all formats share are here.
type draft struct {
	Network          // without its links, until finish
	records []record // in file order
}

// record is a link as the file states it.
type record struct {
	Link
	hasKm bool
}

func (d *draft) warnf(format string, args ...any) {
	d.Warnings = append(d.Warnings, fmt.Sprintf(format, args...))
}

// describe reads the network's name and credit from a mapping, which may be nil.
func (d *draft) describe(about *input.Value) (err error) {
	for _, field := range []struct {
		key  string
		text *string
	}{{"name", &d.Name}, {"source", &d.Source}, {"license", &d.Licence}, {"licence", &d.Licence}} {
		if v := about.Get(field.key); !v.IsNull() {
			if *field.text, err = v.AsString(); err != nil {
				return err
			}
			*field.text = cleanName(*field.text)
		}
	}
	return nil
}

// addNode adds the node that is stated at a place. Its coordinates may be nil.
func (d *draft) addNode(at *input.Value, name string, lat, lon *input.Value) error {
	node := Node{Name: cleanName(name)}
	switch {
	case len(d.Nodes) == maxNodes:
		return at.Errorf("use a part of it", "the network has more than %d nodes", maxNodes)
	case len(node.Name) > maxNameBytes:
		return at.Errorf("shorten it", "the name %s is longer than %d bytes", input.Quote(name), maxNameBytes)
	case lat.IsNull() != lon.IsNull():
		return at.Errorf("give both latitude and longitude, or neither", "node %s has only one coordinate", input.Quote(name))
	case !lat.IsNull():
		var err error
		if node.Position, err = readPosition(lat, lon); err != nil {
			return err
		}
	}
	d.Nodes = append(d.Nodes, node)
	return nil
}

func readPosition(lat, lon *input.Value) (*Position, error) {
	const remedy = "give degrees, and check that latitude and longitude are not swapped"
	var p Position
	var err error
	if p.Lat, err = readInRange(lat, "latitude", -90, 90, remedy); err != nil {
		return nil, err
	}
	if p.Lon, err = readInRange(lon, "longitude", -180, 180, remedy); err != nil {
		return nil, err
	}
	return &p, nil
}

// addLink adds the link that is stated at a place. Its length and channels may be nil.
func (d *draft) addLink(at *input.Value, a, b int, km, channels *input.Value) (err error) {
	if len(d.records) == maxLinks {
		return at.Errorf("use a part of it", "the network has more than %d links", maxLinks)
	}
	r := record{Link: Link{A: a, B: b}, hasKm: !km.IsNull()}
	if r.hasKm {
		if r.Km, err = readInRange(km, "length", 0, maxKm, "give kilometres, or leave the length out"); err != nil {
			return err
		}
	}
	if !channels.IsNull() {
		if r.Channels, err = channels.AsInt(); err != nil {
			return err
		}
		if r.Channels < 1 || r.Channels > spectrum.MaxChannels {
			return channels.Expected(fmt.Sprintf("1 to %d channels", spectrum.MaxChannels), "correct the number, or leave it to the scenario")
		}
	}
	d.records = append(d.records, r)
	return nil
}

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
	if renamed := renameClashes(d.Nodes); renamed != nil {
		d.warnf("renamed %s whose name was repeated or empty: %s", count(len(renamed), "node"), quoteSome(renamed))
	}
	var loops []string
	for _, r := range d.records {
		if r.A == r.B {
			loops = append(loops, d.Nodes[r.A].Name)
			continue
		}
		link := d.AddLink(r.A, r.B)
		link.Channels = r.Channels
		if r.hasKm {
			link.Km = r.Km
		}
	}
	if loops != nil {
		d.warnf("dropped %s from a node to itself, at %s", count(len(loops), "link"), quoteSome(loops))
	}
	d.warnOfMissingLengths()
	d.warnOfMetres()
	return new(d.Network)
}

func (d *draft) warnOfMissingLengths() {
	var measured, defaulted int
	for _, r := range d.records {
		if r.hasKm || r.A == r.B {
			continue
		}
		if _, known := d.greatCircleKm(r.A, r.B); known {
			measured++
		} else {
			defaulted++
		}
	}
	var assumed []string
	if measured > 0 {
		assumed = append(assumed, fmt.Sprintf("the great-circle distance for %d", measured))
	}
	if defaulted > 0 {
		assumed = append(assumed, fmt.Sprintf("%d km for %d with an end that has no position", DefaultKm, defaulted))
	}
	if assumed != nil {
		d.warnf("no length is given for %s: assumed %s", count(measured+defaulted, "link"), strings.Join(assumed, ", and "))
	}
}

// warnOfMetres catches lengths that no detour explains.
func (d *draft) warnOfMetres() {
	var given, direct float64
	for _, r := range d.records {
		if km, _ := d.greatCircleKm(r.A, r.B); r.hasKm && km > 0 {
			given, direct = given+r.Km, direct+km
		}
	}
	if given > 100*direct {
		d.warnf("lengths are read as kilometres, but are %.0f times the great-circle distances: they may be metres", given/direct)
	}
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// forEach reads the items of a list that may be absent or null.
func forEach(list *input.Value, read func(item *input.Value) error) error {
	if list.IsNull() {
		return nil
	}
	items, err := list.AsList()
	if err != nil {
		return err
	}
	for _, item := range items {
		if err := read(item); err != nil {
			return err
		}
	}
	return nil
}
