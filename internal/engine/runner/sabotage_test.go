package runner

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/actors"
	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/host/cluster"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// A, B, C and D are nodes 0 to 3, and X is node 4. Ports follow the order of the links.
const ring = `
version: 1
domains:
  - {name: west, network: {links: [[A, B], [B, C], [C, D], [D, A], [B, D]]}}
  - {name: east, network: {links: [[X, Y]]}}
borders: [[C, X]]
connections: [{id: c1, from: A, to: B, at: 0s}]
duration: 2s
`

func parse(t *testing.T, set ...string) *scenario.Scenario {
	t.Helper()
	sc, err := scenario.Parse("ring.yaml", []byte(ring), scenario.Options{Set: set})
	if err != nil {
		t.Fatal(err)
	}
	return sc
}

// sabotage is a way to break nodes.
type sabotage struct {
	// misled changes the scenario for the nodes alone, so that they do not behave as the checker has been told.
	misled []string
	// deaf makes every node miss one kind of input.
	deaf actors.InputKind
	// forged are packets that the nodes' neighbours never sent.
	forged []forgery
}

type forgery struct {
	to      int
	port    machine.Port
	message func(addr []ipv4.Addr) rsvp.Message
}

// brokenHost withholds one kind of input, and asks for the service of the scenario that its nodes have.
type brokenHost struct {
	actors.Host
	deaf    actors.InputKind
	service *scenario.Service
}

func (h brokenHost) Inject(node int, in actors.Input) {
	if in.Service != nil {
		in.Service = h.service
	}
	if in.Kind != h.deaf {
		h.Host.Inject(node, in)
	}
}

func (s sabotage) run(t *testing.T, set []string) []result.Violation {
	t.Helper()
	r, err := Run(t.Context(), parse(t, set...), Options{host: func(cfg actors.Config) (actors.Host, error) {
		cfg.Scenario = parse(t, slices.Concat(set, s.misled)...)
		host := actors.Virtual(cfg)
		for _, f := range s.forged {
			m := f.message(cfg.Plant.Addrs)
			m.Refresh = time.Minute
			h := ipv4.Header{Src: cfg.Plant.Interfaces[f.to][f.port-1].Peer, Dst: cfg.Plant.Addrs[f.to], Protocol: ipv4.RSVP}
			host.Inject(f.to, actors.Input{At: time.Second, Kind: actors.Packet, Port: f.port, Datagram: h.Datagram(m.Append(nil))})
		}
		return brokenHost{host, s.deaf, &cfg.Scenario.Recovery.Service}, nil
	}})
	if err != nil {
		t.Fatal(err)
	}
	return r.Violations
}

// pathTo forges the Path of a connection on channel 7 that ends at the receiver, on its first port.
func pathTo(from, to int, connection uint32) forgery {
	return forgery{to, 1, func(addr []ipv4.Addr) rsvp.Message {
		return rsvp.Message{
			Type:          rsvp.Path,
			Session:       rsvp.Session{Egress: addr[to], Tunnel: connection, Ingress: addr[from]},
			Sender:        rsvp.Sender{Addr: addr[from], LSPID: 1},
			ERO:           []rsvp.Subobject{{Kind: rsvp.NodeHop, Addr: addr[to]}},
			UpstreamLabel: spectrum.Channel(7).Label(),
		}
	}}
}

