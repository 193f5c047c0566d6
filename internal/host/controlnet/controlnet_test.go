package controlnet

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/topology"
)

const (
	perKm = 5 * time.Microsecond
	// rsvp is the protocol number of RFC 2205. Any but TCP's would do.
	rsvp ipv4.Protocol = 46
)

// newNetwork takes each node's domain, and each link as its two ends and its length in km.
func newNetwork(domains []int, links ...[3]int) *Network {
	n := &topology.Network{Domains: make([]string, 1+slices.Max(domains))}
	for i, domain := range domains {
		n.Nodes = append(n.Nodes, topology.Node{Name: fmt.Sprint(i), Domain: domain})
	}
	for _, l := range links {
		n.Links = append(n.Links, topology.Link{A: l[0], B: l[1], Km: float64(l[2])})
	}
	return New(plant.New(n), perKm)
}

func newSender(n *Network, node int) *Sender { return n.Sender(node, rand.New(rand.NewPCG(1, 2))) }

func routed(n *Network, to int, protocol ipv4.Protocol, at time.Duration) machine.Packet {
	datagram := make([]byte, 20)
	datagram[protocolOffset] = byte(protocol)
	return machine.Packet{At: at, Port: machine.Routed, Dst: n.plant.Addrs[to], Datagram: datagram}
}

func wantArrival(t *testing.T, n *Network, from, to, km int) {
	t.Helper()
	want := []Arrival{{plant.End{Node: to}, time.Second + time.Duration(km)*perKm}}
	if km == noPath {
		want = nil
	}
	got := newSender(n, from).Send(nil, routed(n, to, rsvp, time.Second))
	if !slices.Equal(got, want) {
		t.Fatalf("from %d to %d: %v, want %v", from, to, got, want)
	}
}

const noPath = math.MaxInt32

// leastKm tries every simple path over the fibres that are usable.
func leastKm(p *plant.Plant, path []int, to int, usable func(plant.Fibre) bool) int {
	at := path[len(path)-1]
	if at == to {
		return 0
	}
	least := noPath
	for _, f := range p.Fibres[at] {
		next := p.To(f).Node
		if usable(f) && !slices.Contains(path, next) {
			least = min(least, int(p.Links[f.Link()].Km)+leastKm(p, append(path, next), to, usable))
		}
	}
	return least
}

func TestRoutedDelaysAreThoseOfBruteForce(t *testing.T) {
	domains := []int{0, 0, 0, 1, 1, 1, 1}
	for seed := range uint64(50) {
		r := rand.New(rand.NewPCG(seed, 0))
		var links [][3]int
		down := map[plant.Fibre]bool{}
		for link := range 12 {
			ends := r.Perm(len(domains))
			links = append(links, [3]int{ends[0], ends[1], r.IntN(500)})
			down[plant.FibresOf(link)[r.IntN(2)]] = r.IntN(3) == 0
		}
		n := newNetwork(domains, links...)
		n.Set(Condition{Down: down})
		for from := range domains {
			for to := range domains {
				usable := func(f plant.Fibre) bool {
					return !down[f] && (domains[from] != domains[to] || domains[n.plant.To(f).Node] == domains[from])
				}
				wantArrival(t, n, from, to, leastKm(n.plant, []int{from}, to, usable))
			}
		}
	}
}

func TestAPacketStaysInItsDomainEvenWhenThatIsPartitioned(t *testing.T) {
	n := newNetwork([]int{0, 0, 1}, [3]int{0, 1, 1000}, [3]int{0, 2, 10}, [3]int{2, 1, 10})
	wantArrival(t, n, 0, 1, 1000)
	n.Set(Condition{Down: map[plant.Fibre]bool{0: true}})
	wantArrival(t, n, 0, 1, noPath)
	wantArrival(t, n, 1, 0, 1000)
	wantArrival(t, n, 0, 2, 10)
	n.Set(Condition{})
	wantArrival(t, n, 0, 1, 1000)
}

