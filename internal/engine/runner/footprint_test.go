package runner

import (
	"context"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/actors"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// weighingHost measures the heap while the runner holds a copy of every database.
type weighingHost struct {
	actors.Host
	heap *int64
}

func (h weighingHost) Inspect(ctx context.Context, databases bool) ([]actors.Snapshot, error) {
	nodes, err := h.Host.Inspect(ctx, databases)
	if databases {
		*h.heap = max(*h.heap, liveHeap())
	}
	return nodes, err
}

// An estimate above the truth would refuse what fits, and one far below would let a hopeless run start.
func TestTheFootprintIsJustBelowWhatIsMeasured(t *testing.T) {
	domains := []string{"{network: {ring: 100}}", "{network: {mesh: 50, degree: 5}}", "{network: {ring: 400}, split: 40}"}
	for _, domain := range testenv.Size(domains, append(domains, "{network: {ring: 500}}", "{network: {mesh: 1000, degree: 3}, split: 20}")) {
		sc, err := scenario.Parse("s.yaml", []byte("{duration: 1s, domains: ["+domain+"]}"), scenario.Options{})
		if err != nil {
			t.Fatal(err)
		}
		var after int64
		before := liveHeap()
		opt := Options{host: func(cfg actors.Config) (actors.Host, error) { return weighingHost{actors.Virtual(cfg), &after}, nil }}
		if _, err := Run(t.Context(), sc, opt); err != nil {
			t.Fatal(err)
		}
		estimated, measured := Footprint(sc, opt), after-before
		t.Logf("%s: %d bytes estimated, and %d measured", domain, estimated, measured)
		if estimated > measured || estimated < measured/2 {
			t.Fail()
		}
	}
}

// Ten thousand nodes have been measured to take 3.7 GB at their peak.
func TestTenThousandNodesInSmallDomainsAreNotOverestimated(t *testing.T) {
	var domains []string
	for i := range 100 {
		domains = append(domains, fmt.Sprintf("{name: d%d, network: {mesh: 100, degree: 3}}", i))
	}
	sc, err := scenario.Parse("s.yaml", []byte("domains: ["+strings.Join(domains, ", ")+"]"), scenario.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if need := Footprint(sc, Options{Engine: Virtual}); need > 3.7e9 {
		t.Errorf("the estimate is %d bytes", need)
	}
}
