package controlnet

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
)

const (
	// tcpTimeout is TCP's first retransmission time-out, as Linux has it. It doubles tcpRetries times before the sender gives up.
	tcpTimeout = 200 * time.Millisecond
	tcpRetries = 8
	// protocolOffset is where an IPv4 header has its protocol.
	protocolOffset = 9
)

// Sender sends one node's packets. It has its own random stream, so what
// happens to its packets does not depend on what other nodes send.
type Sender struct {
	network *Network
	node    int
	random  *rand.Rand
	// streams holds, for each node, when the last TCP segment to it arrives.
	lastSegment map[int]time.Duration
}

// Sender returns the sender of a node.
func (n *Network) Sender(node int, random *rand.Rand) *Sender {
	return &Sender{network: n, node: node, random: random, lastSegment: map[int]time.Duration{}}
}

// Send appends a packet's arrivals to a list: none if it is lost, several if it is duplicated.
//
// TCP is a reliable stream, so its segments are not lost, duplicated or
// reordered: each loss costs a time-out instead, and holds up all that follows.
// Only where there is no way through does a segment vanish.
func (s *Sender) Send(arrivals []Arrival, p machine.Packet) []Arrival {
	state := s.network.state.Load()
	a, ok := s.network.route(state, s.node, p)
	tcp := ipv4.Protocol(p.Datagram[protocolOffset]) == ipv4.TCP
	var duplicates []time.Duration
	for _, im := range state.Impairments {
		if !ok || len(im.Nodes) > 0 && !slices.Contains(im.Nodes, s.node) && !slices.Contains(im.Nodes, a.Node) {
			continue
		}
		var late time.Duration
		late, ok = s.impair(im, tcp)
		a.At += late
		if !tcp && s.random.Float64() < im.Duplicate {
			duplicates = append(duplicates, s.jitter(im))
		}
	}
	if !ok {
		return arrivals
	}
	if tcp {
		a.At = max(a.At, s.lastSegment[a.Node])
		s.lastSegment[a.Node] = a.At
	}
	arrivals = append(arrivals, a)
	for _, lag := range duplicates {
		arrivals = append(arrivals, Arrival{a.End, a.At + lag})
	}
	return arrivals
}

// HoldStream delays the TCP segment just sent until the given arrival, and so all that follow it.
func (s *Sender) HoldStream(a Arrival) { s.lastSegment[a.Node] = a.At }

// impair returns the delay that an impairment adds to a packet, and false if the packet is lost.
func (s *Sender) impair(im scenario.Impairment, tcp bool) (time.Duration, bool) {
	late := im.Delay
	for lost := 0; s.random.Float64() < im.Loss; lost++ {
		if !tcp || lost == tcpRetries {
			return 0, false
		}
		late += tcpTimeout << lost
	}
	if s.random.Float64() < im.Reorder {
		late += s.jitter(im)
	}
	return late, true
}

func (s *Sender) jitter(im scenario.Impairment) time.Duration {
	return time.Duration(s.random.Float64() * float64(im.Jitter))
}
