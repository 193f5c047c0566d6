package reroute

import (
	"cmp"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/graph"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/routing"
)

// network is a planner's scratch copy of its domain. On the opaque layer a PCE is not
// told the channels, and needs only their number: it assigns them as it likes.
type network struct {
	fibres []fibre
	out    [][]int // the fibres that leave each node
	nodes  map[routing.NodeID]int
	// paths holds the lightpaths that can move, in order of connection.
	paths []*path
	// active counts all lightpaths, including pinned ones.
	active     int
	continuous bool
	// words counts the 64-bit words in a set of wavelengths.
	words     int
	distances [][]int
	hopSearch *graph.BreadthFirst
	arrivals  []arrival
	seen      []uint64
}

type fibre struct {
	id                routing.LinkID
	from, to, reverse int
	capacity          int
	free              spectrum.Set
	// own is the channel that the path being rerouted holds here, and may keep.
	own spectrum.Channel
	// closed holds the channels that are kept for the blocked request.
	closed spectrum.Set
}

type hop struct {
	fibre   int
	channel spectrum.Channel
}

type path struct {
	*Lightpath
	from, to int
	hops     []hop
}

// model returns a network of the links inside the domain that are up.
func (p *Planner) model(lightpaths []Lightpath) *network {
	n, index := &network{nodes: map[routing.NodeID]int{}, continuous: p.continuous, words: 1, active: len(lightpaths)}, map[routing.LinkID]int{}
	links := slices.Collect(p.view.Interior())
	for i, l := range links {
		index[l.ID] = i
		if i == 0 || l.ID.Node != links[i-1].ID.Node {
			n.nodes[l.ID.Node], n.out = len(n.out), append(n.out, nil)
		}
		n.out[len(n.out)-1] = append(n.out[len(n.out)-1], i)
	}
	for _, l := range links {
		f := fibre{
			id: l.ID, from: n.nodes[l.ID.Node], to: n.nodes[l.Reverse.Node], reverse: index[l.Reverse],
			capacity: l.Capacity, free: spectrum.Full(l.Capacity), own: spectrum.None,
		}
		if p.continuous {
			n.words = max(n.words, len(f.free))
			if !p.complete {
				f.free = l.Wavelengths.Clone()
			}
		}
		n.fibres = append(n.fibres, f)
	}
	n.distances = make([][]int, len(n.out))
	n.hopSearch = graph.NewBreadthFirst(len(n.out))
	n.seen = make([]uint64, len(n.out))
	n.addLightpaths(lightpaths, index)
	for i := 0; !p.continuous && !p.complete && i < len(links); i++ {
		free := slices.Collect(n.fibres[i].free.All())
		n.fibres[i].free = spectrum.Of(free[:min(len(free), links[i].Free)]...)
	}
	return n
}

// addLightpaths books the bidirectional lightpaths first, as they need the same channel both ways.
func (n *network) addLightpaths(lightpaths []Lightpath, index map[routing.LinkID]int) {
	slices.SortFunc(lightpaths, func(a, b Lightpath) int { return cmp.Compare(a.Connection, b.Connection) })
	paths := make([]path, len(lightpaths))
	for _, bidirectional := range []bool{true, false} {
		for i := range lightpaths {
			if l := &lightpaths[i]; l.Bidirectional == bidirectional {
				paths[i] = path{Lightpath: l, hops: make([]hop, 0, len(l.Links))}
				n.addLightpath(&paths[i], index)
			}
		}
	}
	for i := range paths {
		if p := &paths[i]; !p.Pinned && len(p.hops) == len(p.Links) && len(p.hops) > 0 {
			p.from, p.to = n.fibres[p.hops[0].fibre].from, n.fibres[p.hops[len(p.hops)-1].fibre].to
			n.paths = append(n.paths, p)
		}
	}
}

// addLightpath books a path's channels. It leaves out a hop whose link is down, or for which a stale report leaves no channel.
func (n *network) addLightpath(p *path, index map[routing.LinkID]int) {
	for _, id := range p.Links {
		f, up := index[id]
		h := hop{f, p.Wavelength}
		if up && !n.continuous {
			h.channel = n.firstFree(f, p.Bidirectional)
		}
		if up && h.channel != spectrum.None {
			p.hops = append(p.hops, h)
		}
	}
	n.book(p.hops, p.Bidirectional)
}

func (n *network) firstFree(f int, bidirectional bool) spectrum.Channel {
	if bidirectional {
		return n.fibres[f].free.FirstShared(n.fibres[n.fibres[f].reverse].free)
	}
	return n.fibres[f].free.First()
}

// eachChannel visits the channels that some hops take.
func (n *network) eachChannel(hops []hop, bidirectional bool, visit func(hop)) {
	for _, h := range hops {
		visit(h)
		if bidirectional {
			visit(hop{n.fibres[h.fibre].reverse, h.channel})
		}
	}
}

func (n *network) book(hops []hop, bidirectional bool) {
	n.eachChannel(hops, bidirectional, func(h hop) { n.fibres[h.fibre].free.Remove(h.channel) })
}

func (n *network) release(hops []hop, bidirectional bool) {
	n.eachChannel(hops, bidirectional, func(h hop) { n.fibres[h.fibre].free.Add(h.channel) })
}

// move gives a path other hops, or none.
func (n *network) move(p *path, hops []hop) {
	n.release(p.hops, p.Bidirectional)
	p.hops = hops
	n.book(hops, p.Bidirectional)
}

// describe returns a lightpath as it would be on some hops.
func (n *network) describe(l Lightpath, hops []hop) Lightpath {
	l.Links, l.Wavelength = nil, spectrum.None
	for _, h := range hops {
		l.Links = append(l.Links, n.fibres[h.fibre].id)
		if n.continuous {
			l.Wavelength = h.channel
		}
	}
	return l
}
