package tally_test

import (
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/catalog"
	"github.com/roadmlab/roadmlab/internal/event"
	"github.com/roadmlab/roadmlab/internal/light"
	"github.com/roadmlab/roadmlab/internal/plant"
	"github.com/roadmlab/roadmlab/internal/result"
	"github.com/roadmlab/roadmlab/internal/tally"
)

// A worker can be lost while the nodes are still booting.
func TestWhatHappensBeforeTimeZeroCountsAsAtIt(t *testing.T) {
	sc, err := catalog.Scenario("tiny", nil)
	if err != nil {
		t.Fatal(err)
	}
	p := plant.New(sc.Network)
	plane := light.New(p)
	tl := tally.New(sc, p, plane)
	cut := func(f plant.Fibre, dark bool, at time.Duration) {
		tl.Observe(event.Event{Kind: event.Fault, At: at})
		plane.SetCut(f, dark)
		tl.FibreChanged(f, at)
	}
	cut(0, true, 2*time.Second)
	cut(2, true, 3*time.Second)
	cut(2, false, 9*time.Second)
	tl.Start(10 * time.Second)
	tl.Freeze(11 * time.Second)
	var r result.Result
	tl.Fill(&r)
	if end := r.Timeline[len(r.Timeline)-1].ToS; r.Links[0].DarkS != 1 || r.Links[1].DarkS != 0 || r.Faults[2].AtS != 0 || end != 1 {
		t.Errorf("links %+v, faults %+v, and a timeline to %v s", r.Links[:2], r.Faults, end)
	}
}