func TestAPacketSentByAPortTakesThatFibreOrNone(t *testing.T) {
	n := newNetwork([]int{0, 0}, [3]int{0, 1, 10}, [3]int{0, 1, 300})
	p := routed(n, 1, rsvp, 0)
	p.Port = 2
	got := newSender(n, 0).Send(nil, p)
	if !slices.Equal(got, []Arrival{{plant.End{Node: 1, Port: 2}, 300 * perKm}}) {
		t.Errorf("the packet arrives as %v", got)
	}
	n.Set(Condition{Down: map[plant.Fibre]bool{n.plant.Leaving(0, 2): true}})
	got = newSender(n, 0).Send(nil, p)
	if got != nil {
		t.Errorf("over a fibre that is down, the packet arrives as %v", got)
	}
}

func TestAnImpairmentTouchesOnlyItsNodes(t *testing.T) {
	n := newNetwork([]int{0, 0, 0}, [3]int{0, 1, 10}, [3]int{1, 2, 10})
	n.Set(Condition{Impairments: []scenario.Impairment{{Delay: 100 * perKm, Nodes: []int{1}}}})
	wantArrival(t, n, 0, 1, 110)
	wantArrival(t, n, 1, 2, 110)
	wantArrival(t, n, 0, 2, 20)
}

const packets = 20_000

// sendMany sends packets, so far apart, over an impaired link of no length.
func sendMany(im scenario.Impairment, protocol ipv4.Protocol, apart time.Duration) (arrivals []Arrival) {
	n := newNetwork([]int{0, 0}, [3]int{0, 1, 0})
	n.Set(Condition{Impairments: []scenario.Impairment{im}})
	s := newSender(n, 0)
	for i := range time.Duration(packets) {
		arrivals = s.Send(arrivals, routed(n, 1, protocol, i*apart))
	}
	return arrivals
}

func TestImpairmentsHaveTheirExpectedMeans(t *testing.T) {
	const apart = time.Hour
	for name, c := range map[string]struct {
		scenario.Impairment
		protocol          ipv4.Protocol
		copies, meanDelay float64
	}{
		"loss":        {scenario.Impairment{Loss: 0.3}, rsvp, 0.7, 0},
		"duplication": {scenario.Impairment{Loss: 0.5, Duplicate: 0.4}, rsvp, 0.5 * 1.4, 0},
		"reordering":  {scenario.Impairment{Reorder: 0.2, Jitter: time.Second}, rsvp, 1, 0.2 * 0.5},
		// The kth time-out is 0.2 s × 2^(k-1) and has the chance p^k, which sums to 0.2 s × p / (1 - 2p).
		"TCP":          {scenario.Impairment{Loss: 0.2, Duplicate: 1}, ipv4.TCP, 1, 0.2 * 0.2 / 0.6},
		"TCP gives up": {scenario.Impairment{Loss: 1}, ipv4.TCP, 0, 0},
	} {
		arrivals := sendMany(c.Impairment, c.protocol, apart)
		meanDelay := 0.0
		for _, a := range arrivals {
			meanDelay += (a.At % apart).Seconds() / float64(len(arrivals))
		}
		copies := float64(len(arrivals)) / packets
		if math.Abs(copies-c.copies) > 0.02 || math.Abs(meanDelay-c.meanDelay) > 0.007 {
			t.Errorf("%s: %.3f copies arrive %.3f s late, want %.3f and %.3f", name, copies, meanDelay, c.copies, c.meanDelay)
		}
	}
}

func TestOnlyTCPKeepsItsOrder(t *testing.T) {
	for protocol, want := range map[ipv4.Protocol]bool{ipv4.TCP: true, rsvp: false} {
		arrivals := sendMany(scenario.Impairment{Loss: 0.1, Reorder: 0.5, Jitter: time.Second}, protocol, time.Millisecond)
		got := slices.IsSortedFunc(arrivals, func(a, b Arrival) int { return int(a.At/time.Microsecond - b.At/time.Microsecond) })
		if got != want {
			t.Errorf("protocol %d: in order is %v, want %v", protocol, got, want)
		}
	}
}
