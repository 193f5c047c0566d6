package traffic

import "github.com/roadmlab/roadmlab/internal/model/dimension"

// pairs draws a pair of nodes by its share of the load, in constant time on average, with Chen and Asau's guide table.
// Unlike an alias table, it maps a random number to much the same pair under similar matrices, so the variants of a
// study see similar requests.
type pairs struct {
	list []pair // the pairs that have traffic
	// guide divides the range into equal parts, and holds the first pair that reaches into each part.
	guide []int32
}

type pair struct {
	from, to int32
	upTo     float64 // the sum of the shares so far
}

func newPairs(shares dimension.Matrix) *pairs {
	p, sum := &pairs{}, 0.0
	for from, row := range shares {
		for to, share := range row {
			sum += share
			if share > 0 {
				p.list = append(p.list, pair{int32(from), int32(to), sum})
			}
		}
	}
	p.list[len(p.list)-1].upTo = 1 // rounding may have left the sum short of 1
	const partsEach = 4
	p.guide = make([]int32, partsEach*len(p.list))
	first := int32(0)
	for part := range p.guide {
		for p.list[first].upTo <= float64(part)/float64(len(p.guide)) {
			first++
		}
		p.guide[part] = first
	}
	return p
}

// at returns the pair that a number from 0 to just below 1 falls on.
func (p *pairs) at(x float64) (from, to int) {
	i := p.guide[int(x*float64(len(p.guide)))]
	for p.list[i].upTo <= x {
		i++
	}
	return int(p.list[i].from), int(p.list[i].to)
}
