package acceptance

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

func straight(hops int) string {
	var links []string
	for i := range hops {
		links = append(links, fmt.Sprintf("[n%d, n%d]", i, i+1))
	}
	return fmt.Sprintf("domains: [{name: d, network: {links: [%s]}}]\n", strings.Join(links, ", "))
}

func TestEveryBreakdownAddsUp(t *testing.T) {
	t.Parallel()
	r := virtual(t, "two-domain", "capacity.channels=10", "traffic.erlangs=80", "control.rsvp.refresh=2s")
	o := r.Overhead
	overTime := map[string]result.Volume{}
	for i, step := range o.OverTime {
		overTime[fmt.Sprint(i)] = step.Volume
		if i > 0 && step.FromS != o.OverTime[i-1].ToS {
			t.Errorf("step %d does not follow the one before: %+v", i, step.Step)
		}
	}
	for name, by := range map[string]map[string]result.Volume{
		"protocol": o.ByProtocol, "type": o.ByType, "cause": o.ByCause, "scope": o.ByScope, "owner": o.ByOwner,
		"domain": o.ByDomain, "node": o.ByNode, "link": o.ByLink, "time": overTime,
	} {
		var sum result.Volume
		for key, v := range by {
			sum.Add(v)
			if v.Messages < 0 || v.Bytes < v.Messages {
				t.Errorf("by %s: %s has %+v", name, key, v)
			}
		}
		if sum != o.Volume || len(by) < 2 {
			t.Errorf("by %s: %d parts add up to %+v, not %+v", name, len(by), sum, o.Volume)
		}
	}
	if len(o.ByCause) != 9 || len(o.ByOwner) != 3 || o.ByCause["startup"] != o.Startup || o.ByCause["query"] != o.ByProtocol["pcep"] {
		t.Errorf("causes %+v, owners %+v", o.ByCause, o.ByOwner)
	}
	reasons, answers := 0, 0
	for _, n := range r.Requests.ByReason {
		reasons += n
	}
	for _, step := range r.Timeline {
		answers += step.Accepted + step.Blocked
	}
	if reasons != r.Requests.Blocked || answers != r.Requests.Offered || o.Timers["rsvp.refresh"] != "2s" {
		t.Errorf("%d reasons and %d answers for %+v; timers %v", reasons, answers, r.Requests, o.Timers)
	}
}

// A Path and a Resv cross each link, and then a PathTear; a graceful release adds one more of the first two.
func TestMessagesForOneConnection(t *testing.T) {
	t.Parallel()
	for hops := 1; hops <= 6; hops++ {
		for _, c := range []struct {
			settings       string
			setup, release int // messages on each link
		}{
			{"{message_ids: false}", 2, 1},
			{"{}", 4, 2}, // each is acknowledged
			{"{message_ids: false, graceful_release: true}", 2, 3},
		} {
			r := virtual(t, tempFile(t, "line.yaml", straight(hops)), "control.rsvp="+c.settings, "duration=1s",
				fmt.Sprintf("connections=[{from: n0, to: n%d, for: 500ms}]", hops))
			setup, release := r.Overhead.ByCause["setup"], r.Overhead.ByCause["release"]
			if setup.Messages != int64(c.setup*hops) || release.Messages != int64(c.release*hops) {
				t.Errorf("%d hops, %s: %+v", hops, c.settings, r.Overhead.ByCause)
			}
			setup.Add(release)
			if r.Connections[0].Overhead != setup || r.Overhead.ByOwner["accepted"] != setup {
				t.Errorf("%d hops, %s: the connection has %+v of %+v", hops, c.settings, r.Connections[0].Overhead, setup)
			}
		}
	}
}

// Each node but the origin passes an update to all neighbours but one: 2L − (N − 1) in all.
func TestMessagesForOneFlood(t *testing.T) {
	t.Parallel()
	for _, network := range []string{"nsfnet", "arpanet", "grid4x4"} {
		scenario := tempFile(t, "flood.yaml", fmt.Sprintf("domains: [{network: %s}]\nduration: 30s", network))
		p := plantOf(t, scenario)
		updates := func(changes ...string) int64 {
			return virtual(t, scenario, changes...).Overhead.ByType["ospf.lsupdate"].Messages
		}
		// Only the receiver of a fibre that is cut one way has anything to advertise.
		cut := fmt.Sprintf("faults=[{at: 10s, cut: [%q, %q], one_way: true}]", p.Label(p.Links[0].A), p.Label(p.Links[0].B))
		if got, want := updates(cut)-updates(), int64(2*len(p.Links)-(len(p.Nodes)-1)); got != want {
			t.Errorf("%s: %d updates, want %d", network, got, want)
		}
	}
}

