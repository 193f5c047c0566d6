package lab

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

const (
	direct = "west/A west/B east/X east/Z"
	detour = "west/A west/B west/C east/Y east/Z"
)

func TestACutShowsAtOnceAndIsRestored(t *testing.T) {
	t.Parallel()
	r := tiny(t)
	if got := r.route("c1"); got != direct {
		t.Fatal(got)
	}
	post[Change](r, "cut", Cut{Repair: Repair{A: "X", B: "B"}})
	if got := r.route("c1"); got == direct {
		t.Error("c1 still crosses the cut")
	}
	r.settle()
	c1, network := get[Connection](r, "connections/c1"), get[Network](r, "network")
	if strings.Join(c1.Route, " ") != detour || c1.OutageMs < 10 {
		t.Errorf("%+v", c1)
	}
	for i, l := range network.Links {
		used, dark := 0, l.A == "west/B" && l.B == "east/X"
		if slices.Contains(c1.Links, i) {
			used = 1
		}
		if l.Dark != [2]bool{dark, dark} || l.Used != [2]int{used, used} {
			t.Errorf("%+v", l)
		}
	}
	want := []Neighbour{{1, "west/A", "Full", "heard", true}, {2, "west/C", "Full", "heard", true}, {3, "east/X", "", "heard", false}}
	if got := get[[]Neighbour](r, "nodes/B/neighbours"); !slices.Equal(got, want) {
		t.Errorf("%+v", got)
	}
	if res := r.finish(); res.Restoration.Restored != 1 || res.FaultsInjected != 1 {
		t.Errorf("%+v, %d faults", res.Restoration, res.FaultsInjected)
	}
}

// The fibres are long here, so that a look comes while each PathTear is on its way.
func TestTheNetworkIsNotAtRestUntilOldRoutesAreGone(t *testing.T) {
	t.Parallel()
	r := tiny(t, "control.delay_per_km=100us", "control.rsvp.retransmit_after=1s", "control.lsa.threshold=1")
	used := func() (channels int) {
		r.settle()
		for _, l := range get[Network](r, "network").Links {
			channels += l.Used[0] + l.Used[1]
		}
		return channels
	}
	post[Change](r, "cut", Repair{A: "B", B: "X"})
	if used() != 2*4 {
		t.Error("more is switched than the detour")
	}
	post[Connection](r, "release", Release{"c1"})
	if used() != 0 {
		t.Error("something is switched still")
	}
}

func TestADatabaseIsShownBesideTheTruth(t *testing.T) {
	t.Parallel()
	// One channel in four is below the threshold, so c1 is never advertised.
	r := tiny(t, "control.lsa.threshold=0.5")
	var stale []string
	for _, a := range get[[]Advertisement](r, "nodes/"+Segment("west/C")+"/database") {
		if a.Believed == (LinkState{true, 4}) && a.Actual == (LinkState{true, 3}) {
			stale = append(stale, a.From+" "+a.To)
		} else if a.Believed != a.Actual {
			t.Errorf("%+v", a)
		}
	}
	if !slices.Equal(stale, []string{"west/A west/B", "west/B west/A", "west/B east/X"}) {
		t.Errorf("%q", stale)
	}
}

func TestCommandsAreRefusedWithARemedy(t *testing.T) {
	t.Parallel()
	r := tiny(t, "duration=2h", "connections.1={id: later, from: A, to: B, at: 1h}", "faults=[{at: 0, crash: [Y, C]}]", "control.lsa={hello: 1s, dead: 2s}", "control.rsvp={hello: 100ms, restart_time: 0}")
	r.refuses("connect", Connect{From: "wst/A", To: "Z"}, 404, `did you mean "west/A"`)
	r.refuses("connect", Connect{From: "A", To: "west/A"}, 400, "two different")
	r.refuses("connect", Connect{From: "A", To: "B", ID: " c1"}, 409, "taken")
	r.refuses("connect", Connect{From: "A", To: "B", ID: "later"}, 409, "taken")
	r.refuses("connect", Connect{From: "A", To: "B", ID: "a\nb"}, 400, "one line")
	r.refuses("release", Release{"later"}, 404, "until 1h")
	r.refuses("release", Release{"c11"}, 404, `did you mean "c1"`)
	r.refuses("events?connection=c11", nil, 404, `did you mean "c1"`)
	r.refuses("cut", Repair{A: "A", B: "Z"}, 404, `lead to ["west/B"]`)
	r.refuses("cut", Repair{A: "A", B: "B", Link: 2}, 404, "from 1 to 1")
	r.refuses("repair", Repair{A: "A", B: "B"}, 409, "no cut")
	r.refuses("restart", Restart{"A"}, 409, "is running")
	r.refuses("restart", Restart{"Y"}, 409, "larger fault")
	r.refuses("crash", Restart{"Y"}, 409, "already")
	r.refuses("nodes/Y/database", nil, 409, "is down")
	post[Connection](r, "release", Release{"c1"})
	r.refuses("release", Release{"c1"}, 409, "it was released")
}

func TestTheFifthOfFourChannelsIsBlocked(t *testing.T) {
	t.Parallel()
	r := tiny(t)
	for _, want := range []string{"c2 up", "c3 up", "c4 up", "c5 blocked"} {
		if c := post[Connection](r, "connect", Connect{From: "A", To: "B"}); c.ID+" "+string(c.State) != want || (c.Cause == "") != (c.State == result.Up) {
			t.Errorf("want %s: %+v", want, c)
		}
	}
	r.finish()
}

