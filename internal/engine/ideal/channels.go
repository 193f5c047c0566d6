package ideal

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/routing"
)

// assignChannels gives each hop of a route the channel that the nodes would choose.
func (e *Engine) assignChannels(s search, route *headend.Route, hops []dataplane.Hop) *headend.Refusal {
	wavelength := e.wavelengthFor(s, route, hops)
	for i := range hops {
		h, link := &hops[i], &route.Links[i]
		h.Channel = wavelength
		if wavelength == spectrum.None || link.Border {
			h.Channel = e.channelFor(s, route, h.Fibre)
		}
		// The view does not show the far half of a border link, and CSR does not check whether such a link is full.
		if h.Channel == spectrum.None || link.Border && e.network.broken(h.Fibre, true) {
			return &headend.Refusal{Blockage: routing.Blockage{Link: link.ID}}
		}
	}
	return nil
}

// wavelengthFor returns the wavelength that an LSP keeps through a domain, or spectrum.None if each hop chooses for itself.
func (e *Engine) wavelengthFor(s search, route *headend.Route, hops []dataplane.Hop) spectrum.Channel {
	choice := headend.ChooseWavelength(route, headend.LSP{
		Continuous: e.network.transparent, Translucent: e.network.translucent(), Bidirectional: s.Bidirectional, Secondary: s.isSecondary(),
	})
	switch {
	case choice == headend.EachHop:
		return spectrum.None
	// Only held channels can add to those in the exact view.
	case choice == headend.AtEgressAmongAll && s.holdsChannels():
		return e.chooser(s.in).Pick(s.Number, e.labelSet(s.connection, hops))
	}
	return e.chooser(s.in).Pick(s.Number, route.Free)
}

// channelFor chooses the channel on a link whose ends convert wavelengths.
func (e *Engine) channelFor(s search, route *headend.Route, f plant.Fibre) spectrum.Channel {
	n := e.network
	if s.isSecondary() {
		return n.spareFit(f, s.Bidirectional, route.Claim, s.in.working.hops)
	}
	if held := s.held(f); held != spectrum.None && !n.translucent() {
		return held // This and firstFit give the same answer as risk.Pick, without building its sets.
	}
	return n.firstFit(f, s.Bidirectional)
}

// isSecondary reports whether the search is for a shared backup.
func (s search) isSecondary() bool { return s.in.task == headend.Protect && s.Service.Scheme.Shares() }

// holdsChannels reports whether the LSP may replace one whose channels it can share.
func (s search) holdsChannels() bool { return s.head.recovery != nil && s.in.task != headend.Protect }

// labelSet is what the hops of a unidirectional Path would leave of its label
// set. The hops also know the channels that the connection holds through other ingresses.
func (e *Engine) labelSet(c *connection, hops []dataplane.Hop) spectrum.Set {
	set := spectrum.Full(spectrum.MaxChannels)
	for _, h := range hops {
		usable := e.network.fibres[h.Fibre].free.Clone()
		if held := c.held(h.Fibre); held != spectrum.None {
			usable.Add(held)
		}
		if !e.network.IsBorder(e.network.Links[h.Fibre.Link()]) {
			set = set.Intersect(usable)
		}
	}
	return set
}

// held returns the channel that a moving connection already has on a fibre, or spectrum.None.
func (c *connection) held(f plant.Fibre) spectrum.Channel {
	for in := &c.head; in != nil && c.head.recovery != nil; in = in.working.next {
		if i := slices.IndexFunc(in.working.hops, func(h dataplane.Hop) bool { return h.Fibre == f }); i >= 0 {
			return in.working.hops[i].Channel
		}
	}
	return spectrum.None
}
