package faults_test

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
)

var (
	firstSeed   = flag.Uint64("first", 0, "first seed of TestStress")
	protected   = flag.Bool("protected", false, "have every seed of TestStress use protection, and not every other")
	rerouted    = flag.Bool("rerouted", false, "likewise for rerouting")
	regenerated = flag.Bool("translucent", false, "have every seed use the translucent layer, and not every fourth")
	seedCount   = flag.Uint64("seeds", 0, "number of seeds of TestStress (default 40, or 400 in the full suite)")
	keepIn      = flag.String("keep", "", "folder in which TestStress saves the failures that it has shrunk")
)

// TestStress draws the network and every setting as well as the faults. Its
// networks are tiny and crowded and its events close together, so it reaches in
// hundreds of runs the races that a campaign on a testbed needs thousands for.
func TestStress(t *testing.T) {
	seeds := cmp.Or(*seedCount, testenv.Size[uint64](40, 400))
	workers := uint64(runtime.GOMAXPROCS(0))
	for worker := range workers {
		t.Run(fmt.Sprint(worker), func(t *testing.T) {
			t.Parallel()
			failures := 0
			for seed := *firstSeed + worker; seed < *firstSeed+seeds && failures < 3; seed += workers {
				if c := drawCase(seed); c.problem() != "" {
					c = c.shrunk()
					t.Errorf("seed %d: %s\n%s", seed, c.problem(), c)
					failures++
					c.keep(t, seed)
				}
			}
		})
	}
}

// TestRegressions replays the shrunk scenario of each protocol bug that chaos has found.
func TestRegressions(t *testing.T) {
	files, err := filepath.Glob("testdata/regressions/*.yaml")
	if err != nil || len(files) == 0 {
		t.Fatalf("no scenarios: %v", err)
	}
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		if p := problem(string(text)); p != "" {
			t.Errorf("%s: %s", file, p)
		}
	}
}

// stressCase is a scenario, with the lines that can be left out kept apart.
type stressCase struct {
	fixed string
	lists [3][]string // settings, connections, faults
}

func (c stressCase) String() string {
	return fmt.Sprintf("%s%s\nconnections: [\n%s]\nfaults: [\n%s]\n",
		c.fixed, strings.Join(c.lists[0], "\n"), strings.Join(c.lists[1], ",\n"), strings.Join(c.lists[2], ",\n"))
}

func (c stressCase) keep(t *testing.T, seed uint64) {
	if *keepIn == "" {
		return
	}
	if err := os.WriteFile(filepath.Join(*keepIn, fmt.Sprint(seed, ".yaml")), []byte(c.String()), 0o644); err != nil {
		t.Error(err)
	}
}

func (c stressCase) problem() string { return problem(c.String()) }

// problem returns what is wrong with a run of a scenario, if anything.
func problem(text string) string {
	sc, err := catalog.Parse("stress.yaml", []byte(text), nil)
	if err != nil {
		panic(fmt.Sprint(err, "\n", text))
	}
	r, err := runner.Run(context.Background(), sc, runner.Options{Engine: runner.Virtual})
	switch {
	case err != nil:
		return err.Error()
	case len(r.Violations) > 0:
		return fmt.Sprintf("%+v", r.Violations[0])
	}
	return ""
}

func (c stressCase) shrunk() stressCase {
	for smaller := true; smaller; {
		smaller = false
		for list := range c.lists {
			for i := len(c.lists[list]) - 1; i >= 0; i-- {
				less := c
				less.lists[list] = slices.Delete(slices.Clone(c.lists[list]), i, i+1)
				if less.problem() != "" {
					c, smaller = less, true
				}
			}
		}
	}
	return c
}

type generator struct {
	*rand.Rand
	nodes, links                    []string
	spanMs                          int
	protects, reroutes, regenerates bool
}

func (d *generator) pick(choices ...string) string { return choices[d.IntN(len(choices))] }

