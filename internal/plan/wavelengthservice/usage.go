package wavelengthservice

import (
	"slices"
)

// usage records what the routes of a solution use, and its cost by equation 8.4.
type usage struct {
	*model
	words int
	// These are by wavelength and then link, and grow as wavelengths are taken.
	users []int32
	// held marks the matrices in which each wavelength of each link is in use.
	held []uint64
	// regenerating counts, by node and matrix, the routes that are regenerated there.
	regenerating [][]int
	// need counts the regenerators that each node must buy for its worst matrix.
	need []int
	cost float64
}

func (m *model) newUsage() *usage {
	return &usage{model: m, words: (m.matrices + 63) / 64, regenerating: make([][]int, len(m.virtual)), need: make([]int, len(m.virtual))}
}

func (b *usage) load(s solution) {
	for i, route := range s.routes {
		b.addRoute(&b.slots[i], route, 1)
	}
}

// addRoute adds what a route uses if by is 1, and removes it if by is -1.
func (b *usage) addRoute(s *slot, route []segment, by int) {
	for i, g := range route {
		b.addSegment(s, g, by)
		if i > 0 {
			b.regenerate(s, g.nodes[0], by)
		}
	}
}

// wavelengthsTaken counts the wavelengths that have ever been used.
func (b *usage) wavelengthsTaken() int { return len(b.users) / len(b.price) }

func (b *usage) addSegment(s *slot, g segment, by int) {
	for g.wavelength >= b.wavelengthsTaken() {
		b.users, b.held = append(b.users, make([]int32, len(b.price))...), append(b.held, make([]uint64, len(b.price)*b.words)...)
	}
	for _, link := range g.links {
		i := g.wavelength*len(b.price) + link
		for _, w := range s.mask {
			b.held[i*b.words+w.index] ^= w.bits
		}
		b.users[i] += int32(by)
		if by > 0 && b.users[i] == 1 || b.users[i] == 0 {
			b.cost += float64(by) * b.price[link]
		}
	}
}

// clashes reports whether a wavelength on a link is in use in one of a slot's matrices.
func (b *usage) clashes(s *slot, link, wavelength int) bool {
	i := wavelength*len(b.price) + link
	return i < len(b.users) && b.users[i] > 0 && slices.ContainsFunc(s.mask, func(w word) bool { return b.held[i*b.words+w.index]&w.bits != 0 })
}

// regeneratorsNeeded is how many regenerators a node needs for a matrix.
func (b *usage) regeneratorsNeeded(node, matrix int) (n int) {
	if b.regenerating[node] != nil {
		n = b.regenerating[node][matrix]
	}
	if b.credit[node] != nil {
		n -= b.credit[node][matrix]
	}
	return n
}

func (b *usage) regenerate(s *slot, node, by int) {
	if b.regenerating[node] == nil {
		b.regenerating[node] = make([]int, b.matrices)
	}
	need := b.need[node]
	for _, matrix := range s.matrices {
		b.regenerating[node][matrix] += by
		need = max(need, b.regeneratorsNeeded(node, matrix))
	}
	if by < 0 && need > 0 {
		need--
		for matrix := 0; matrix < b.matrices && need < b.need[node]; matrix++ {
			need = max(need, b.regeneratorsNeeded(node, matrix))
		}
	}
	b.cost, b.need[node] = b.cost+float64(need-b.need[node])*b.Optics.PerRegenerator, need
}

// hasRegenerator reports whether a slot could have one at a node for nothing.
func (b *usage) hasRegenerator(s *slot, node int) bool {
	return !slices.ContainsFunc(s.matrices, func(matrix int) bool { return b.regeneratorsNeeded(node, matrix) >= b.need[node] })
}
