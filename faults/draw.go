package faults

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/rng"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// resolution is the unit to which drawn times are rounded, to keep them readable.
const resolution = time.Microsecond

// Draw returns the faults that a scenario's random_faults give with its seed,
// in order of time. The scenario has been checked not to give too many.
func Draw(sc *scenario.Scenario) []scenario.Fault {
	var drawn []scenario.Fault
	for i, r := range sc.RandomFaults {
		if r.MTBF > 0 {
			drawn = append(drawn, drawByRate(sc, r, uint64(i))...)
		} else {
			drawn = append(drawn, drawByCount(sc, r, uint64(i))...)
		}
	}
	sortByTime(drawn)
	return drawn
}

func sortByTime(faults []scenario.Fault) {
	slices.SortStableFunc(faults, func(a, b scenario.Fault) int { return cmp.Compare(a.At, b.At) })
}

// drawByRate has each element start intact, and then fail and be repaired in turn. Each has its own
// random stream, so a longer run only adds faults at the end.
func drawByRate(sc *scenario.Scenario, r scenario.RandomFaults, entry uint64) []scenario.Fault {
	var drawn []scenario.Fault
	horizon := sc.Horizon()
	for k, kind := range r.Kinds {
		for i, target := range sc.Targets(kind) {
			draw := rng.New(sc.Seed, rng.RandomFault, entry, uint64(k), uint64(i))
			for repaired := time.Duration(0); ; {
				at := float64(repaired) + draw.ExpFloat64()*r.MeanUptime(sc.Network, i)
				if !(at < float64(horizon)) {
					break
				}
				f := completeFault(sc, r, target, time.Duration(at), draw)
				drawn = append(drawn, f)
				if r.MTTR == 0 {
					break
				}
				repaired = f.At + f.For
			}
		}
	}
	return drawn
}

func drawByCount(sc *scenario.Scenario, r scenario.RandomFaults, entry uint64) []scenario.Fault {
	targets := make([][]scenario.Fault, len(r.Kinds))
	for i, kind := range r.Kinds {
		targets[i] = sc.Targets(kind)
	}
	draw := rng.New(sc.Seed, rng.RandomFault, entry)
	drawn := make([]scenario.Fault, r.Count)
	for i := range drawn {
		drawn[i] = completeFault(sc, r, pick(draw, pick(draw, targets)), time.Duration(draw.Int64N(int64(sc.Horizon()))), draw)
	}
	return drawn
}

func pick[T any](draw *rand.Rand, from []T) T { return from[draw.IntN(len(from))] }

// completeFault adds the times and the parameters to a fault that names only its target.
func completeFault(sc *scenario.Scenario, r scenario.RandomFaults, f scenario.Fault, at time.Duration, draw *rand.Rand) scenario.Fault {
	f.At = at.Truncate(resolution)
	if r.MTTR > 0 {
		f.For = max(time.Duration(min(draw.ExpFloat64()*float64(r.MTTR), float64(scenario.MaxTime))).Round(resolution), resolution)
	}
	if r.OneWay && f.Kind.Directed() {
		f = oneWay(f, draw)
	}
	switch f.Kind {
	case scenario.Flap:
		f = flapping(sc, f, r.Every)
	case scenario.Disaster:
		f.RadiusKm = r.RadiusKm
	case scenario.Messages:
		f.Impairment = r.Impairment
	default:
	}
	return f
}

// oneWay breaks a link in either direction, with even chances.
func oneWay(f scenario.Fault, draw *rand.Rand) scenario.Fault {
	f.OneWay = true
	if draw.IntN(2) == 0 {
		slices.Reverse(f.Span.Ends[:])
	}
	return f
}

// flapping gives a flap its period and an end, and slows it if it would go down too often.
func flapping(sc *scenario.Scenario, f scenario.Fault, every time.Duration) scenario.Fault {
	f.For = cmp.Or(f.For, sc.Horizon()-f.At)
	f.Every = max(every, (f.For/scenario.MaxFlaps + resolution).Truncate(resolution))
	return f
}
