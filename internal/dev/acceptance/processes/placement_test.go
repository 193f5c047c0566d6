//go:build linux

package processes

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/dev/testenv/tshark"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

// briefly shortens two-domain, and keeps its cut.
var briefly = strings.Fields("--set duration=1s --set traffic.erlangs=10 --set faults.0.at=500ms --set faults.0.for=300ms")

// checkPlacement runs two-domain, and wants so many nodes on each worker.
func checkPlacement(t *testing.T, flags string, want ...int) {
	t.Helper()
	r := run(t, "two-domain", append(strings.Fields(flags), briefly...)...).result(0)
	var nodes []int
	pids := map[int]bool{}
	for _, w := range r.Wall.Workers {
		nodes, pids[w.PID] = append(nodes, w.Nodes), true
	}
	slices.Sort(nodes)
	if !slices.Equal(nodes, want) || len(pids) != len(want) || r.Requests.Accepted == 0 || r.FaultsInjected != 1 || r.Wall.Dropped > 0 {
		t.Errorf("%d faults, wall %+v, and not %v nodes in processes of their own", r.FaultsInjected, r.Wall, want)
	}
}

func TestThreeWorkersShareTwoDomainsEvenly(t *testing.T) {
	t.Parallel()
	checkPlacement(t, "--workers 3", 11, 11, 12)
}

func TestPlacementByDomainMayLeaveAWorkerIdle(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	checkPlacement(t, "--workers 3 --placement domain", 0, 14, 20)
}

// It is not parallel, as it leaves nothing of the machine for the others.
func TestAProcessForEachNode(t *testing.T) {
	testenv.Long(t)
	checkPlacement(t, "--placement node", slices.Repeat([]int{1}, 34)...)
}

func TestTsharkCountsTheOverheadInACaptureFromWorkers(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	testenv.Tool(t, "tshark")
	pcap := filepath.Join(t.TempDir(), "control.pcap")
	r := run(t, diamond, "--workers", "3", "--placement", "even", "--set", "duration=1s", "--pcap", pcap).passes()
	if !slices.Equal([]int{r.Wall.Workers[0].Nodes, r.Wall.Workers[1].Nodes, r.Wall.Workers[2].Nodes}, []int{3, 3, 3}) {
		t.Errorf("workers %+v", r.Wall.Workers)
	}
	tshark.Check(t, pcap)
	var total result.Volume
	senders := map[string]bool{}
	for _, row := range tshark.Fields(t, pcap, "", "ip.len", "ip.src") {
		size, _ := strconv.ParseInt(row[0], 10, 64)
		total.Messages, total.Bytes, senders[row[1]] = total.Messages+1, total.Bytes+size, true
	}
	if total != r.Overhead.Volume || len(senders) != r.Network.Nodes {
		t.Errorf("tshark counts %+v from %d nodes, and the run %+v", total, len(senders), r.Overhead.Volume)
	}
}