func drawCase(seed uint64) stressCase {
	d := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), protects: *protected || seed/2%2 == 0, reroutes: *rerouted || seed/4%2 == 0}
	d.regenerates = *regenerated || seed/8%4 == 0
	d.spanMs = []int{100, 500, 3000, 20000}[d.IntN(4)]
	c := stressCase{fixed: fmt.Sprintf("version: 1\nseed: %d\n%s", seed, d.network())}
	c.lists[0] = d.settings()
	if d.reroutes {
		c.lists[0] = append(c.lists[0], d.rerouting())
	}
	if d.regenerates {
		c.fixed += "layer: translucent\n"
		c.lists[0] = append(slices.DeleteFunc(c.lists[0], func(s string) bool { return strings.HasPrefix(s, "layer") }),
			fmt.Sprintf("optics: {reach_km: %s, transponders: %s, regenerators: %s, pairing: %s}",
				d.pick("150", "750", "750", "2050"), d.pick("2", "5", "unlimited"), d.pick("1", "2", "9"), d.pick("false", "true")))
	}
	direction := d.pick("bidirectional", "bidirectional", "unidirectional", "")
	for i := range 3 + d.IntN(25) {
		from := d.IntN(len(d.nodes))
		to := (from + 1 + d.IntN(len(d.nodes)-1)) % len(d.nodes)
		c.lists[1] = append(c.lists[1], fmt.Sprintf("  {id: c%d, from: %s, to: %s, at: %dms, for: %s, direction: %s%s}",
			i, d.nodes[from], d.nodes[to], d.IntN(d.spanMs/(1+d.IntN(4))), d.pick("0", "0", d.lasting()),
			d.pick(slices.DeleteFunc([]string{"bidirectional", "unidirectional"}, func(s string) bool { return direction != "" && s != direction })...), d.service()+d.operator()))
	}
	for range 1 + d.IntN(10) {
		c.lists[2] = append(c.lists[2], fmt.Sprintf("  {at: %dms, %s}", d.IntN(d.spanMs), d.fault()))
	}
	for i := d.IntN(4); d.reroutes && i > 0; i-- {
		c.lists[2] = append(c.lists[2], fmt.Sprintf("  {at: %dms, %s, for: %s}", d.IntN(d.spanMs),
			d.pick("drain: "+d.pick(d.links...), "drain_node: "+d.pick(d.nodes...)), d.pick("0", d.lasting(), d.lasting())))
	}
	return c
}

func (d *generator) rerouting() string {
	if d.regenerates { // where a PCE cannot plan
		return fmt.Sprintf("rerouting: {every: %s, after_repair: true, congestion: {load: %s, every: 50ms}}", d.pick("0", "100ms", "1s"), d.pick("0", "0.3"))
	}
	return fmt.Sprintf("rerouting: {every: %s, after_repair: %s, congestion: {load: %s, every: 50ms}, on_block: %s, reoptimise: {when: %s, every: 2, what: all, %s}}",
		d.pick("0", "100ms", "1s"), d.pick("true", "false"), d.pick("0", "0.3", "1"), d.pick("none", "r-mbbr", "l-mbbr", "g-mbbr"),
		d.pick("none", "entered", "blocked", "departed"), d.pick("hitless: true", "migration: mfvs", "migration: mmd"))
}

func (d *generator) operator() string {
	if !d.reroutes || d.IntN(3) > 0 {
		return ""
	}
	return fmt.Sprintf(", reroute_at: [%dms, %dms]", d.IntN(d.spanMs), d.IntN(d.spanMs))
}

func (d *generator) service() string {
	if !d.protects {
		return ""
	}
	return fmt.Sprintf(", units: %s, recovery: {scheme: %s, mcfp: %s, disjoint: %s}", d.pick("1", "1", "1", "3"),
		d.pick("restore", "dpp", "dpp", "spp", "spp", "spp", "dir"), d.pick("0", "0.2", "0.4"), d.pick("link", "link", "link", "node", "risk_group"))
}

// network draws up to four domains, each a ring with chords, joined in a chain and then at random.
func (d *generator) network() string {
	var domains [][]string
	text := "domains:\n"
	for i := range 1 + d.IntN(4) {
		var nodes, links []string
		for j := range 2 + d.IntN(5) {
			nodes = append(nodes, fmt.Sprintf("%c%d", 'a'+i, j))
		}
		for j := range len(nodes) + d.IntN(5) {
			a, step := j%len(nodes), 1+min(j/len(nodes), 1)*d.IntN(len(nodes)-1)
			links = append(links, d.link(nodes[a], nodes[(a+step)%len(nodes)]))
		}
		text += fmt.Sprintf("  - {name: %c, network: {links: [%s]}}\n", 'a'+i, strings.Join(links, ", "))
		domains, d.nodes = append(domains, nodes), append(d.nodes, nodes...)
	}
	var borders []string
	for i := range (len(domains) - 1) * (1 + d.IntN(3)) {
		a, step := i%len(domains), 1+i/len(domains)*d.IntN(len(domains))%(len(domains)-1)
		borders = append(borders, d.link(d.pick(domains[a]...), d.pick(domains[(a+step)%len(domains)]...)))
	}
	return fmt.Sprintf("%sborders: [%s]\n", text, strings.Join(borders, ", "))
}

