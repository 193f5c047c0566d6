package routing_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/routing"
)

// Nodes from 1 are in the domain, and those from firstForeign lie beyond its border links.
const (
	firstForeign routing.NodeID = 7
	lastNode     routing.NodeID = 8
)

// edges are the only channels ever free: few, so that links have some in common, and on both sides of word boundaries.
var edges = []spectrum.Channel{0, 1, 63, 64, 127, 128, 640}

// database is a view as a plain list, which the tests search by brute force.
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
	for range 5 + r.IntN(12) {
		a, b := 1+routing.NodeID(r.IntN(int(firstForeign)-1)), 1+routing.NodeID(r.IntN(int(lastNode)))
		if a == b {
			continue
		}
		db.connect(a, b)
		capacity, km := pick(r, []int{2, 5, 64, 65, 130, 700, 700}), float64(r.IntN(6))/10
		for i := len(db) - 2; i < len(db); i++ {
			l := &db[i]
			l.Border, l.Up, l.Capacity, l.Km = b >= firstForeign, r.IntN(15) > 0, capacity, km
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
	if r.IntN(3) == 0 {
		return d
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
	return db.works(l) && (held || free(l) && (!d.Bidirectional || free(db.back(l))))
}

// fit reports whether a path can carry a demand, and on which wavelengths if it needs one.
func (db database) fit(d routing.Demand, path []routing.Link) (free spectrum.Set, ok bool) {
	on := func(w spectrum.Channel) bool {
		return !slices.ContainsFunc(path, func(l routing.Link) bool { return !db.carries(d, l, w) })
	}
	switch {
	case !d.Continuous || len(path) == 0:
		return nil, on(spectrum.None)
	case path[0].Border:
		return spectrum.Full(path[0].Capacity), on(0)
	}
	for _, w := range edges {
		if int(w) < path[0].Capacity && on(w) {
			free.Add(w)
		}
	}
	return free, free != nil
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

// available lists the paths that can carry a demand.
func (db database) available(d routing.Demand, to routing.NodeID) [][]routing.Link {
	return slices.DeleteFunc(db.paths(d.From, to), func(path []routing.Link) bool {
		_, ok := db.fit(d, path)
		return !ok
	})
}

// working lists the paths that could carry a demand in an idle network.
func (db database) working(from, to routing.NodeID) [][]routing.Link {
	return slices.DeleteFunc(db.paths(from, to), func(path []routing.Link) bool {
		return slices.ContainsFunc(path, func(l routing.Link) bool { return !db.works(l) })
	})
}

func (db database) works(l routing.Link) bool { return l.Up && (l.Border || db.back(l).Up) }

// back is the other direction of a link, or the zero link if that is not known.
func (db database) back(l routing.Link) routing.Link {
	for _, b := range db {
		if b.ID == l.Reverse && b.Reverse == l.ID {
			return b
		}
	}
	return routing.Link{}
}

// least keeps the paths that do best by a measure, give or take rounding.
func least(paths [][]routing.Link, measure func([]routing.Link) float64) (best [][]routing.Link) {
	lowest := math.Inf(1)
	for _, path := range paths {
		lowest = min(lowest, measure(path))
	}
	for _, path := range paths {
		if measure(path) <= lowest+1e-6*math.Abs(lowest) {
			best = append(best, path)
		}
	}
	return best
}

func hops(path []routing.Link) float64 { return float64(len(path)) }

func describe(path []routing.Link) string {
	var ids []routing.LinkID
	for _, l := range path {
		ids = append(ids, l.ID)
	}
	return fmt.Sprint(ids)
}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

func newPlanner(t testing.TB, view *routing.View, s routing.Settings) *routing.Planner {
	t.Helper()
	p, err := routing.NewPlanner(view, s, erlangs)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// erlangs is uneven, differs by direction, and is 0 for some pairs.
func erlangs(from, to routing.NodeID) float64 { return float64((3*from + to*to) % 5) }
