package provision

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
	"github.com/roadmlab/roadmlab/internal/node/eventqueue"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/routing"
)

// simulation offers bidirectional requests to a plan. It differs from the ideal engine in
// that each pair has a route that it tries first, and that a link may use only some of its wavelengths.
type simulation struct {
	*plant.Plant
	view    *routing.View
	planner *routing.Planner
	links   []link
	// equipment holds each node's unused equipment.
	equipment []routing.Equipment
	// preassigned holds each pair's route in the empty network, or nil if there is none.
	preassigned map[[2]int][]segment

	source     *traffic.Source
	departures eventqueue.Queue[lightpath]
	now        time.Duration
	offered    int
	blocked    map[result.Cause]int
}

type link struct {
	free spectrum.Set
	// room is how many of the free wavelengths may yet be taken.
	room    int
	handles [2]routing.Handle
}

type segment struct {
	from       int
	links      []int
	wavelength spectrum.Channel
}

type lightpath struct {
	segments []segment
	to       int
}

// holding is the unit of time.
const holding = time.Second

func newSimulation(p *Plan, mode Mode, load float64) *simulation {
	sc := *p.sc
	sc.Connections, sc.Duration = nil, 0
	sc.Traffic = scenario.Traffic{Erlangs: load * sc.Traffic.Erlangs, Shares: sc.Traffic.Shares, Holding: holding}
	s := &simulation{
		Plant: plant.New(sc.Network), view: &routing.View{Optics: sc.RoutingOptics()}, source: traffic.NewSource(&sc),
		equipment: make([]routing.Equipment, len(sc.Network.Nodes)), preassigned: map[[2]int][]segment{}, blocked: map[result.Cause]int{},
	}
	s.planner, _ = routing.NewPlanner(s.view, routing.Settings{}, nil) // the default settings are valid
	for node := range s.equipment {
		s.equipment[node] = routing.Equipment{Regenerators: 1}
	}
	s.links = make([]link, len(s.Links))
	for i, l := range s.Links {
		for way, f := range plant.FibresOf(i) {
			from := s.From(f)
			s.view.Set(routing.Link{
				ID: s.id(f), Reverse: s.id(f.Reverse()), Up: true, Km: l.Km, Equipment: &s.equipment[from.Node],
				Capacity: l.Channels, Free: l.Channels, Wavelengths: spectrum.Full(l.Channels),
			})
			s.links[i].handles[way] = s.view.Handle(s.id(f))
		}
	}
	for from := range s.Nodes {
		for to := range s.Nodes {
			if traffic.Erlangs(&sc)(from, to) > 0 {
				s.preassigned[[2]int{from, to}], _ = s.search(min(from, to), max(from, to))
			}
		}
	}
	for node := range s.equipment {
		s.equipment[node] = scenario.Pool{Transponders: p.Transponders[node], Regenerators: p.Regenerators[node]}.Left(0, 0)
	}
	for i := range s.links {
		s.links[i].free, s.links[i].room = p.usable(i, mode)
		s.advertise(&s.links[i])
	}
	return s
}

func (s *simulation) id(f plant.Fibre) routing.LinkID {
	return routing.LinkID{Node: s.Addrs[s.From(f).Node], Port: s.From(f).Port}
}

func (s *simulation) advertise(l *link) {
	for _, h := range l.handles {
		s.view.SetFree(h, l.room, l.free)
	}
}

func (s *simulation) runUntil(holdings float64) {
	for s.now.Seconds() < holdings {
		s.next()
	}
}

// next serves one request.
func (s *simulation) next() {
	var r traffic.Request
	s.source.Next(&r)
	for s.now = r.At; s.departures.Len() > 0 && s.departures.Next() <= s.now; {
		_, gone := s.departures.Pop()
		s.book(gone, -1)
	}
	s.offered++
	if s.equipment[r.From].Transponders == 0 || s.equipment[r.To].Transponders == 0 {
		s.blocked[result.Transponders]++
		return
	}
	p, cause := lightpath{slices.Clone(s.preassigned[[2]int{r.From, r.To}]), max(r.From, r.To)}, result.Wavelengths
	if p.segments != nil && !s.firstFit(p.segments) {
		p.segments, cause = s.search(min(r.From, r.To), p.to)
	}
	if p.segments == nil {
		s.blocked[cause]++
		return
	}
	s.book(p, 1)
	s.departures.Add(r.At+r.For, p)
}

// firstFit gives each segment a wavelength, if every segment has one free and the regenerators are available.
func (s *simulation) firstFit(segments []segment) bool {
	var shared spectrum.Set
	for i := range segments {
		g := &segments[i]
		shared = append(shared[:0], s.links[g.links[0]].free...)
		for _, link := range g.links {
			if s.links[link].room == 0 {
				return false
			}
			for w := range shared {
				shared[w] &= s.links[link].free.Word(w)
			}
		}
		g.wavelength = shared.First()
		if g.wavelength == spectrum.None || i > 0 && s.equipment[g.from].Regenerators == 0 {
			return false
		}
	}
	return true
}

func (s *simulation) search(from, to int) (segments []segment, lacking result.Cause) {
	var route routing.Route
	switch s.planner.Route(&routing.Demand{From: s.Addrs[from], Bidirectional: true, Continuous: true}, s.Addrs[to], nil, &route) {
	case routing.Found:
	case routing.NoRegenerator:
		return nil, result.Regenerators
	default:
		return nil, result.Wavelengths
	}
	segments = []segment{{from: from, wavelength: route.Free.First()}}
	for i, l := range route.Links {
		node, _ := s.NodeAt(l.ID.Node)
		if k := len(segments) - 1; k < len(route.Regenerations) && route.Regenerations[k].Before == i {
			segments = append(segments, segment{from: node, wavelength: route.Regenerations[k].Wavelength})
		}
		last := &segments[len(segments)-1]
		last.links = append(last.links, s.Leaving(node, l.ID.Port).Link())
	}
	return segments, ""
}

// book takes what a lightpath needs if by is 1, and gives it back if by is -1.
func (s *simulation) book(p lightpath, by int) {
	s.equipment[p.segments[0].from].Transponders -= by
	s.equipment[p.to].Transponders -= by
	for i, g := range p.segments {
		if i > 0 {
			s.equipment[g.from].Regenerators -= by
		}
		for _, link := range g.links {
			l := &s.links[link]
			l.room -= by
			if by > 0 {
				l.free.Remove(g.wavelength)
			} else {
				l.free.Add(g.wavelength)
			}
			s.advertise(l)
		}
	}
}

func (s *simulation) blocking() Blocking {
	share := func(c result.Cause) float64 { return float64(s.blocked[c]) / float64(max(s.offered, 1)) }
	b := Blocking{Transponders: share(result.Transponders), Regenerators: share(result.Regenerators), Wavelengths: share(result.Wavelengths)}
	b.All = b.Transponders + b.Regenerators + b.Wavelengths
	return b
}
