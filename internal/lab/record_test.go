package lab

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

func (r *rig) saved() *scenario.Scenario {
	r.t.Helper()
	text, err := r.Scenario(r.t.Context())
	must(r.t, err)
	return parse(r.t, text)
}

func parse(t *testing.T, text []byte) *scenario.Scenario {
	t.Helper()
	sc, err := catalog.Parse("saved", text, nil)
	must(t, err)
	return sc
}

func replay(t *testing.T, sc *scenario.Scenario, engine string) *result.Result {
	t.Helper()
	res, err := runner.Run(t.Context(), sc, runner.Options{Engine: engine})
	must(t, err)
	return res
}

// meddle gives a command at random. It may well be one that makes no sense now.
func (r *rig) meddle(draw *rand.Rand) {
	n := r.session.sc.Network
	node := func() string { return n.Label(draw.IntN(len(n.Nodes))) }
	l := n.Links[draw.IntN(len(n.Links))]
	span, lasts := Repair{A: n.Label(l.A), B: n.Label(l.B)}, Duration(draw.IntN(2)*draw.IntN(20_000))*Duration(time.Millisecond)
	connect := Connect{From: node(), To: node(), For: lasts, Unidirectional: draw.IntN(4) == 0}
	verb := []string{"connect", "connect", "connect", "release", "cut", "repair", "repair", "crash", "restart"}[draw.IntN(9)]
	body := map[string]any{
		"connect": connect, "release": Release{fmt.Sprint("c", 1+draw.IntN(10))}, "cut": Cut{span, lasts}, "repair": span,
		"crash": Crash{Restart{n.Label(l.A)}, draw.IntN(2) == 0, lasts}, "restart": Restart{n.Label(l.A)},
	}[verb]
	err := r.Call(r.t.Context(), "/v1/"+verb, body, new(any))
	if refusal, ok := errors.AsType[*Error](err); !ok || refusal.Status >= http.StatusInternalServerError {
		must(r.t, err)
	}
}

// Each hop of a grid is a tie, so a replay must give every connection the same number too.
func TestASavedLabReplaysToTheSameRoutesAndStates(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Size[uint64](1, 3) {
		r := newRig(t, runner.Virtual, "expect=null", fmt.Sprint("seed=", seed),
			"domains=[{name: grid, network: grid4x4}]", "borders=null", "faults=null", "duration=8000h",
			"connections=[{id: never, from: grid/0, to: grid/15, at: 8000h}, {id: second, from: grid/0, to: grid/15, at: 1ms}, {id: first, from: grid/12, to: grid/3}]",
		).start()
		draw := rand.New(rand.NewPCG(seed, 0))
		for range 60 {
			r.meddle(draw)
		}
		lab := r.finish()
		again := replay(t, parse(t, r.Saved()), runner.Virtual)
		if len(lab.Connections) < 10 || lab.FaultsInjected < 5 || len(again.Connections) != len(lab.Connections) || again.FaultsInjected != lab.FaultsInjected {
			t.Fatalf("seed %d: %d connections and %d faults, and then %d and %d",
				seed, len(lab.Connections), lab.FaultsInjected, len(again.Connections), again.FaultsInjected)
		}
		for i, was := range lab.Connections {
			is := again.Connections[i]
			if is.ID != was.ID || is.State != was.State || !slices.Equal(is.Route, was.Route) || !slices.Equal(is.Channels, was.Channels) {
				t.Errorf("seed %d: %+v replays as %+v\n%s", seed, was, is, r.Saved())
			}
		}
	}
}

func TestASavedLabHasTheSameTrafficAndDrawnFaultsOnAnyEngine(t *testing.T) {
	t.Parallel()
	r := newRig(t, runner.Virtual, "expect=null", "traffic={erlangs: 4, holding: 1s}", "random_faults=[{kind: cut, count: 3, mttr: 1s}]").start()
	r.until("the duration is over", func(res result.Result) bool { return res.DurationS > 10 })
	post[Connection](r, "connect", Connect{From: "A", To: "C"})
	lab := r.finish()
	for _, engine := range []string{runner.Virtual, runner.Ideal} {
		again := replay(t, parse(t, r.Saved()), engine)
		for _, class := range []string{"intra", "inter"} {
			if was, is := lab.Requests.ByClass[class].Offered, again.Requests.ByClass[class].Offered; was != is || again.FaultsInjected != 4 {
				t.Errorf("%s: %d %s requests became %d, with %d faults", engine, was, class, is, again.FaultsInjected)
			}
		}
	}
}

func TestALabSavedDuringItsWarmUpStillRuns(t *testing.T) {
	t.Parallel()
	r := tiny(t, "duration=0", "traffic={erlangs: 0.001, holding: 1s, warmup: 100, requests: 5}")
	if got := r.saved().Traffic; got.Warmup+got.Requests != 105 {
		t.Errorf("%+v", got)
	}
}

// It is not parallel, as it weighs the heap.
func TestMemoryStaysFlat(t *testing.T) {
	testenv.Long(t)
	r := newRig(t, runner.Virtual, append(quiet, "traffic={erlangs: 4, holding: 1s}")...)
	s := r.session
	s.keep, s.events.size, s.eventsAndMessages.size = 20, 100, 100
	weights := make(chan uint64, 2)
	var round func(n int)
	round = func(n int) { // a second of commands, from inside for speed
		must(t, s.connect(Connect{From: "A", To: "Z", For: Duration(time.Second)}, func(Connection) {}))
		must(t, s.cut(Cut{Repair{A: "B", B: "X"}, Duration(time.Second / 2)}, func(Change) {}))
		if n%20 == 0 {
			must(t, s.crash(Crash{Restart: Restart{"Y"}, For: Duration(time.Second)}, func(Change) {}))
		}
		if n == 1000 || n == 4000 {
			var m runtime.MemStats
			runtime.GC()
			runtime.GC() // which empties the pools
			runtime.ReadMemStats(&m)
			weights <- m.HeapAlloc
		}
		s.At(s.Now()+time.Second, func() { round(n + 1) })
	}
	r.ready = func() {
		s.Metrics.Limit(100)
		s.At(time.Second, func() { round(1) })
	}
	r.start()
	// That is 3,000 each of connections and cuts, and 12,000 requests of the traffic.
	if early, late := <-weights, <-weights; late > early+48<<10 || late > 32<<20 {
		t.Errorf("the heap grew from %d to %d bytes", early, late)
	}
	if sc := r.saved(); len(sc.Connections) > 25 || len(sc.Faults) > 25 || !strings.HasPrefix(sc.Description, Incomplete) {
		t.Errorf("saved %d connections and %d faults as %q", len(sc.Connections), len(sc.Faults), sc.Description)
	}
}

func TestForgettingLeavesEachMessageWithItsOwner(t *testing.T) {
	t.Parallel()
	r := newRig(t, runner.Virtual, append(quiet, "traffic={erlangs: 1, holding: 1s}", "capacity.channels=40", "control.rsvp.summary_refresh=false")...)
	r.ready = func() { r.session.Metrics.Limit(10) }
	r.start().until("c1 has been refreshed", func(res result.Result) bool { return res.DurationS > 200 })
	if res := r.finish(); res.Requests.Blocked > 0 || res.Overhead.ByOwner["blocked"].Messages > 0 || res.Overhead.ByOwner["accepted"].Messages == 0 {
		t.Errorf("with %d requests blocked: %v", res.Requests.Blocked, res.Overhead.ByOwner)
	}
}
