// Package memory finds how much memory the process may use, and stops work that is about to exceed it. The Go runtime
// cannot recover from a failed allocation, so the work must stop before that.
package memory

import (
	"fmt"
	"math"
	"runtime/metrics"
)

// These are shares of a Limit.
const (
	// usableShare is what live data may fill. With more, the garbage collector would leave no time for work.
	usableShare = 0.8
	// targetShare is what the garbage collector is told to stay within.
	targetShare = 0.87
	// criticalShare is where the next allocations may fail.
	criticalShare = 0.96
)

// Limit is the most memory that the Go runtime can have.
type Limit struct {
	Bytes int64
	// Source names what sets the limit.
	Source string
	// soft is set if exceeding the limit only slows the process down.
	soft bool
	// unmapped is how much more address space may be mapped, if addressSpace is set.
	unmapped     int64
	addressSpace bool
}

// Usable is how much live data fits.
func (l Limit) Usable() int64 { return l.share(usableShare) }

func (l Limit) share(s float64) int64 { return int64(s * float64(l.Bytes)) }

func (l Limit) String() string {
	return fmt.Sprintf("%s leaves room for %s", l.Source, Size(l.Usable()))
}

// Size is a number of bytes, for people to read.
type Size int64

func (s Size) String() string {
	switch bytes := float64(s); {
	case bytes >= 1e12:
		return fmt.Sprintf("%.1f TB", bytes/1e12)
	case bytes >= 1e9:
		return fmt.Sprintf("%.1f GB", bytes/1e9)
	default:
		return fmt.Sprintf("%.0f MB", bytes/1e6)
	}
}

// findLimit returns the tightest of the system's limits and goLimit, which is GOMEMLIMIT. Its Bytes are huge if none is known.
func findLimit(u usage, goLimit int64) Limit {
	tightest := Limit{Bytes: math.MaxInt64 / 2, Source: "the machine"}
	limits := systemLimits(u)
	if goLimit < tightest.Usable() {
		limits = append(limits, Limit{Bytes: int64(float64(goLimit) / targetShare), Source: "GOMEMLIMIT", soft: true})
	}
	unmapped := int64(math.MaxInt64)
	for _, l := range limits {
		if l.Bytes < tightest.Bytes {
			tightest = l
		}
		if l.addressSpace {
			unmapped = min(unmapped, l.unmapped)
		}
	}
	// The address space bounds a single allocation, even where another limit is tighter.
	tightest.unmapped = unmapped
	tightest.addressSpace = unmapped < math.MaxInt64
	return tightest
}

// usage is what the Go runtime has, in bytes.
type usage struct {
	// mapped is the runtime's address space, and resident is the part that has not been given back.
	mapped, resident int64
	// idle is the part of the heap's address space that holds nothing.
	idle int64
	// live is the stacks, and the data that survived the last collection.
	live int64
	// allocated counts all that was ever allocated.
	allocated int64
}

func readUsage() usage {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
		{Name: "/memory/classes/heap/stacks:bytes"},
		{Name: "/gc/heap/live:bytes"},
		{Name: "/gc/heap/allocs:bytes"},
	}
	metrics.Read(samples)
	value := func(i int) int64 { return int64(samples[i].Value.Uint64()) }
	total, released, free, stacks, live, allocated := value(0), value(1), value(2), value(3), value(4), value(5)
	return usage{mapped: total, resident: total - released, idle: released + free, live: live + stacks, allocated: allocated}
}