func TestAnyIDSurvivesThePathAndTheFile(t *testing.T) {
	t.Parallel()
	r := tiny(t, "capacity.channels=20")
	ids := []string{"..", ".", "a/b", "a b?c#d%2F", "<script>alert(1)</script>", "=1+1", "null", `"`, "Zürich", "request 1"}
	for _, id := range ids {
		post[Connection](r, "connect", Connect{From: "A", To: "B", ID: id})
		if r.route(id) != "west/A west/B" {
			t.Errorf("%q is not there", id)
		}
	}
	for i, c := range r.saved().Connections[1:] {
		if c.ID != ids[i] {
			t.Errorf("%q was saved as %q", ids[i], c.ID)
		}
	}
}

func TestParallelLinksAreCutAndRepairedApart(t *testing.T) {
	t.Parallel()
	r := tiny(t, "borders.2={between: [B, X], km: 400}")
	dark := func() (links []int) {
		for _, l := range get[Network](r, "network").Links {
			if l.Dark[0] {
				links = append(links, l.Link)
			}
		}
		return links
	}
	post[Change](r, "cut", Repair{"B", "X", 2})
	r.refuses("cut", Repair{"X", "B", 2}, 409, "already")
	if got := dark(); !slices.Equal(got, []int{2}) {
		t.Errorf("dark: %v", got)
	}
	post[Change](r, "cut", Repair{"B", "X", 0})
	r.refuses("repair", Repair{"B", "X", 1}, 409, "under way: cut of west/B to east/X (link 2); cut of west/B to east/X")
	if change := post[Change](r, "repair", Repair{"B", "X", 0}); len(change.Faults) > 0 || dark() != nil {
		t.Errorf("%+v", change)
	}
	r.finish()
}

func TestLightOutlivesACrashAndTheHeadEndStillAnswers(t *testing.T) {
	t.Parallel()
	r := tiny(t)
	post[Change](r, "crash", Restart{"A"})
	if table := get[[]CrossConnect](r, "nodes/A/cross-connects"); len(table) != 2 || table[0].Connection != "c1" || r.route("c1") != direct {
		t.Errorf("%+v", table)
	}
	if c := post[Connection](r, "connect", Connect{From: "A", To: "B"}); c.Cause != string(result.NodeDown) {
		t.Errorf("%+v", c)
	}
	if c := post[Connection](r, "release", Release{"c1"}); c.State != result.Released {
		t.Errorf("%+v", c)
	}
	r.finish() // which restarts it
}

func TestAFaultMendedEarlyIsNotMendedAgain(t *testing.T) {
	t.Parallel()
	r := newRig(t, runner.Live, "faults=[{at: 0, cut: [X, Y], for: 1s}]")
	r.ready = func() { // from inside, so that it is sure to come in time
		r.session.At(time.Millisecond, func() { must(t, r.session.repair(Repair{A: "X", B: "Y"}, func(Change) {})) })
	}
	r.start().until("its time is up", func(res result.Result) bool { return res.DurationS > 1 })
	post[Change](r, "cut", Repair{A: "X", B: "Y"})
	if !get[Network](r, "network").Links[2].Dark[0] {
		t.Error("the link can no longer be cut")
	}
	if f := r.saved().Faults[0]; f.For != time.Millisecond {
		t.Errorf("saved as %+v", f)
	}
}

// Light may be lost to a crash only if that outlasts the restart time, which nobody knows when it begins.
func TestACrashWithNoEndIsAllowedItsOutage(t *testing.T) {
	t.Parallel()
	r := newRig(t, runner.Virtual, quiet...).start()
	r.until("c1 is up", func(res result.Result) bool { return res.Requests.Accepted == 1 })
	post[Change](r, "crash", Restart{"B"})
	r.until("c1 is lost", func(res result.Result) bool { return res.Connections[0].State == result.Lost })
	post[Change](r, "restart", Restart{"B"})
	r.settle()
	if res := r.finish(); res.Restoration.Restored != 1 {
		t.Errorf("%+v", res.Restoration)
	}
}

func TestTrafficOutlastsTheDurationButFaultsComeOnce(t *testing.T) {
	t.Parallel()
	r := newRig(t, runner.Virtual, "expect=[faults_injected == 3]", "traffic={erlangs: 4, holding: 1s}",
		"faults=[{at: 1s, flap: [X, Y], every: 400ms}, {at: 2s, flap: [X, Z], every: 400ms}]", "random_faults=[{kind: cut, count: 2, mttr: 1s}]").start()
	r.until("long after", func(res result.Result) bool { return res.DurationS > 200 })
	if faults := get[Network](r, "network").Faults; len(faults) > 0 {
		t.Errorf("still under way: %q", faults)
	}
	res := r.finish()
	if rate := float64(res.Requests.Offered) / res.DurationS; rate < 3.4 || rate > 4.6 || !res.Passed() {
		t.Errorf("%.2f requests a second; %+v", rate, res.Expectations)
	}
}

func TestRequestsWaitForTheStartAndHealthDoesNot(t *testing.T) {
	t.Parallel()
	r, begin := newRig(t, runner.Live, quiet...), make(chan struct{})
	r.ready = func() { <-begin }
	answered := make(chan error)
	go func() { answered <- r.Call(t.Context(), "/v1/network", nil, new(any)) }()
	if err := r.start().Health(t.Context()); err == nil || !strings.Contains(err.Error(), "still starting") {
		t.Error(err)
	}
	close(begin)
	must(t, <-answered)
	must(t, r.Health(t.Context()))
}
