package routing_test

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/roadmlab/roadmlab/internal/machine"
	"github.com/roadmlab/roadmlab/internal/spectrum"
	"github.com/roadmlab/roadmlab/routing"
)

// Nodes from 1 are in the domain, and those from firstForeign lie beyond its border links.
const (
	firstForeign routing.NodeID = 7
	lastNode     routing.NodeID = 8
)

// edges are the only channels ever free: few, so that links have some in common, and on both sides of word boundaries.
var edges = []spectrum.Channel{0, 1, 63, 64, 127, 128, 640}

// database is a view as a plain list, which the oracle searches by brute force.
type database []routing.Link

func (db database) view() *routing.View {
	var v routing.View
	for _, l := range db {
		v.Set(l)
	}
	return &v
}

// connect adds both directions of a link that has one channel, free.
func (db *database) connect(a, b routing.NodeID) {
	port := machine.Port(len(*db) + 1)
	near, far := routing.LinkID{Node: a, Port: port}, routing.LinkID{Node: b, Port: port + 1}
	l := routing.Link{ID: near, Reverse: far, Up: true, Capacity: 1, Free: 1, Wavelengths: spectrum.Of(0)}
	*db = append(*db, l)
	l.ID, l.Reverse = far, near
	*db = append(*db, l)
}

// randomDatabase has parallel links, and links that are down, full, or known from one end alone.
func randomDatabase(r *rand.Rand) database {
	var db database
	for range 3 + r.IntN(12) {
		a, b := 1+routing.NodeID(r.IntN(int(firstForeign)-1)), 1+routing.NodeID(r.IntN(int(lastNode)))
		if a == b {
			continue
		}
		db.connect(a, b)
		capacity := pick(r, []int{2, 64, 65, 130, 700, 700})
		for i := len(db) - 2; i < len(db); i++ {
			l := &db[i]
			l.Border, l.Up, l.Capacity = b >= firstForeign, r.IntN(15) > 0, capacity
			l.Wavelengths = randomChannels(r, capacity)
			l.Free = l.Wavelengths.Len()
		}
		if b >= firstForeign || r.IntN(15) == 0 {
			db = db[:len(db)-1]
		}
	}
	return db
}

func randomChannels(r *rand.Rand, capacity int) spectrum.Set {
	var set spectrum.Set
	for _, c := range edges {
		if int(c) < capacity && r.IntN(5) < 3 {
			set.Add(c)
		}
	}
	return set
}

func pick[T any](r *rand.Rand, from []T) T { return from[r.IntN(len(from))] }

func (db database) randomDemand(r *rand.Rand) routing.Demand {
	d := routing.Demand{
		From:             1 + routing.NodeID(r.IntN(int(firstForeign)-1)),
		Bidirectional:    r.IntN(2) == 0,
		Continuous:       r.IntN(2) == 0,
		IgnoreBorderLoad: r.IntN(4) == 0,
	}
	for _, l := range db {
		switch r.IntN(40) {
		case 0:
			d.Avoid = append(d.Avoid, routing.Blockage{Link: l.ID})
		case 1, 2, 3:
			d.Avoid = append(d.Avoid, routing.Blockage{Link: l.ID, Acceptable: randomChannels(r, l.Capacity)})
		case 4:
			d.Avoid = append(d.Avoid, routing.Blockage{Node: l.Reverse.Node})
		case 5:
			d.Avoid = append(d.Avoid, routing.Blockage{Node: l.Reverse.Node, Toward: lastNode})
		}
		if c := pick(r, edges); int(c) < l.Capacity && r.IntN(4) == 0 {
			d.Held = append(d.Held, routing.Hop{Link: l.ID, Channel: c})
		}
		if l.Border && r.IntN(5) == 0 {
			d.Exit = l.ID
		}
	}
	return d
}

// carries states the rules of a Demand for one link and one wavelength, which an opaque demand ignores.
func (db database) carries(d routing.Demand, l routing.Link, w spectrum.Channel) bool {
	continuous := d.Continuous && !l.Border
	blocked := slices.ContainsFunc(d.Avoid, func(b routing.Blockage) bool {
		if b.Link == l.ID {
			return b.Acceptable.Len() == 0 || continuous && !b.Acceptable.Has(w)
		}
		return b.Node == l.Reverse.Node && b.Toward == 0
	})
	if blocked || !l.Up {
		return false
	}
	held := slices.ContainsFunc(d.Held, func(h routing.Hop) bool { return h.Link == l.ID && (!continuous || h.Channel == w) })
	free := func(l routing.Link) bool { return l.Free > 0 && (!continuous || l.Wavelengths.Has(w)) }
	if l.Border {
		return (d.Exit == routing.LinkID{} || d.Exit == l.ID) && (held || free(l) || d.IgnoreBorderLoad)
	}
	back := slices.IndexFunc(db, func(b routing.Link) bool { return b.ID == l.Reverse && b.Reverse == l.ID })
	return back >= 0 && db[back].Up && (held || free(l) && (!d.Bidirectional || free(db[back])))
}

// fit returns a path as a route, on its first wavelength if the demand needs one.
func (db database) fit(d routing.Demand, path []routing.Link) (routing.Route, bool) {
	wavelengths := []spectrum.Channel{spectrum.None}
	if d.Continuous {
		wavelengths = edges
	}
	for _, w := range wavelengths {
		if !slices.ContainsFunc(path, func(l routing.Link) bool { return !db.carries(d, l, w) }) {
			return routing.Route{Links: path, Wavelength: w}, true
		}
	}
	return routing.Route{}, false
}

// paths lists every way between two nodes that visits no node twice, available or not.
func (db database) paths(from, to routing.NodeID, behind ...routing.NodeID) [][]routing.Link {
	if from == to {
		return [][]routing.Link{nil}
	}
	var paths [][]routing.Link
	for _, l := range db {
		if l.ID.Node == from && !slices.Contains(behind, l.Reverse.Node) {
			for _, rest := range db.paths(l.Reverse.Node, to, append(slices.Clip(behind), from)...) {
				paths = append(paths, append([]routing.Link{l}, rest...))
			}
		}
	}
	return paths
}

// best lists the available routes with the fewest hops, and among those the lowest wavelength.
func (db database) best(d routing.Demand, to routing.NodeID) []routing.Route {
	var best []routing.Route
	rank := func(r routing.Route) int { return len(r.Links)<<16 + int(r.Wavelength) }
	for _, path := range db.paths(d.From, to) {
		switch route, ok := db.fit(d, path); {
		case !ok:
		case best == nil || rank(route) < rank(best[0]):
			best = []routing.Route{route}
		case rank(route) == rank(best[0]):
			best = append(best, route)
		}
	}
	return best
}

func describe(r routing.Route) string {
	var ids []routing.LinkID
	for _, l := range r.Links {
		ids = append(ids, l.ID)
	}
	return fmt.Sprint(ids, " on ", r.Wavelength)
}