// Without reduction each LSP is refreshed both ways on each link, once a period
// on average. With it each link has two messages a period, of 4 bytes for each LSP.
func TestSteadyRefresh(t *testing.T) {
	t.Parallel()
	const hops, connections, periods = 3, 30, 200
	refresh := func(summary bool) result.Volume {
		return virtual(t, tempFile(t, "line.yaml", straight(hops)), fmt.Sprintf("duration=%ds", periods),
			fmt.Sprintf("control.rsvp={refresh: 1s, hello: 0, summary_refresh: %t}", summary),
			"connections=["+strings.Repeat("{from: n0, to: n3}, ", connections-1)+"{from: n0, to: n3}]").Overhead.ByCause["refresh"]
	}
	near := func(got int64, want float64) bool { return math.Abs(float64(got)/want-1) < 0.03 }
	if full := refresh(false); !near(full.Messages, 2*hops*connections*periods) {
		t.Errorf("without reduction: %+v", full)
	}
	const headers = 20 + 8 + 8 // IP, RSVP, and the list's own with its epoch
	if reduced := refresh(true); !near(reduced.Messages, 2*hops*periods) || reduced.Bytes != reduced.Messages*(headers+4*connections) {
		t.Errorf("with reduction: %+v", reduced)
	}
}

func TestDelaysByHopCount(t *testing.T) {
	t.Parallel()
	const flight, processing, switching = time.Millisecond, 100 * time.Microsecond, 5 * time.Millisecond
	for _, graceful := range []bool{false, true} {
		r := virtual(t, tempFile(t, "line.yaml", straight(4)), "duration=5s",
			fmt.Sprintf("control={delay_per_km: 10us, processing: 100us, switching: 5ms, lsa: {threshold: 1}, rsvp: {message_ids: false, hello: 0, graceful_release: %t}}", graceful),
			"connections=[{from: n0, to: n2, at: 2s, for: 500ms}, {from: n0, to: n4, at: 3s, for: 500ms}]")
		if len(r.Delays) != 2 {
			t.Fatalf("%+v", r.Delays)
		}
		for _, d := range r.Delays {
			n := time.Duration(d.Hops)
			checkMs(t, "set-up", d.SetupMs.Max, 2*n*flight+(2*n-1)*processing+n*switching)
			if graceful {
				n *= 3
			}
			checkMs(t, "release", d.ReleaseMs.Max, n*(flight+processing))
		}
	}
}

func TestConvergenceIsTheFloodsLongestWay(t *testing.T) {
	t.Parallel()
	r := virtual(t, tempFile(t, "line.yaml", straight(5)), "control={delay_per_km: 10us, processing: 0, detection: 7ms}",
		"faults=[{at: 3s, cut: [n0, n1]}]", "duration=4s")
	// The control channel is out of band, so even n0's advertisement gets to n5.
	checkMs(t, "convergence", r.ConvergenceMs.Max, (7+5)*time.Millisecond)
	if len(r.Faults) != 1 || r.Faults[0].ConvergenceMs != r.ConvergenceMs.Max || r.Links[0].DarkS != 1 {
		t.Errorf("%+v, %+v", r.Faults, r.Links[0])
	}
}

func TestStaleStateIsToldFromLackOfCapacity(t *testing.T) {
	t.Parallel()
	run := func(changes ...string) *roadmlab.Result {
		return virtual(t, "two-domain", append(changes, "capacity={channels: 5}", "traffic.erlangs=50", "faults=[]")...)
	}
	exact, stale := run(instant...), run("control.lsa.min_interval=5s")
	if r := exact.Requests; r.Blocked == 0 || r.ByReason["capacity"] != r.Blocked || exact.Staleness.Samples == 0 || exact.Staleness.Wrong > 0 {
		t.Errorf("exact views: %+v, %+v", r, exact.Staleness)
	}
	if s := stale.Staleness; stale.Requests.ByReason["stale_state"] == 0 || s.Wrong < 0.3 || s.Misleading == 0 || s.MeanError < s.Wrong {
		t.Errorf("stale views: %+v, %+v", stale.Requests, s)
	}
}

// Twenty Paths that arrive together wait 0, 1, … 19 processing times.
func TestQueueing(t *testing.T) {
	t.Parallel()
	r := virtual(t, tempFile(t, "link.yaml", straight(1)), "duration=8s", "control={processing: 1ms, lsa: {threshold: 1}, rsvp: {message_ids: false, hello: 0}}",
		"connections=["+strings.Repeat("{from: n0, to: n1, at: 5s}, ", 19)+"{from: n0, to: n1, at: 5s}]")
	if q := r.Queueing.ByNode["d/n1"]; q.MaxLength != 19 || q.MaxWaitMs != 19 || r.Queueing.MaxWaitMs != 19 {
		t.Errorf("%+v, and in all %+v", q, r.Queueing)
	}
	// The channels are lit for 3 s of the 8, less their set-up.
	if l := r.Links[0]; l.Peak != 0.5 || math.Abs(l.Load-0.5*3/8) > 0.002 {
		t.Errorf("%+v", l)
	}
}

// Here there are 6¹⁰ shortest ways through the borders, and none leads on to the tail. To try each would never end.
func TestTheReasonForBlockingIsFoundAcrossManyDomains(t *testing.T) {
	t.Parallel()
	for _, scheme := range schemes {
		r := virtual(t, tempFile(t, "ring.yaml", `
domains: [{name: as, count: 20, network: {ring: 6}, join: {shape: ring, borders: 6}}]
connections: [{from: as-1/n1, to: as-11/n1, at: 100ms}]
faults: [{at: 0s, power_off: as-11/n1}]`), "routing={slack: 3, interdomain: "+scheme+"}", "control.crankback=0")
		if r.Requests.ByReason["capacity"] != 1 {
			t.Errorf("%s: %+v", scheme, r.Requests)
		}
	}
}
