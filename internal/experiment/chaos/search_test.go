package chaos

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/host/deviation"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/wire"
)

func example(name string) string {
	return filepath.Join(testenv.Root(), "examples", "search", name+".yaml")
}

// oneLink turns an example into the smallest scenario that has anything to search.
var oneLink = []string{"domains.0.network={links: [[A, B]]}", "connections=[{id: c1, from: A, to: B}]"}

func TestSignallingSurvivesEveryDeviation(t *testing.T) {
	for procedure, happens := range map[string]string{
		"setup":             "requests.accepted == 2",
		"contention":        "overhead.by_type.rsvp.patherr.messages == 1",
		"release":           "requests.accepted == 2",
		"restoration":       "restoration.restored == 1",
		"protection":        "protection.switched == 1",
		"make-before-break": "rerouting.moved == 1",
	} {
		for _, name := range []string{procedure, procedure + "-interdomain"} {
			t.Run(name, func(t *testing.T) {
				if got := playOnce(t, load(t, example(name), "expect=["+happens+"]")).Expectations[0]; !got.Met {
					t.Errorf("the scenario does not show its procedure: %+v", got)
				}
				search := func(depth int, changes ...string) {
					report := must(Run(t.Context(), load(t, example(name), changes...), Options{Exhaustive: messages, Depth: depth, Shrink: -1}))
					if report.Failed > 0 {
						t.Errorf("%d runs failed, such as by %s\n%s", report.Failed, report.Failures[0].Violation, report.Failures[0].Replay)
					}
					if report.Search.Levels[depth].Runs == 0 {
						t.Errorf("no run had %d deviations", depth)
					}
				}
				search(testenv.Size(1, 2))
				if testenv.Full() {
					search(1, "chaos.search=null")
				}
			})
		}
	}
}

// Without acknowledgements, a node cannot know that its neighbour has let go of a channel.
func TestTheSearchFindsTheMisconnectionWithoutAcknowledgements(t *testing.T) {
	changes := testenv.Size([]string{"chaos.search={from: 1ms, until: 1001ms, types: [rsvp.path, rsvp.pathtear]}"}, nil)
	sc := load(t, example("release"), append(changes, "control.rsvp.acks=false")...)
	report := must(Run(t.Context(), sc, Options{Exhaustive: messages, Depth: 2, Shrink: 1}))
	i := slices.IndexFunc(report.Failures, func(f Failure) bool { return f.Check == "double_booked" || f.Check == "misdelivered" })
	if i < 0 {
		t.Fatalf("%d runs found no misconnection", report.Runs)
	}
	f := report.Failures[i]
	got := playOnce(t, must(catalog.Parse("replay.yaml", f.Replay, nil))).Violations
	if len(got) == 0 || !strings.HasSuffix(f.Violation, fmt.Sprintf("%.3f s: %s", got[0].AtS, got[0].Detail)) {
		t.Errorf("%s was replayed as %+v", f.Violation, got)
	}
}

// walk visits a variant and its descendants, each with the number of faults that struck in its run.
func walk(t *testing.T, c *campaign, v variant, visit func(v variant, struck int)) {
	trace := deviation.NewTrace(c.base)
	visit(v, must(playTraced(t.Context(), c.withDeviations(v.deviations), trace)).FaultsInjected)
	if !v.leaf {
		for child := range v.children(c.base, trace, c.Depth) {
			walk(t, c, child, visit)
		}
	}
}

// setText names a set of deviations, whatever their order.
func setText(sc *scenario.Scenario, deviations []scenario.Fault) string {
	var texts []string
	for _, f := range deviations {
		texts = append(texts, sc.FaultText(f))
	}
	slices.Sort(texts)
	return strings.Join(texts, " ")
}

// pairsOfDropsByBruteForce names the packets between two nodes blindly, and keeps the pairs of which both turn out to exist.
func pairsOfDropsByBruteForce(t *testing.T, c *campaign) map[string]bool {
	var drops []scenario.Fault
	for kind := range wire.Kind(wire.Kinds) {
		for i := 0; i < 2*3 && slices.Contains([]string{"rsvp.path", "rsvp.resv", "rsvp.ack"}, kind.String()); i++ {
			flow := scenario.Flow{From: i % 2, To: 1 - i%2, Type: kind}
			drops = append(drops, scenario.Fault{Kind: scenario.Drop, Packet: scenario.Packet{Flow: flow, Nth: 1 + i/2}})
		}
	}
	want := map[string]bool{}
	for i, a := range drops {
		for _, b := range drops[:i] {
			pair := []scenario.Fault{a, b}
			trace := deviation.NewTrace(c.base)
			struck := must(playTraced(t.Context(), c.withDeviations(pair), trace)).FaultsInjected
			// A refresh is not traced, and is not the search's to drop.
			traced := slices.DeleteFunc(trace.Packets, func(p deviation.Packet) bool { return p.Packet != a.Packet && p.Packet != b.Packet })
			if struck == 2 && len(traced) == 2 {
				want[setText(c.base, pair)] = true
			}
		}
	}
	return want
}

