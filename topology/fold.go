package topology

// foldDirections makes one link of each two one-way records that run opposite
// ways, in the place of the earlier. A lone record becomes a whole link.
func (d *draft) foldDirections() {
	// Equal records pair off first, so that parallel links keep their own lengths.
	partner := make(map[int]int, len(d.records))
	d.pairOpposites(partner, func(r record) record { return r })
	d.pairOpposites(partner, func(r record) record { return record{Link: Link{A: r.A, B: r.B}} })

	var folded []record
	var lone, unequal int
	for i, r := range d.records {
		j, paired := partner[i]
		switch {
		case paired && j < i:
			continue
		case paired:
			if r.contradicts(d.records[j]) {
				unequal++
			}
			r = r.combine(d.records[j])
		case r.A != r.B:
			lone++
		}
		folded = append(folded, r)
	}
	d.records = folded
	if lone > 0 {
		d.warnf("added the way back to %s given in one direction only", count(lone, "link"))
	}
	if unequal > 0 {
		d.warnf("the two directions of %s differ: took the greater length and the fewer channels", count(unequal, "link"))
	}
}

// pairOpposites gives partners, in file order, to records whose keys mirror each other.
func (d *draft) pairOpposites(partner map[int]int, key func(record) record) {
	waiting := map[record][]int{}
	for i, r := range d.records {
		if _, paired := partner[i]; paired || r.A == r.B {
			continue
		}
		forth := key(r)
		back := forth
		back.A, back.B = forth.B, forth.A
		if queue := waiting[back]; len(queue) > 0 {
			partner[i], partner[queue[0]] = queue[0], i
			waiting[back] = queue[1:]
		} else {
			waiting[forth] = append(waiting[forth], i)
		}
	}
}

func (r record) contradicts(other record) bool {
	return r.hasKm && other.hasKm && r.Km != other.Km ||
		r.Channels != 0 && other.Channels != 0 && r.Channels != other.Channels
}

// combine takes whatever either direction gives, and the worse where both do.
func (r record) combine(other record) record {
	r.Km, r.hasKm = max(r.Km, other.Km), r.hasKm || other.hasKm
	if r.Channels == 0 || other.Channels != 0 && other.Channels < r.Channels {
		r.Channels = other.Channels
	}
	return r
}

// repeatedPairs counts the records that join the same two nodes as an earlier one.
func (d *draft) repeatedPairs() (repeats int) {
	seen := make(map[[2]int]bool, len(d.records))
	for _, r := range d.records {
		pair := [2]int{min(r.A, r.B), max(r.A, r.B)}
		if seen[pair] && r.A != r.B {
			repeats++
		}
		seen[pair] = true
	}
	return repeats
}
