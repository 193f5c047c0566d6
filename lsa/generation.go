package lsa

import "github.com/roadmlab/roadmlab/internal/wire/ospf"

// Flooding takes whatever a neighbour sends or acknowledges as proof that the neighbour holds it (RFC 2328 §13.3 and
// §13.7). That is false of a packet from before the neighbour restarted, and RFC 2328 cannot tell such a packet from a
// fresh one. So each packet carries a generation, which rises whenever its sender boots or starts the adjacency over.

// A router's life is the time from one boot to the next. Each life has a range of LS sequence numbers to itself, so
// that an instance from an earlier life is older than any from this one (RFC 2328 §13.1). If the ranges run out, or a
// life outgrows its own, the router overtakes its old instances as it meets them (§13.4).
const (
	seqsPerLife = 1 << 20
	seqRanges   = 1 << 32 / seqsPerLife
)

// firstGeneration returns the generation with which every adjacency of this life begins.
func (r *Router) firstGeneration() uint64 { return uint64(r.cfg.Restarts) << 32 }

// firstSeq returns the sequence number with which every LSA of this life begins.
func (r *Router) firstSeq() ospf.Seq {
	return ospf.Seq(int64(ospf.InitialSeq) + int64(r.cfg.Restarts%seqRanges)*seqsPerLife)
}

// outdated reports whether a packet was sent before the neighbour last started over. A neighbour that is Down may come
// back with any generation, in case it has lost count of its restarts (as in RFC 2328 §D.3).
func (n *neighbour) outdated(p *ospf.Packet) bool {
	return n.state != down && p.Generation < n.theirGeneration
}

// noteGeneration starts the adjacency over if the neighbour has done so.
func (n *neighbour) noteGeneration(generation uint64) {
	if generation == n.theirGeneration {
		return
	}
	n.theirGeneration = generation
	n.exchange.theirSeqKnown = false
	if n.state >= exchange {
		n.startExchange()
	}
}
