package plant

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/topology"
)

// domainsOf returns a network without links whose domains have so many nodes.
func domainsOf(sizes ...int) *topology.Network {
	n := &topology.Network{Domains: make([]string, len(sizes))}
	for d, size := range sizes {
		n.Nodes = append(n.Nodes, slices.Repeat([]topology.Node{{Domain: d}}, size)...)
	}
	return n
}

func TestDomainsTakeWholeBlocksOfAddresses(t *testing.T) {
	p := New(domainsOf(1, 255, 256, 2))
	for node, want := range map[int]string{
		0: "198.18.0.1", 1: "198.18.1.1", 255: "198.18.1.255", 256: "198.18.2.1", 511: "198.18.3.0", 512: "198.18.4.1",
	} {
		if got := p.Addrs[node].String(); got != want {
			t.Errorf("node %d has %s, want %s", node, got, want)
		}
	}
	for node, addr := range p.Addrs {
		if got, ok := p.NodeAt(addr); !ok || got != node {
			t.Errorf("%v is node %d, %v; want %d", addr, got, ok, node)
		}
	}
	for d, block := range p.Blocks {
		if first, taken := p.NodeAt(block); taken || p.Addrs[first] != block+1 || p.Nodes[first].Domain != d {
			t.Errorf("the block %v does not lie just before domain %d", block, d)
		}
	}
}

func TestEveryFibreJoinsTwoPortsThatKnowEachOther(t *testing.T) {
	n, r := domainsOf(3, 1, 4), rand.New(rand.NewPCG(1, 0))
	for i := range 40 { // more than there are pairs, so some are parallel
		ends := r.Perm(len(n.Nodes))
		n.Links = append(n.Links, topology.Link{A: ends[0], B: ends[1], Km: float64(i), Channels: i + 1})
	}
	p := New(n)
	for i, l := range n.Links {
		for way, f := range FibresOf(i) {
			from, to := p.From(f), p.To(f)
			if ends := [2]int{l.A, l.B}; f.Link() != i || from.Node != ends[way] || to.Node != ends[1-way] {
				t.Fatalf("fibre %d of link %+v runs from %v to %v", way, l, from, to)
			}
			if p.Leaving(from.Node, from.Port) != f || p.Leaving(to.Node, to.Port) != f.Reverse() {
				t.Fatalf("the ports %v and %v do not lead to link %d", from, to, i)
			}
			want := machine.Interface{Port: from.Port, Peer: p.Addrs[to.Node], PeerPort: to.Port, Channels: l.Channels, Km: l.Km}
			if n.IsBorder(l) {
				want.PeerAS = uint32(64512 + n.Nodes[to.Node].Domain)
			}
			if got := p.Interfaces[from.Node][from.Port-1]; got != want {
				t.Fatalf("got %+v, want %+v", got, want)
			}
		}
	}
}

// A line of n nodes has a mean length of (n+1)/3. The first domain is a line
// of 5, with a short cut through the second, which is a lone node. The third is
// in pieces: a line of 3, and a node by itself.
func TestHopsStayInsideADomain(t *testing.T) {
	n := domainsOf(5, 1, 4)
	for _, l := range [][2]int{{0, 1}, {1, 2}, {2, 3}, {3, 4}, {6, 7}, {7, 8}, {0, 5}, {5, 4}} {
		n.AddLink(l[0], l[1])
	}
	p := New(n)
	if got, want := p.Hops(0), map[int]int{0: 0, 1: 1, 2: 2, 3: 3, 4: 4}; !maps.Equal(got, want) {
		t.Errorf("hops %v, want %v", got, want)
	}
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }
	if got, want := p.MeanHops(), []float64{2, 1, 4.0 / 3}; !slices.EqualFunc(got, want, near) {
		t.Errorf("means %v, want %v", got, want)
	}
	for node := range n.Nodes {
		if got := p.IsBorderNode(node); got != slices.Contains([]int{0, 4, 5}, node) {
			t.Errorf("is node %d a border? got %v", node, got)
		}
	}
}
