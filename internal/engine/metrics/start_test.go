package metrics_test

import (
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/engine/metrics"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

// A worker can be lost while the nodes are still booting.
func TestWhatHappensBeforeTimeZeroCountsAsAtIt(t *testing.T) {
	sc, err := catalog.Scenario("tiny", nil)
	if err != nil {
		t.Fatal(err)
	}
	p := plant.New(sc.Network)
	plane := dataplane.New(p)
	collector := metrics.New(sc, p, plane)
	cut := func(f plant.Fibre, dark bool, at time.Duration) {
		collector.Observe(event.Event{Kind: event.Fault, At: at})
		plane.SetCut(f, dark)
		collector.FibreChanged(f, at)
	}
	cut(0, true, 2*time.Second)
	cut(2, true, 3*time.Second)
	cut(2, false, 9*time.Second)
	collector.Start(10 * time.Second)
	collector.Freeze(11 * time.Second)
	var r result.Result
	collector.Fill(&r)
	if end := r.Timeline[len(r.Timeline)-1].ToS; r.Links[0].DarkS != 1 || r.Links[1].DarkS != 0 || r.Faults[2].AtS != 0 || end != 1 {
		t.Errorf("links %+v, faults %+v, and a timeline to %v s", r.Links[:2], r.Faults, end)
	}
}
