package topology

import (
	"math"
	"slices"
	"strings"
)

// mirrorKey is what two records must share, with their ends swapped, to be one link.
type mirrorKey struct {
	Link
	risks string
}

func sameInAll(r record) mirrorKey  { return mirrorKey{r.Link, strings.Join(r.risks, "\n")} }
func sameInSize(r record) mirrorKey { return mirrorKey{Link: r.Link} }
func sameEnds(r record) mirrorKey   { return mirrorKey{Link: Link{A: r.A, B: r.B}} }

// foldDirections makes one link of each two one-way records that run opposite
// ways, in the place of the earlier. A lone record becomes a whole link.
func (d *draft) foldDirections() {
	// Equal records pair off first, so that parallel links keep their own lengths and risks.
	partner := d.pairOpposites(func(r record) bool { return r.oneWay }, sameInAll, sameInSize, sameEnds)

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
		case r.oneWay && r.A != r.B:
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

// pairOpposites pairs, in file order, the eligible records that run opposite ways and have equal keys.
// Each key is tried on the records that the earlier keys left unpaired. It returns each record's partner.
func (d *draft) pairOpposites(eligible func(record) bool, keys ...func(record) mirrorKey) map[int]int {
	partner := map[int]int{}
	for _, key := range keys {
		waiting := map[mirrorKey][]int{}
		for i, r := range d.records {
			if _, paired := partner[i]; paired || r.A == r.B || !eligible(r) {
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
	return partner
}

func anyRecord(record) bool { return true }

// guessDirections is for formats that do not say whether a record is a link or one direction of it.
// It takes them all for directions if most have an opposite, and reports whether it did.
func (d *draft) guessDirections() bool {
	if 2*len(d.pairOpposites(anyRecord, sameEnds)) <= len(d.records) {
		return false
	}
	for i := range d.records {
		d.records[i].oneWay = true
	}
	d.warnf("links are listed both ways: took each record for one direction")
	return true
}

// joinMirrorImages takes two records that differ in nothing but their direction for one link.
func (d *draft) joinMirrorImages() {
	partner := d.pairOpposites(anyRecord, sameInAll)
	for i := range partner {
		d.records[i].oneWay = true
	}
	if len(partner) > 0 {
		d.warnf("counted once %s listed both ways; for parallel links, repeat a row the same way round", count(len(partner)/2, "link"))
	}
	if unlike := d.pairOpposites(func(r record) bool { return !r.oneWay }, sameEnds); len(unlike) > 0 {
		d.warnf("kept as parallel links %s of rows that run opposite ways but differ", count(len(unlike)/2, "pair"))
	}
}

func (r record) contradicts(other record) bool {
	const metre = 0.001 // A smaller difference is a program's rounding.
	return r.hasKm && other.hasKm && math.Abs(r.Km-other.Km) >= metre ||
		r.Channels != 0 && other.Channels != 0 && r.Channels != other.Channels
}

// combine takes whatever either direction gives, and the worse where both do.
func (r record) combine(other record) record {
	r.Km, r.hasKm = max(r.Km, other.Km), r.hasKm || other.hasKm
	if r.Channels == 0 || other.Channels != 0 && other.Channels < r.Channels {
		r.Channels = other.Channels
	}
	r.risks = slices.Concat(r.risks, other.risks)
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