func (d *generator) link(a, b string) string {
	d.links = append(d.links, fmt.Sprintf("[%s, %s]", a, b), fmt.Sprintf("[%s, %s]", b, a))
	return fmt.Sprintf("{between: [%s, %s], km: %s}", a, b, d.pick("0", "100", "100", "700", "2000"))
}

func (d *generator) settings() []string {
	rsvp := d.pick("", "", "", "message_ids: false", "acks: false", "retransmission: false", "summary_refresh: false", "bundling: true",
		"bundling: true, message_ids: false", "graceful_release: true", "hello: 0", "restart_time: 0", "refresh: 5s", "transmissions: 3, retransmit_after: 500ms")
	recovery := d.pick("revert: false", "scheme: none", "revert: true", "revert: true, wait_to_restore: 20ms", "revert: true, wait_to_restore: 20ms")
	if d.protects && !d.regenerates {
		recovery += ", " + d.pick("backup: shortest", "anneal: false", "reallocate: {method: ssr, rest: 0}", "reallocate: {method: glb-scr, every: 300ms}")
	}
	return []string{
		fmt.Sprintf("risk_groups: [{name: duct, links: [%s, %s]}]", d.pick(d.links...), d.pick(d.links...)),
		"layer: " + d.pick("opaque", "transparent"),
		fmt.Sprintf("capacity: {channels: %s}", d.pick("1", "2", "3", "8", "70")),
		fmt.Sprintf("routing: {interdomain: %s, slack: %d}", d.pick("CSR", "E2E", "nE2E"), d.IntN(3)),
		"recovery: {" + recovery + "}",
		fmt.Sprintf("control: {in_fibre: %s, crankback: %s, %s, lsa: {%s}, rsvp: {%s}}", d.pick("false", "false", "true"), d.pick("0", "3", "3"),
			d.pick("processing: 0, switching: 0, detection: 0", "switching: 2ms", "processing: 2ms", "switching: 20ms, detection: 50ms"),
			d.pick("", "min_interval: 0", "threshold: 0.3"), rsvp),
	}
}

func (d *generator) lasting() string {
	return fmt.Sprintf("%dms", 1+d.IntN([]int{5, 50, 500, 3000, 9000, 60000}[d.IntN(6)]))
}

func (d *generator) fault() string {
	link, node, oneWay := d.pick(d.links...), d.pick(d.nodes...), d.pick("false", "false", "true")
	lasting := ", for: " + d.pick("0", d.lasting(), d.lasting(), d.lasting(), d.lasting(), d.lasting())
	return d.pick(
		fmt.Sprintf("cut: %s, one_way: %s", link, oneWay)+lasting,
		fmt.Sprintf("cut: %s", link)+lasting,
		fmt.Sprintf("flap: %s, every: %s, for: 600ms", link, d.pick("10ms", "60ms", "200ms")),
		"power_off: "+node+lasting,
		"crash: "+node+lasting,
		"crash: "+node+lasting,
		fmt.Sprintf("crash: [%s]", strings.Join(slices.DeleteFunc(slices.Clone(d.nodes), func(n string) bool { return n != node && d.IntN(2) == 0 }), ", "))+lasting,
		fmt.Sprintf("partition: [%s], one_way: %s", node, oneWay)+lasting,
		fmt.Sprintf("control_cut: %s, one_way: %s", link, oneWay)+lasting,
		fmt.Sprintf("messages: {loss: %s, duplicate: %s, reorder: %s, delay: %s, jitter: %s}",
			d.pick("0", "0.1", "0.4"), d.pick("0.01", "0.5"), d.pick("0", "0.5"), d.pick("0", "0", "30ms"), d.pick("5ms", "100ms", "500ms"))+lasting,
	)
}
