package lsa

import (
	"math"

	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/ospf"
	"github.com/roadmlab/roadmlab/routing"
)

// metresPerKm scales the TE metric, which is a link's length in metres.
const metresPerKm = 1000

// link is one of the router's own links.
type link struct {
	machine.Interface
	neighbour                      *neighbour // nil on a border
	usable                         bool
	free                           spectrum.Set // never changed in place
	spare                          risk.Spare   // never changed in place
	groups                         []uint32
	equipment, advertisedEquipment ospf.Equipment // the router's equipment, set only on its first link

	advertisedUp    bool
	advertisedFree  spectrum.Set
	advertisedSpare risk.Spare
	// everUp says that the link has been advertised as up, so its start-up is over.
	everUp bool
}

// adjacent reports whether the link has a Full adjacency, or needs none.
func (l *link) adjacent() bool { return l.Border() || l.neighbour.state == full }

func (l *link) up() bool { return l.usable && l.adjacent() }

func (l *link) metres() uint32 { return uint32(min(math.Round(l.Km*metresPerKm), ospf.Unusable-1)) }

// linkChanged brings the view up to date at once; the advertisement may have to wait.
func (r *Router) linkChanged(l *link) {
	own := routing.Link{
		ID:         routing.LinkID{Node: r.env.Self, Port: l.Port},
		Reverse:    routing.LinkID{Node: l.Peer, Port: l.PeerPort},
		Border:     l.Border(),
		Up:         l.up(),
		Km:         float64(l.metres()) / metresPerKm, // The length is rounded as every other node sees it.
		Capacity:   l.Channels,
		Free:       l.free.Len(),
		Protection: advert(l.groups, l.spare),
		Equipment:  equipment(l.equipment),
	}
	if r.cfg.Wavelengths {
		own.Wavelengths = nonNil(l.free)
	}
	r.view.Set(own)
	r.scheduleOrigination()
}

// significant reports whether the free channels are far enough from the last advertisement to warrant another.
func (r *Router) significant(l *link) bool {
	if l.equipment != l.advertisedEquipment || !l.up() {
		return l.equipment != l.advertisedEquipment && l.advertisedEquipment.Present
	}
	free, advertised := l.free.Len(), l.advertisedFree.Len()
	changed := max(free-advertised, advertised-free)
	if r.cfg.Wavelengths {
		changed = l.free.Difference(l.advertisedFree)
	}
	changed = max(changed, l.spare.Difference(&l.advertisedSpare))
	// Dividing keeps the boundary exact: 7/100 is 0.07, but 0.07×100 exceeds 7.
	return changed > 0 && (float64(changed)/float64(l.Channels) >= r.cfg.Timers.Threshold || free == 0 || advertised == 0)
}

// describe returns a link as it is to be advertised. One that is down offers nothing (RFC 4203 §2).
func (r *Router) describe(l *link) ospf.Link {
	metric, free := l.metres(), l.free
	if !l.up() {
		metric, free = ospf.Unusable, nil
	}
	te := ospf.Link{
		Type:          ospf.PointToPoint,
		ID:            l.Peer,
		LocalID:       uint32(l.Port),
		RemoteID:      uint32(l.PeerPort),
		Metric:        metric,
		MaxBandwidth:  bandwidth(l.Channels),
		MaxReservable: bandwidth(l.Channels),
		Unreserved:    atEveryPriority(free.Len()),
		Switching:     ospf.Switching{Capability: ospf.LSC, Encoding: ospf.Lambda, MaxLSP: atEveryPriority(min(free.Len(), 1))},
		RiskGroups:    l.groups,
		Spare:         l.spare,
		Equipment:     l.equipment,
	}
	if r.cfg.Wavelengths {
		te.Switching.Capability = ospf.WSON
		te.Switching.Channels = l.Channels
		te.Switching.Available = nonNil(free)
	}
	if l.Border() {
		te.RemoteAS, te.RemoteASBR = l.PeerAS, l.Peer
	}
	return te
}

// updateView puts another router's link in the view, or takes it out if its LSA has expired or is malformed.
// Such an LSA is flooded all the same.
func (r *Router) updateView(l *ospf.LSA) {
	instance, ok := l.TE()
	if !ok || l.Router == r.env.Self {
		return
	}
	var te ospf.TE
	id := routing.LinkID{Node: l.Router, Port: machine.Port(instance)}
	if l.Expired() || te.Decode(l.Body) != nil || te.Link.Type != ospf.PointToPoint || te.Link.LocalID != instance {
		r.view.Remove(id)
		return
	}
	learnt := routing.Link{
		ID:          id,
		Reverse:     routing.LinkID{Node: te.Link.ID, Port: machine.Port(te.Link.RemoteID)},
		Border:      te.Link.RemoteAS != 0,
		Up:          te.Link.Metric != ospf.Unusable,
		Capacity:    channels(te.Link.MaxReservable),
		Free:        channels(te.Link.Unreserved[0]),
		Wavelengths: te.Link.Switching.Available,
		Protection:  advert(te.Link.RiskGroups, te.Link.Spare),
		Equipment:   equipment(te.Link.Equipment),
	}
	if learnt.Up {
		learnt.Km = float64(te.Link.Metric) / metresPerKm
	}
	r.view.Set(learnt)
}

func advert(groups []uint32, spare risk.Spare) *risk.Advert {
	if len(groups)+len(spare.Needs) == 0 {
		return nil
	}
	return &risk.Advert{Groups: groups, Spare: spare}
}

func equipment(e ospf.Equipment) *routing.Equipment {
	if !e.Present {
		return nil
	}
	return &routing.Equipment{Transponders: int(e.Transponders), Regenerators: int(e.Regenerators), Sited: e.Sited}
}

func bandwidth(channels int) float32 { return float32(float64(channels) * spectrum.ChannelRate) }

func channels(bandwidth float32) int {
	if bandwidth > 0 { // The test is also false for NaN.
		return int(min(float64(bandwidth)/spectrum.ChannelRate+0.5, spectrum.MaxChannels))
	}
	return 0
}

func atEveryPriority(channels int) (w ospf.Bandwidths) {
	for i := range w {
		w[i] = bandwidth(channels)
	}
	return w
}

// nonNil keeps a transparent link with nothing free from looking opaque.
func nonNil(s spectrum.Set) spectrum.Set {
	if s == nil {
		return spectrum.Set{}
	}
	return s
}
