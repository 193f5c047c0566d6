package memory

import (
	"math"
	"runtime"
)

// Site is a place in the program, with the live data that was allocated there.
type Site struct {
	// Functions is the call stack, innermost first.
	Functions []string
	Bytes     int64
}

// liveSites reads the runtime's sample of the heap, which is a collection or two behind.
func liveSites() (sites []Site) {
	const spare = 64 // This leaves room for sites that appear between the two calls.
	n, _ := runtime.MemProfile(nil, false)
	records := make([]runtime.MemProfileRecord, n+spare)
	n, ok := runtime.MemProfile(records, false)
	if !ok {
		return nil
	}
	for _, r := range records[:n] {
		// An object is sampled with a chance that grows with its size.
		size := float64(r.AllocBytes) / float64(r.AllocObjects)
		chance := 1 - math.Exp(-size/float64(runtime.MemProfileRate))
		site := Site{Bytes: int64(float64(r.InUseBytes()) / chance)}
		for frames, more := runtime.CallersFrames(r.Stack()), true; more; {
			var frame runtime.Frame
			frame, more = frames.Next()
			site.Functions = append(site.Functions, frame.Function)
		}
		sites = append(sites, site)
	}
	return sites
}
