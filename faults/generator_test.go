package faults_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/routing"
)

// This is the generator of random scenarios. Every feature of a scenario that nodes act on belongs here.

// optionalFeatures are drawn independently of each other, so that every combination turns up.
var optionalFeatures = []string{"protected", "rerouted", "translucent", "slow", "late", "hasty", "traffic", "deviant", "unacknowledged", "cramped"}

// generator draws one scenario.
type generator struct {
	*rand.Rand
	domains, nodes, links []string
	// spanMs is the time within which requests and faults begin.
	spanMs int

	protected, rerouted, translucent, traffic bool
	// slow controllers take up to 100 ms for a packet, late packets outlast every timer, and hasty timers are shorter than a round trip.
	slow, late, hasty bool
	// deviant scenarios strike single packets, and restart controllers between two steps.
	deviant bool
	// unacknowledged switches off what safety needs, so it comes with nothing that holds a packet back.
	unacknowledged bool
	// cramped scenarios have many connections fight over one channel of a few links, while most packets are lost or late.
	cramped bool
}

func (g *generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

// drawCase draws the scenario of a seed. It has the wanted features, lacks those that are given after "no-", and has others by chance.
func drawCase(seed uint64, wanted []string) stressCase {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	has := func(feature string, oneIn int) bool {
		return (g.IntN(oneIn) == 0 || slices.Contains(wanted, feature)) && !slices.Contains(wanted, "no-"+feature)
	}
	g.protected, g.rerouted, g.translucent, g.traffic = has("protected", 2), has("rerouted", 2), has("translucent", 4), has("traffic", 4)
	g.slow, g.late, g.hasty = has("slow", 4), has("late", 4), has("hasty", 8)
	g.deviant = has("deviant", 4)
	g.unacknowledged = has("unacknowledged", 4) && !g.slow && !g.late && !g.hasty && !g.deviant
	g.spanMs = []int{100, 500, 3000, 20000}[g.IntN(4)]
	if has("cramped", 4) {
		*g = generator{Rand: g.Rand, cramped: true, protected: g.protected, rerouted: g.rerouted, spanMs: 8000}
	}
	fixed := fmt.Sprintf("version: 1\nseed: %d\n%s", seed, g.network())
	fixed += fmt.Sprintf("risk_groups: [{name: duct, links: [%s, %s]}]\n", g.pick(g.links...), g.pick(g.links...))
	if g.translucent {
		fixed += "layer: translucent\n"
	}
	return stressCase{fixed: fixed, lists: [3][]string{g.settings(), g.connections(), g.faults()}}
}

// network draws up to four domains, each a ring with chords, joined in a chain and then at random.
func (g *generator) network() string {
	var domains [][]string
	text := "domains:\n"
	mostDomains, mostNodes, mostChords := 4, 6, 4
	if g.cramped {
		mostDomains, mostNodes, mostChords = 1+g.IntN(2), 3, 1
	}
	for i := range 1 + g.IntN(mostDomains) {
		var nodes, links []string
		for j := range 2 + g.IntN(mostNodes-1) {
			nodes = append(nodes, fmt.Sprintf("%c%d", 'a'+i, j))
		}
		for j := range len(nodes) + g.IntN(mostChords+1) {
			a, step := j%len(nodes), 1+min(j/len(nodes), 1)*g.IntN(len(nodes)-1)
			links = append(links, g.link(nodes[a], nodes[(a+step)%len(nodes)]))
		}
		text += fmt.Sprintf("  - {name: %c, network: {links: [%s]}}\n", 'a'+i, strings.Join(links, ", "))
		domains = append(domains, nodes)
		g.domains = append(g.domains, string(rune('a'+i)))
		g.nodes = append(g.nodes, nodes...)
	}
	var borders []string
	for i := range (len(domains) - 1) * (1 + g.IntN(3)) {
		a, step := i%len(domains), 1+i/len(domains)*g.IntN(len(domains))%(len(domains)-1)
		borders = append(borders, g.link(g.pick(domains[a]...), g.pick(domains[(a+step)%len(domains)]...)))
	}
	return fmt.Sprintf("%sborders: [%s]\n", text, strings.Join(borders, ", "))
}

func (g *generator) link(a, b string) string {
	g.links = append(g.links, fmt.Sprintf("[%s, %s]", a, b), fmt.Sprintf("[%s, %s]", b, a))
	return fmt.Sprintf("{between: [%s, %s], km: %s}", a, b, g.pick("0", "100", "100", "700", "2000"))
}

func (g *generator) settings() []string {
	settings := []string{
		fmt.Sprintf("capacity: {channels: %s}", g.pick("1", "2", "3", "8", "70")),
		g.layer(), g.routing(), g.recovery(), g.control(),
	}
	if g.cramped {
		settings[0] = "capacity: {channels: 1}"
	}
	if g.rerouted {
		settings = append(settings, g.rerouting())
	}
	if g.traffic {
		settings = append(settings, g.poisson())
	}
	if g.traffic && g.IntN(3) == 0 {
		settings = append(settings, fmt.Sprintf("random_faults: [{kinds: [cut, crash, power_off], count: 3, mttr: %s}]", g.lasting()))
	}
	return settings
}

func (g *generator) layer() string {
	if !g.translucent {
		return "layer: " + g.pick("opaque", "transparent")
	}
	return fmt.Sprintf("optics: {reach_km: %s, transponders: %s, regenerators: %s, pairing: %s}",
		g.pick("150", "750", "750", "2050"), g.pick("2", "5", "unlimited"), g.pick("1", "2", "9"), g.pick("false", "true"))
}

func (g *generator) routing() string {
	policy := ""
	if !g.translucent && g.IntN(3) == 0 {
		policy = fmt.Sprintf(", policy: %s, wavelength: %s", g.pick(routing.Policies()...), g.pick(routing.WavelengthChoices()...))
	}
	return fmt.Sprintf("routing: {interdomain: %s, slack: %d%s}", g.pick("CSR", "E2E", "nE2E"), g.IntN(3), policy)
}

func (g *generator) recovery() string {
	keys := g.pick("revert: false", "scheme: none", "revert: true", "revert: true, wait_to_restore: 20ms", "revert: true, wait_to_restore: 20ms")
	if g.protected && !g.translucent {
		keys += ", " + g.pick("backup: shortest", "anneal: false", "reallocate: {method: ssr, rest: 0}", "reallocate: {method: glb-scr, every: 300ms}")
	}
	return "recovery: {" + keys + "}"
}

func (g *generator) control() string {
	if g.cramped { // State expires within the span, and no neighbour is ever taken for lost.
		return fmt.Sprintf("control: {setup_timeout: %s, lsa: {threshold: 1, min_interval: 0}, rsvp: {hello: 0, refresh: %s, %s}}",
			g.pick("100ms", "500ms"), g.pick("100ms", "300ms"), g.pick("retransmission: false", "transmissions: 2", "transmissions: 8"))
	}
	delays := g.pick("processing: 0, switching: 0, detection: 0", "switching: 2ms", "processing: 2ms", "switching: 20ms, detection: 50ms")
	if g.slow {
		delays = fmt.Sprintf("processing: %s, switching: %s, queue_limit: %s",
			g.pick("5ms", "20ms", "50ms", "100ms"), g.pick("0", "2ms", "50ms"), g.pick("10000", "10000", "100", "20"))
	}
	if g.hasty {
		delays += fmt.Sprintf(", setup_timeout: %s, pcep: {timeout: %s}", g.pick("20ms", "50ms", "200ms"), g.pick("20ms", "1s"))
	}
	rsvp := g.pick("", "", "", "retransmission: false", "summary_refresh: false", "bundling: true", "graceful_release: true",
		"hello: 0", "restart_time: 0", "refresh: 5s", "transmissions: 3, retransmit_after: 500ms")
	if g.unacknowledged {
		rsvp = g.pick("message_ids: false", "acks: false", "bundling: true, message_ids: false")
	}
	return fmt.Sprintf("control: {in_fibre: %s, crankback: %s, %s, lsa: {%s}, rsvp: {%s}}",
		g.pick("false", "false", "true"), g.pick("0", "3", "3"), delays, g.pick("", "min_interval: 0", "threshold: 0.3"), rsvp)
}

func (g *generator) rerouting() string {
	if g.translucent { // A PCE cannot plan on this layer.
		return fmt.Sprintf("rerouting: {every: %s, after_repair: true, congestion: {load: %s, every: 50ms}}", g.pick("0", "100ms", "1s"), g.pick("0", "0.3"))
	}
	return fmt.Sprintf("rerouting: {every: %s, after_repair: %s, congestion: {load: %s, every: 50ms}, on_block: %s, reoptimise: {when: %s, every: 2, what: all, %s}}",
		g.pick("0", "100ms", "1s"), g.pick("true", "false"), g.pick("0", "0.3", "1"), g.pick("none", "r-mbbr", "l-mbbr", "g-mbbr"),
		g.pick("none", "entered", "blocked", "departed"), g.pick("hitless: true", "migration: mfvs", "migration: mmd"))
}

// poisson draws traffic that comes and goes several times within the span.
func (g *generator) poisson() string {
	extras := []string{"", fmt.Sprintf(", batch: %dms", g.spanMs/10), ", buffer: true"}
	if g.protected {
		extras = append(extras, ", classes: [{name: gold, recovery: dpp, units: 2}, {name: silver, recovery: spp}, {name: bronze}]")
	}
	return fmt.Sprintf("traffic: {erlangs: %s, holding: %dms, requests: %d, direction: %s, matrix: %s%s}",
		g.pick("3", "10"), g.spanMs/4, 10+g.IntN(30), g.pick("bidirectional", "unidirectional"), g.pick("even", "bimodal"), g.pick(extras...))
}

func (g *generator) connections() (lines []string) {
	directions := [][]string{{"bidirectional"}, {"bidirectional"}, {"unidirectional"}, {"bidirectional", "unidirectional"}}[g.IntN(4)]
	count := 3 + g.IntN(25)
	if g.cramped {
		count += 25
	}
	for i := range count {
		from := g.IntN(len(g.nodes))
		to := (from + 1 + g.IntN(len(g.nodes)-1)) % len(g.nodes)
		lines = append(lines, fmt.Sprintf("  {id: c%d, from: %s, to: %s, at: %dms, for: %s, direction: %s%s}",
			i, g.nodes[from], g.nodes[to], g.IntN(g.spanMs/(1+g.IntN(4))), g.holding(), g.pick(directions...), g.service()+g.operator()))
	}
	return lines
}

func (g *generator) holding() string {
	if g.cramped {
		return fmt.Sprintf("%dms", 1+g.IntN(2000))
	}
	return g.pick("0", "0", g.lasting())
}

func (g *generator) service() string {
	if !g.protected {
		return ""
	}
	return fmt.Sprintf(", units: %s, recovery: {scheme: %s, mcfp: %s, disjoint: %s}", g.pick("1", "1", "1", "3"),
		g.pick("restore", "dpp", "dpp", "spp", "spp", "spp", "dir"), g.pick("0", "0.2", "0.4"), g.pick("link", "link", "link", "node", "risk_group"))
}

func (g *generator) operator() string {
	if !g.rerouted || g.IntN(3) > 0 {
		return ""
	}
	return fmt.Sprintf(", reroute_at: [%dms, %dms]", g.IntN(g.spanMs), g.IntN(g.spanMs))
}

func (g *generator) lasting() string {
	return fmt.Sprintf("%dms", 1+g.IntN([]int{5, 50, 500, 3000, 9000, 60000}[g.IntN(6)]))
}

func (g *generator) faults() (lines []string) {
	add := func(fault string) { lines = append(lines, fmt.Sprintf("  {at: %dms, %s}", g.IntN(g.spanMs), fault)) }
	if g.cramped {
		lines = append(lines, fmt.Sprintf("  {at: %dms, messages: {loss: %s, duplicate: 0.3, reorder: %s, jitter: %s}, for: 8s}",
			g.IntN(1000), g.pick("0", "0.3", "0.5"), g.pick("0.3", "0.6"), g.pick("300ms", "2s", "6s")))
	}
	for range g.IntN(11) {
		add(g.fault())
	}
	for i := g.IntN(4); g.rerouted && i > 0; i-- {
		add(g.pick("drain: "+g.pick(g.links...), "drain_node: "+g.pick(g.nodes...)) + ", for: " + g.pick("0", g.lasting(), g.lasting()))
	}
	for i := 1 + g.IntN(3); g.late && i > 0; i-- {
		// The longest is beyond the lifetime of soft state, and so beyond every timer.
		wait := g.pick("3s", "15s", "40s", "200s")
		add(fmt.Sprintf("messages: {%s%s}, for: %s",
			g.pick("delay: "+wait, "reorder: 0.3, jitter: "+wait, "duplicate: 1, jitter: "+wait), g.pick("", ", nodes: ["+g.pick(g.nodes...)+"]"), g.lasting()))
	}
	for i := 1 + g.IntN(12); g.deviant && i > 0; i-- {
		add(g.deviation())
	}
	return lines
}

func (g *generator) deviation() string {
	from, to, _ := strings.Cut(strings.Trim(g.pick(g.links...), "[]"), ", ")
	packet := fmt.Sprintf("{from: %s, to: %s, type: %s, nth: %d}", from, to,
		g.pick("rsvp.path", "rsvp.resv", "rsvp.pathtear", "rsvp.patherr", "rsvp.ack", "rsvp.hello", "ospf.lsupdate"), 1+g.IntN(2))
	delay := ", delay: " + g.pick(g.lasting(), g.lasting(), "3s")
	return g.pick("drop: "+packet, "hold: "+packet+delay, "duplicate: "+packet+delay, fmt.Sprintf("restart: %s, steps: %d", from, g.IntN(20)))
}

func (g *generator) fault() string {
	link, node, oneWay := g.pick(g.links...), g.pick(g.nodes...), g.pick("false", "false", "true")
	lasting := ", for: " + g.pick("0", g.lasting(), g.lasting(), g.lasting(), g.lasting(), g.lasting())
	some := slices.DeleteFunc(slices.Clone(g.nodes), func(n string) bool { return n != node && g.IntN(2) == 0 })
	messages := fmt.Sprintf("loss: %s, duplicate: %s, reorder: %s, delay: %s, jitter: %s",
		g.pick("0", "0.1", "0.4"), g.pick("0.01", "0.5"), g.pick("0", "0.5"), g.pick("0", "0", "30ms"), g.pick("5ms", "100ms", "500ms"))
	if g.unacknowledged {
		messages = "loss: " + g.pick("0.1", "0.4")
	}
	return g.pick(
		fmt.Sprintf("cut: %s, one_way: %s", link, oneWay)+lasting,
		fmt.Sprintf("cut: %s", link)+lasting,
		fmt.Sprintf("flap: %s, every: %s, for: 600ms", link, g.pick("10ms", "60ms", "200ms")),
		g.pick("power_off: "+node, "power_off: "+node, "risk_group: duct", "kill_worker: "+node, "domain_down: "+g.pick(g.domains...))+lasting,
		"crash: "+node+lasting,
		"crash: "+node+lasting,
		"crash: ["+strings.Join(some, ", ")+"]"+lasting,
		fmt.Sprintf("partition: [%s], one_way: %s", node, oneWay)+lasting,
		fmt.Sprintf("control_cut: %s, one_way: %s", link, oneWay)+lasting,
		"messages: {"+messages+"}"+lasting,
	)
}
