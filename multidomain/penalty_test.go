package multidomain

import (
	"math"
	"testing"

	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/model/plant"
)

// Zhang's section 7.4: an end is 1, 4 and 10 hops from three borders, and pays 3 for using the second.
func TestPenaltyOfOneConnection(t *testing.T) {
	links := [][2]int{{1, 11}, {4, 11}, {10, 11}}
	for node := range 10 {
		links = append(links, [2]int{node, node + 1})
	}
	penalty := NewPenalty(joined(2, 11, links...))
	for _, test := range []struct {
		end, border int
		want        float64
	}{
		{0, 1, 0}, {0, 4, 3}, {0, 10, 9},
		{6, 1, 1.5},           // 3 hops more than 2
		{4, 4, 0}, {4, 10, 6}, // an end that is a border
	} {
		if got := penalty.Of(test.end, test.border); got != test.want {
			t.Errorf("from node %d to border %d: got %v, want %v", test.end, test.border, got, test.want)
		}
	}
}

// The paper gives 2.46 and 0.99. The third decimals are from a separate program.
func TestPenaltyRatioOfNSFNETToARPANET(t *testing.T) {
	network, err := catalog.Network("two-domain")
	if err != nil {
		t.Fatal(err)
	}
	p := plant.New(network)
	means := p.MeanHops()
	for want, metrics := range map[float64][2]pathMetric{2.456: {}, 0.989: {{means[0]}, {means[1]}}} {
		nsf, arpa := idlePenalties(p, metrics)
		if math.Abs(nsf/arpa-want) > 0.0005 {
			t.Errorf("the ratio is %.3f / %.3f = %.4f, want %v", nsf, arpa, nsf/arpa, want)
		}
	}
}

// idlePenalties adds up equation 7.7 over the pairs of two domains, with the shares of Algorithm 7.1.
func idlePenalties(p *plant.Plant, y [2]pathMetric) (first, second float64) {
	penalty := NewPenalty(p)
	for n := range p.Nodes {
		for s := range p.Nodes {
			if p.Nodes[n].Domain != 0 || p.Nodes[s].Domain != 1 {
				continue
			}
			tied := shortestBorders(p, y, n, s)
			for _, link := range tied {
				first += penalty.Of(n, p.Links[link].A) / float64(len(tied))
				second += penalty.Of(s, p.Links[link].B) / float64(len(tied))
			}
		}
	}
	return first, second
}

func shortestBorders(p *plant.Plant, y [2]pathMetric, n, s int) (tied []int) {
	least, near, far := float32(math.MaxFloat32), p.Hops(n), p.Hops(s)
	for i, l := range p.Links {
		if !p.IsBorder(l) {
			continue
		}
		switch length := y[0].length(near[l.A]+1, true) + y[1].length(far[l.B], false); {
		case length < least:
			least, tied = length, []int{i}
		case length == least:
			tied = append(tied, i)
		}
	}
	return tied
}