// Each invariant must hold for sound nodes, and fail for ones broken on purpose.
func TestEachInvariantCanFail(t *testing.T) {
	const cut = "faults=[{at: 1s, cut: [A, B]}]"
	// The second and third go the long way round, each over the link that the other should have.
	const crossing = "connections=[{from: A, to: B, for: 150ms}, {from: A, to: B, at: 100ms}, {from: A, to: D, at: 200ms}]"
	regenerated := []string{"layer=translucent", "optics.reach_km=150", "connections=[{from: A, to: C}]"}
	crossed := []forgery{pathTo(0, 1, 8), pathTo(1, 0, 9)}
	for _, c := range []struct {
		invariant, how string
		set            []string
		sabotage
	}{
		{"double_booked", "both ends of a link grant one channel", nil, sabotage{forged: crossed}},
		{"misdelivered", "both ends of a link grant one channel", nil, sabotage{forged: crossed}},
		{"discontinuous", "ROADMs convert",
			[]string{"layer=transparent", "connections=[{from: A, to: B}, {from: A, to: C, at: 100ms}]", "faults=[{at: 0s, cut: [D, A]}]"},
			sabotage{misled: []string{"layer=opaque"}}},
		{"out_of_reach", "light goes too far", append(regenerated, "optics.regenerators=1"), sabotage{misled: []string{"optics.reach_km=1000"}}},
		{"overdrawn", "a node has fewer regenerators than it uses", append(regenerated, "optics.regenerators=0"), sabotage{misled: []string{"optics.regenerators=1"}}},
		{"disclosed", "a border passes an interior node on", nil, sabotage{forged: []forgery{{2, 1, func(addr []ipv4.Addr) rsvp.Message {
			m := pathTo(2, 4, 8).message(addr)
			m.ERO = []rsvp.Subobject{{Kind: rsvp.NodeHop, Addr: addr[2]}, {Kind: rsvp.LinkHop, Addr: addr[4], Interface: 2}}
			m.NotifyTo = addr[1]
			return m
		}}}}},
		{"interrupted", "a restart clears the switch", []string{"faults=[{at: 1s, crash: B, for: 100ms}]"},
			sabotage{misled: []string{"control.rsvp.restart_time=0"}}},
		{"interrupted", "a stray PathTear is obeyed", nil, sabotage{forged: []forgery{{1, 1, func(addr []ipv4.Addr) rsvp.Message {
			m := pathTo(0, 1, 1).message(addr)
			m.Type, m.Hop.Handle = rsvp.PathTear, 1
			return m
		}}}}},
		{"interrupted", "a migration that was to be hitless is not",
			[]string{"layer=transparent", "capacity.channels=1", "rerouting.reoptimise={when: entered, every: 3, what: all, hitless: true}",
				crossing, "traffic.direction=unidirectional", "control.lsa.min_interval=0"},
			sabotage{misled: []string{"rerouting.reoptimise.hitless=false"}}},
		{"stale_database", "changes go unadvertised", nil, sabotage{misled: []string{"control.lsa.threshold=0.5"}}},
		{"stale_database", "a cut goes unnoticed", []string{"faults=[{at: 1s, cut: [C, D]}]"}, sabotage{deaf: actors.LightLost}},
		{"wrong_belief", "a cut goes unnoticed", []string{cut}, sabotage{deaf: actors.LightLost}},
		{"not_restored", "head ends do not try", []string{cut}, sabotage{misled: []string{"recovery.scheme=none"}}},
		{"not_restored", "head ends do not try across a border", []string{cut, "faults.0.cut=[B, C]", "connections=[{from: B, to: Y}]", "routing.interdomain=CSR"},
			sabotage{misled: []string{"recovery.scheme=none"}}},
		{"unprotected", "no backup is set up", []string{"recovery.scheme=dpp"}, sabotage{misled: []string{"recovery.scheme=restore"}}},
		{"unprotected", "a backup is in the same duct", []string{"recovery={scheme: spp, disjoint: risk_group}", "risk_groups=[{name: duct, links: [[A, B], [D, B]]}]"},
			sabotage{misled: []string{"recovery.disjoint=link"}}},
		{"unprotected", "too many links are exposed", []string{"recovery={scheme: dir, mcfp: 0.19}"}, sabotage{misled: []string{"recovery.mcfp=0.2"}}},
		{"not_switched", "the failure is noticed late", []string{cut, "recovery.scheme=dpp", "duration=10s"}, sabotage{misled: []string{"control.detection=5s"}}},
		{"not_switched", "a backup is given up just as it is needed", []string{cut, "faults.0.at=980ms", "control.detection=30ms", "recovery.scheme=spp"},
			sabotage{forged: []forgery{{0, 2, func(addr []ipv4.Addr) rsvp.Message {
				m := pathTo(0, 1, 1).message(addr)
				m.Type, m.Sender.LSPID, m.UpstreamLabel = rsvp.PathErr, 2, spectrum.Channel(0).Label()
				m.Error = rsvp.Error{Node: addr[3], Code: rsvp.LSPLocallyFailed}
				m.Generations = rsvp.Generations{Src: 1, Dst: 1, Handle: 2}
				return m
			}}}}},
		{"not_protected", "a lost backup is not replaced", []string{"recovery.scheme=dpp", "faults=[{at: 1s, cut: [D, B]}]"},
			sabotage{misled: []string{"recovery={backoff: 1h, max_backoff: 1h}"}}},
		{"left_reserved", "releases are ignored", nil, sabotage{deaf: actors.Release}},
	} {
		t.Run(c.invariant+" when "+c.how, func(t *testing.T) {
			if v := (sabotage{}).run(t, c.set); len(v) > 0 {
				t.Errorf("sound nodes: %+v", v)
			}
			v := c.run(t, c.set)
			if !slices.ContainsFunc(v, func(v result.Violation) bool { return v.Invariant == c.invariant }) {
				t.Errorf("broken nodes: %+v", v)
			}
		})
	}
}

func TestPanicFailsTheRun(t *testing.T) {
	for engine, start := range map[string]func(actors.Config) (actors.Host, error){
		Virtual: func(cfg actors.Config) (actors.Host, error) { return actors.Virtual(cfg), nil },
		Live: func(cfg actors.Config) (actors.Host, error) {
			return actors.Live(t.Context(), cfg, 10, cluster.Deployment{})
		},
	} {
		_, err := Run(t.Context(), parse(t), Options{host: func(cfg actors.Config) (actors.Host, error) {
			host, err := start(cfg)
			if err == nil {
				host.Inject(1, actors.Input{At: time.Second, Kind: actors.LightLost, Port: 99})
			}
			return host, err
		}})
		if err == nil || !strings.Contains(err.Error(), `node "west/B" panicked`) {
			t.Errorf("%s: got %v", engine, err)
		}
	}
}
