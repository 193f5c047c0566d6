package gcpace

import (
	"runtime"
	"runtime/metrics"
	"testing"
)

func TestThePaceFollowsTheHeap(t *testing.T) {
	t.Setenv("GOGC", "")
	Pace()
	for _, c := range []struct{ size, percent uint64 }{{0, 400}, {256 << 20, 40}, {0, 400}} {
		held, pace := make([]byte, c.size), []metrics.Sample{{Name: "/gc/gogc:percent"}}
		for tries := 0; tries == 0 || pace[0].Value.Uint64() != c.percent; tries++ {
			if tries == 1000 {
				t.Fatalf("with %d bytes held, the pace stays at %d%%", c.size, pace[0].Value.Uint64())
			}
			runtime.GC()
			metrics.Read(pace)
		}
		runtime.KeepAlive(held)
	}
}
