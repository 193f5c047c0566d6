package ideal

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

func fibresOf(f plant.Fibre, bidirectional bool) []plant.Fibre {
	if bidirectional {
		return []plant.Fibre{f, f.Reverse()}
	}
	return []plant.Fibre{f}
}

// claimOn returns the claim that a backup makes on a fibre. On a border link, the claim names only other domains.
func (n *network) claimOn(f plant.Fibre, claim risk.Set) risk.Set {
	if n.IsBorder(n.Links[f.Link()]) {
		return risk.Of(risk.OtherDomains)
	}
	return claim
}

// claim records a connection's claim to a spare channel if by is 1, and withdraws it if by is -1.
func (n *network) claim(id plant.Fibre, c spectrum.Channel, claim risk.Set, holder *connection, by int) {
	f := &n.fibres[id]
	books, others := &f.advert.Spare, slices.DeleteFunc(f.holders[c], func(other *connection) bool { return other == holder })
	switch {
	case len(others) == 0:
		n.flip(id, c, -by)
		n.spare += by
	case by > 0 && !books.Sharable(claim, nil).Has(c):
		n.clashes++
	}
	f.holders[c] = others
	if by > 0 {
		books.Add(c, claim)
		f.holders[c] = append(others, holder)
	} else {
		books.Remove(c, claim)
	}
}

// spareFit returns the spare channel that a node would reserve on a link whose ends convert wavelengths. If the backup is being
// moved, old holds its present hops.
func (n *network) spareFit(f plant.Fibre, bidirectional bool, claim risk.Set, old []dataplane.Hop) spectrum.Channel {
	var usable, others, own spectrum.Set
	for i, each := range fibresOf(f, bidirectional) {
		books := &n.fibres[each].advert.Spare
		open := books.Sharable(n.claimOn(f, claim), nil)
		open.Unite(n.fibres[each].free)
		if i > 0 {
			open = open.Intersect(usable)
		}
		usable = open
		others.Unite(books.Channels)
	}
	if i := slices.IndexFunc(old, func(h dataplane.Hop) bool { return h.Fibre == f }); i >= 0 {
		own.Add(old[i].Channel)
	}
	return risk.Pick(usable, others, own)
}
