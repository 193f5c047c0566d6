// Package gcpace paces the garbage collector for a program that is an emulator and nothing else.
package gcpace

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// Pace tunes the garbage collector. A small heap is collected less often than by default, which saves time, and a
// large one more often, which saves memory. It does nothing if the user has set GOGC.
func Pace() {
	if os.Getenv("GOGC") == "" {
		adjust(0)
	}
}

// adjust sets the target for the next collection. It leaves an unreachable object whose clean-up calls it again, and
// so runs after each collection.
func adjust(int) {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(growth(live[0].Value.Uint64()))
	runtime.AddCleanup(new(*int), adjust, 0)
}

// growth is the percentage by which a heap may grow before the next collection.
func growth(live uint64) int {
	const room, least, most = 64 << 20, 40, 400
	return int(min(max(100*room/max(live, 1), least), most))
}
