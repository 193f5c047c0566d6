package topology

import (
	"maps"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// addDemand adds to the traffic between two nodes, for which a file may have several records.
func (d *draft) addDemand(from, to int, amount *input.Value) error {
	const most = 1e30 // A traffic matrix has the same limit.
	x, err := readInRange(amount, "demand", 0, most, "correct it, or give 0 for none")
	if err != nil || x == 0 {
		return err
	}
	ends := [2]int{from, to}
	d.demands[ends] = min(d.demands[ends]+x, most)
	if len(d.demands) > maxDemands {
		return amount.Errorf("use a part of it", "the network has more than %d demands", maxDemands)
	}
	return nil
}

// readDemand adds a demand that has the ids of its ends, and its amount, under three keys.
func (d *draft) readDemand(entry *input.Value, fromKey, toKey string, amountKeys ...string) error {
	from, to, err := d.ends(entry, "demand", fromKey, toKey)
	if err != nil {
		return err
	}
	amount := attribute(entry, amountKeys...)
	if amount == nil {
		return entry.Errorf("add it, or remove the demand", "the demand has no %q", amountKeys[0])
	}
	return d.addDemand(from, to, amount)
}

func (d *draft) gatherDemands() {
	loops := 0
	for _, ends := range slices.SortedFunc(maps.Keys(d.demands), func(p, q [2]int) int { return slices.Compare(p[:], q[:]) }) {
		if ends[0] == ends[1] {
			loops++
		} else {
			d.Demands = append(d.Demands, Demand{ends[0], ends[1], d.demands[ends]})
		}
	}
	if loops > 0 {
		d.warnf("dropped %s from a node to itself", count(loops, "demand"))
	}
}
