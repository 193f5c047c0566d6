package metrics

// numberSet is a set of request numbers. They come in runs, so it takes about a bit for each.
type numberSet struct{ words, older map[uint32]uint64 }

func (n *numberSet) add(number uint32) {
	if n.words == nil {
		n.words = map[uint32]uint64{}
	}
	n.words[number/64] |= 1 << (number % 64)
}

func (n *numberSet) has(number uint32) bool {
	bit := uint64(1) << (number % 64)
	return n.words[number/64]&bit != 0 || n.older[number/64]&bit != 0
}

// age forgets the numbers that have not been added since it was last called.
func (n *numberSet) age() { n.words, n.older = nil, n.words }
