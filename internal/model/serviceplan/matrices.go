package serviceplan

import (
	"fmt"
	"iter"
	"math/big"
	"slices"
)

// Sites lists the nodes that have ports, and how many each can use: no more than all others have (equation 8.3).
func Sites(ports []int) (nodes, usable []int) {
	total := sum(ports)
	for node, n := range ports {
		if n > 0 {
			nodes, usable = append(nodes, node), append(usable, min(n, total-n))
		}
	}
	return nodes, usable
}

func sum(numbers []int) (total int) {
	for _, n := range numbers {
		total += n
	}
	return total
}

// Matrix holds the demands between sites i < j at i×sites + j.
type Matrix []int

// ByPair lists the demands of the pairs of sites i < j, in order of i and then of j.
func (m Matrix) ByPair(sites int) (demands []int) {
	for i := range sites {
		demands = append(demands, m[i*sites+i+1:(i+1)*sites]...)
	}
	return demands
}

// matricesWithin yields every matrix within some ports or, if exact, every one that takes them all. Each is valid until the next.
func matricesWithin(ports []int, exact bool) iter.Seq[Matrix] {
	n, left := len(ports), slices.Clone(ports)
	m := make(Matrix, n*n)
	var fill func(i, j int, yield func(Matrix) bool) bool
	fill = func(i, j int, yield func(Matrix) bool) bool {
		switch {
		case i == n:
			return yield(m)
		case exact && (left[i] > sum(left[j:]) || j == i+1 && 2*slices.Max(left[i:]) > sum(left[i:])):
			return true
		case j == n:
			return fill(i+1, i+2, yield)
		}
		for k := range 1 + min(left[i], left[j]) {
			m[i*n+j], left[i], left[j] = k, left[i]-k, left[j]-k
			more := fill(i, j+1, yield)
			m[i*n+j], left[i], left[j] = 0, left[i]+k, left[j]+k
			if !more {
				return false
			}
		}
		return true
	}
	return func(yield func(Matrix) bool) { fill(0, 1, yield) }
}

// portsInUse yields the ports in use in the maximal matrices, which leave some spare at
// one site at most (Lemma 1), or in the reduced ones, which leave at most one (Theorem 1).
func portsInUse(ports []int, reduced bool) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		odd := sum(ports) % 2
		if odd == 0 && !yield(ports) {
			return
		}
		for i := range ports {
			for spare := 2 - odd; spare <= ports[i] && (spare == 1 || !reduced); spare += 2 {
				used := slices.Clone(ports)
				used[i] -= spare
				if !yield(used) {
					return
				}
			}
		}
	}
}

// MaximalMatrices lists the maximal matrices, or only the reduced.
func MaximalMatrices(ports []int, reduced bool) (all []Matrix) {
	for used := range portsInUse(ports, reduced) {
		for m := range matricesWithin(used, true) {
			all = append(all, slices.Clone(m))
		}
	}
	return all
}

// Counts are the columns of Table 8.1. They are nil if even counting would take too long.
type Counts struct {
	// All leaves out the empty matrix.
	All     *big.Int `json:"total"`
	Maximal *big.Int `json:"maximal"`
	Reduced *big.Int `json:"reduced"`
}

// Count counts the demand matrices without listing them.
func Count(ports []int) Counts {
	_, ports = Sites(ports)
	exactly := counter{exact: true, known: map[string]*big.Int{}}
	total := func(reduced bool) *big.Int {
		n := new(big.Int)
		for used := range portsInUse(ports, reduced) {
			n.Add(n, exactly.count(used))
		}
		return n
	}
	atMost := counter{known: map[string]*big.Int{}}
	c := Counts{new(big.Int).Sub(atMost.count(ports), big.NewInt(1)), total(false), total(true)}
	if max(atMost.work, exactly.work) > mostWork {
		return Counts{}
	}
	return c
}

const mostWork = 3_000_000

// counter takes one site away at a time. What is left depends only on how many ports the others have free.
type counter struct {
	exact bool
	known map[string]*big.Int
	work  int
}

func (c *counter) count(ports []int) *big.Int {
	ports = slices.DeleteFunc(slices.Sorted(slices.Values(ports)), func(n int) bool { return n == 0 })
	key := fmt.Sprint(ports)
	c.work += len(ports)
	if len(ports) == 0 || c.work > mostWork {
		return big.NewInt(1)
	}
	if c.known[key] == nil {
		c.known[key] = c.distribute(ports[0], ports[1:], 0, new(big.Int))
	}
	return c.known[key]
}

// distribute adds the matrices for each way to join some ports to the sites from the ith on.
func (c *counter) distribute(left int, others []int, i int, total *big.Int) *big.Int {
	switch {
	case left == 0 || i == len(others) && !c.exact:
		total.Add(total, c.count(others))
	case i < len(others) && c.work <= mostWork:
		c.work++
		for k := range 1 + min(left, others[i]) {
			others[i] -= k
			c.distribute(left-k, others, i+1, total)
			others[i] += k
		}
	}
	return total
}
