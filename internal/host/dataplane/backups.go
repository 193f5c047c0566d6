package dataplane

import (
	"maps"
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/fabric"
)

// backups holds what no switch shows: the channels that nodes hold spare, and the backups that head
// ends have declared.
type backups struct {
	claims   map[Hop][]Claim
	claimed  map[uint32][]Hop // by connection
	declared map[uint32]DeclaredBackup
}

// Claim is one backup's hold on a spare channel.
type Claim struct {
	Connection uint32
	LSP        uint16
	Backward   bool // the fibre leads towards the head end
}

// DeclaredBackup is a head end's statement that a connection has a backup.
type DeclaredBackup struct {
	Start Point
	LSP   uint16
	// Exposed lists the working links that the backup does not protect.
	Exposed []int
}

// Reserve records a claim to an output.
func (p *Plane) Reserve(out Point, c Claim) {
	hop := p.hopAt(out)
	p.claims[hop] = append(p.claims[hop], c)
	p.claimed[c.Connection] = append(p.claimed[c.Connection], hop)
	p.setFree(hop, false)
}

// Unreserve removes a claim to an output.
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

// Wipe removes the claims and declared backups of a node that has lost its controller.
func (p *Plane) Wipe(node int) {
	for hop, claims := range p.claims {
		if from := p.plant.From(hop.Fibre); from.Node == node {
			for _, c := range slices.Clone(claims) {
				p.Unreserve(Point{node, fabric.Endpoint{Port: from.Port, Channel: hop.Channel}}, c)
			}
		}
	}
	maps.DeleteFunc(p.declared, func(_ uint32, backup DeclaredBackup) bool { return backup.Start.Node == node })
}

// Claims returns the claims to a channel. The caller must not change them.
func (p *Plane) Claims(h Hop) []Claim { return p.claims[h] }

// DeclareBackup records that a connection has a backup, in place of any other.
func (p *Plane) DeclareBackup(connection uint32, backup DeclaredBackup) {
	p.declared[connection] = backup
}

// WithdrawBackup records that a connection has no backup.
func (p *Plane) WithdrawBackup(connection uint32) { delete(p.declared, connection) }

// Declared returns what the head end has declared of a connection's backup.
func (p *Plane) Declared(connection uint32) (DeclaredBackup, bool) {
	backup, ok := p.declared[connection]
	return backup, ok
}

// Backup follows a declared backup to its tail, by claims or by cross-connects. It returns nil if it does not get there.
func (p *Plane) Backup(connection uint32, to int) []Hop {
	backup, ok := p.declared[connection]
	if !ok {
		return nil
	}
	first, claim := p.hopAt(backup.Start), Claim{Connection: connection, LSP: backup.LSP}
	if slices.Contains(p.claims[first], claim) {
		return p.follow([]Hop{first}, to, func(in Point) []Hop {
			return slices.DeleteFunc(slices.Clone(p.claimed[connection]), func(h Hop) bool {
				return p.plant.From(h.Fibre).Node != in.Node || !slices.Contains(p.claims[h], claim)
			})
		})
	}
	if p.byOut[backup.Start].In != fabric.Client(connection) {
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

// follow extends a route to the tail by depth-first search, because the remains of an earlier attempt
// may lead nowhere.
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
