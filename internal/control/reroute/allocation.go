package reroute

import (
	"math/rand/v2"
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// allocate is simulated allocation (Pióro, 1997): a random walk over partial configurations, which mostly gives a path
// its shortest free route, and now and then takes one away. It returns the best full one, and leaves the network as it was.
func (n *network) allocate(paths []*path, patience int, random *rand.Rand) (changes []change) {
	const forward = 0.8
	least := 0
	for _, p := range paths {
		changes, least = append(changes, change{p, p.hops, p.hops}), least+len(p.hops)
		n.move(p, nil)
	}
	// The paths in pool[:placed] have a route. The walk gets enough steps to place them all, and patience more.
	pool, placed, hops := slices.Clone(paths), 0, 0
	evict := func() {
		i := random.IntN(placed)
		placed, hops = placed-1, hops-len(pool[i].hops)
		n.move(pool[i], nil)
		pool[i], pool[placed] = pool[placed], pool[i]
	}
	place := func() bool {
		i := placed + random.IntN(len(pool)-placed)
		n.move(pool[i], n.shortest(pool[i], len(n.out)))
		if pool[i].hops == nil {
			return false
		}
		hops += len(pool[i].hops)
		pool[i], pool[placed] = pool[placed], pool[i]
		placed++
		return true
	}
	for idle := 0; len(pool) > 0 && idle < patience+2*len(pool); idle++ {
		if (placed > 0 && random.Float64() > forward || !place()) && placed > 0 {
			evict()
		}
		if placed < len(pool) {
			continue
		}
		if hops < least {
			least, idle = hops, 0
			for i := range changes {
				changes[i].next = changes[i].hops
			}
		}
		for placed > len(pool)/2 {
			evict()
		}
	}
	return n.restore(changes)
}

// restore puts the paths back, and returns only the changes that move a path.
func (n *network) restore(changes []change) []change {
	for _, c := range changes {
		n.move(c.path, nil)
	}
	for _, c := range changes {
		n.move(c.path, c.old)
	}
	if !n.continuous {
		return n.reassignChannels(changes)
	}
	return slices.DeleteFunc(changes, func(c change) bool { return slices.Equal(c.old, c.next) })
}

// reassignChannels chooses the opaque layer's channels so that few moves wait for others: a path keeps
// its own where it can, then takes one that is free now, and only then one that another leaves.
func (n *network) reassignChannels(changes []change) []change {
	changes = slices.DeleteFunc(changes, func(c change) bool {
		return slices.EqualFunc(c.old, c.next, func(a, b hop) bool { return a.fibre == b.fibre })
	})
	scratch := &network{fibres: slices.Clone(n.fibres)}
	for i, f := range n.fibres {
		scratch.fibres[i].free = f.free.Clone()
	}
	for _, c := range changes {
		for i, h := range c.next {
			c.next[i].channel = c.channelOn(h.fibre)
		}
	}
	scratch.assignChannels(changes)
	for _, c := range changes {
		scratch.release(slices.DeleteFunc(slices.Clone(c.old), func(h hop) bool { return slices.Contains(c.next, h) }), c.Bidirectional)
	}
	if !scratch.assignChannels(changes) { // where one-way and two-way paths mix, a channel may be free each way but none both ways
		return nil
	}
	return changes
}

func (p *path) channelOn(f int) spectrum.Channel {
	if i := slices.IndexFunc(p.hops, func(h hop) bool { return h.fibre == f }); i >= 0 {
		return p.hops[i].channel
	}
	return spectrum.None
}

// assignChannels gives a free channel to each new hop that has none, and reports whether there were enough.
func (n *network) assignChannels(changes []change) bool {
	enough := true
	for _, c := range changes {
		for i := range c.next {
			if h := &c.next[i]; h.channel == spectrum.None {
				h.channel = n.firstFree(h.fibre, c.Bidirectional)
				if h.channel != spectrum.None {
					n.book(c.next[i:i+1], c.Bidirectional)
				}
				enough = enough && h.channel != spectrum.None
			}
		}
	}
	return enough
}
