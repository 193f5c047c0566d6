package dataplane

import (
	"maps"
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/fabric"
)

// backups is what no switch shows: the channels that nodes hold spare, and the backups that head ends say they have.
type backups struct {
	claims   map[Hop][]Claim
	claimed  map[uint32][]Hop // by connection
	promises map[uint32]Promise
}

// Claim is one backup's hold on a spare channel.
type Claim struct {
	Connection uint32
	LSP        uint16
	Backward   bool // the fibre leads towards the head end
}

// Promise is a head end's word that a connection has a backup.
type Promise struct {
	Start   Point
	LSP     uint16
	Exposed []int // the links that it is not for
}

// Reserve records a claim to an output.
func (p *Plane) Reserve(out Point, c Claim) {
	hop := p.hopAt(out)
	p.claims[hop], p.claimed[c.Connection] = append(p.claims[hop], c), append(p.claimed[c.Connection], hop)
	p.setFree(hop, false)
}

// Unreserve records its end.
func (p *Plane) Unreserve(out Point, c Claim) {
	hop := p.hopAt(out)
	if removeFrom(p.claims, hop, c) {
		removeFrom(p.claimed, c.Connection, hop)
		_, switched := p.byOut[out]
		p.setFree(hop, !switched && p.claims[hop] == nil)
	}
}

func removeFrom[K, V comparable](lists map[K][]V, key K, item V) bool {
	i := slices.Index(lists[key], item)
	if i >= 0 {
		lists[key] = slices.Delete(lists[key], i, i+1)
		if len(lists[key]) == 0 {
			delete(lists, key)
		}
	}
	return i >= 0
}

// Wipe forgets a node's claims and promises.
func (p *Plane) Wipe(node int) {
	for hop, claims := range p.claims {
		if from := p.plant.From(hop.Fibre); from.Node == node {
			for _, c := range slices.Clone(claims) {
				p.Unreserve(Point{node, fabric.Endpoint{Port: from.Port, Channel: hop.Channel}}, c)
			}
		}
	}
	maps.DeleteFunc(p.promises, func(_ uint32, promise Promise) bool { return promise.Start.Node == node })
}

// Claims returns those to a channel. They must not be changed.
func (p *Plane) Claims(h Hop) []Claim { return p.claims[h] }

// Promise records that a connection has a backup, in place of any other.
func (p *Plane) Promise(connection uint32, promise Promise) { p.promises[connection] = promise }

// Withdraw records that it has none.
func (p *Plane) Withdraw(connection uint32) { delete(p.promises, connection) }

// Promised returns what the head end has said of a connection's backup.
func (p *Plane) Promised(connection uint32) (Promise, bool) {
	promise, ok := p.promises[connection]
	return promise, ok
}

// Backup follows a promised backup to its tail, by claims or by cross-connects. It returns nil if it does not get there.
func (p *Plane) Backup(connection uint32, to int) []Hop {
	promise, ok := p.promises[connection]
	if !ok {
		return nil
	}
	first, claim := p.hopAt(promise.Start), Claim{Connection: connection, LSP: promise.LSP}
	if slices.Contains(p.claims[first], claim) {
		return p.follow([]Hop{first}, to, func(in Point) []Hop {
			return slices.DeleteFunc(slices.Clone(p.claimed[connection]), func(h Hop) bool {
				return p.plant.From(h.Fibre).Node != in.Node || !slices.Contains(p.claims[h], claim)
			})
		})
	}
	if p.byOut[promise.Start].In != fabric.Client(connection) {
		return nil
	}
	return p.follow([]Hop{first}, to, func(in Point) (next []Hop) {
		for _, out := range p.outputs[in] {
			if !out.IsClient() {
				next = append(next, p.hopAt(Point{in.Node, out}))
			}
		}
		return next
	})
}

// follow tries each way on, as what is left of an earlier attempt may lead nowhere.
func (p *Plane) follow(route []Hop, to int, onward func(in Point) []Hop) []Hop {
	last := route[len(route)-1]
	end := p.plant.To(last.Fibre)
	if end.Node == to {
		return route
	}
	for _, next := range onward(Point{end.Node, fabric.Endpoint{Port: end.Port, Channel: last.Channel}}) {
		if !slices.Contains(route, next) {
			if whole := p.follow(append(route, next), to, onward); whole != nil {
				return whole
			}
		}
	}
	return nil
}