func TestEverySetOfDeviationsIsTriedOnceAndStrikes(t *testing.T) {
	c := &campaign{Options: Options{Depth: 2}, base: load(t, example("setup"), append(oneLink, "chaos.search=null")...)}
	text := func(deviations []scenario.Fault) string { return setText(c.base, deviations) }
	tried, pairsOfDrops, pairsOfKinds := map[string]bool{}, map[string]bool{}, map[[2]scenario.FaultKind]bool{}
	walk(t, c, variant{}, func(v variant, struck int) {
		d := v.deviations
		if tried[text(d)] || struck != len(d) {
			t.Errorf("%s: tried before %t, and %d struck", text(d), tried[text(d)], struck)
		}
		tried[text(d)] = true
		if len(d) == 2 {
			pairsOfKinds[[2]scenario.FaultKind{d[0].Kind, d[1].Kind}] = true
			if d[0].Kind == scenario.Drop && d[1].Kind == scenario.Drop {
				pairsOfDrops[text(d)] = true
			}
		}
	})
	if len(pairsOfKinds) != 4*4 {
		t.Errorf("the only pairs of kinds are %v", pairsOfKinds)
	}
	want := pairsOfDropsByBruteForce(t, c)
	if len(want) == 0 || !maps.Equal(pairsOfDrops, want) {
		t.Errorf("the search drops\n%q\nand brute force\n%q", slices.Sorted(maps.Keys(pairsOfDrops)), slices.Sorted(maps.Keys(want)))
	}
}

func TestTheEstimateIsCloseToTheNumberOfRuns(t *testing.T) {
	c := &campaign{Options: Options{Depth: 2}, base: load(t, example("setup"), oneLink...)}
	trace := must(c.traceUndisturbed(t.Context()))
	estimate := c.estimateRuns(t.Context(), slices.Collect(variant{}.children(c.base, trace, c.Depth)))
	runs := 0.0
	walk(t, c, variant{}, func(variant, int) { runs++ })
	if estimate < runs/2 || estimate > 2*runs {
		t.Errorf("estimated %.0f runs of %.0f", estimate, runs)
	}
}

func TestALatePacketArrivesDuringALaterSetupAndPastEveryTimeout(t *testing.T) {
	c := &campaign{Options: Options{Depth: 1}, base: load(t, example("setup"), "chaos.search.types=rsvp.path")}
	second := c.base.Connections[1].At
	during, past := map[scenario.FaultKind]bool{}, map[scenario.FaultKind]bool{}
	walk(t, c, variant{}, func(v variant, _ int) {
		// Only arrivals that are combined with further deviations count.
		if v.arrives && !v.leaf && v.deviations[0].Packet.From == 0 && v.deviations[0].Packet.Nth == 1 {
			f := v.deviations[0]
			during[f.Kind] = during[f.Kind] || second < f.Delay && f.Delay < second+c.base.Control.Switching
			past[f.Kind] = past[f.Kind] || f.Delay > c.base.Control.RSVP.Lifetime()
		}
	})
	for _, kind := range []scenario.FaultKind{scenario.Hold, scenario.Duplicate} {
		if !during[kind] || !past[kind] {
			t.Errorf("%s: during the second set-up %t, past the lifetime %t", kind, during[kind], past[kind])
		}
	}
}

func TestASearchGivesTheSameBytesOnAnyNumberOfCores(t *testing.T) {
	sc := load(t, example("setup"), append(oneLink, "expect=[connections.c1.setup_ms < 150]")...)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var outputs [][]byte
	for _, cores := range []int{1, 5} {
		runtime.GOMAXPROCS(cores)
		report := must(Run(t.Context(), sc, Options{Exhaustive: messages, Depth: 2, Shrink: 1}))
		out := bytes.NewBuffer(must(json.Marshal(report)))
		if err := report.WriteJUnit(out); err != nil || report.Failed == 0 || report.Failed == report.Runs {
			t.Fatalf("%d of %d runs failed; %v", report.Failed, report.Runs, err)
		}
		outputs = append(outputs, out.Bytes())
	}
	if !bytes.Equal(outputs[0], outputs[1]) {
		t.Error("the reports differ")
	}
}

func TestAnInterruptedSearchSaysSo(t *testing.T) {
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	defer stop()
	report := must(Run(ctx, load(t, example("setup")), Options{Exhaustive: messages, Depth: 2, Progress: func(string, float64) { stop() }}))
	if !report.Interrupted || report.Runs != 1 {
		t.Errorf("interrupted %t after %d runs", report.Interrupted, report.Runs)
	}
}
