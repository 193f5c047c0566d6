package faults

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/roadmlab/roadmlab/internal/model/traffic"
	"github.com/roadmlab/roadmlab/internal/node/risk"

	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/routing"
)

// truth is the network as it is, read from the switches and the damage. It
// searches for routes between domains in its own plain way, so as to share no
// mistake with the borders.
type truth struct {
	*Checker
	views map[viewKey]*routing.View
	// misleading is set once a view has a link that would cost a crankback, however fresh the database.
	misleading bool
}

type viewKey struct {
	domain        int
	bidirectional bool
}

func (c *Checker) newTruth() *truth { return &truth{Checker: c, views: map[viewKey]*routing.View{}} }

// link returns what should be advertised of a fibre.
func (t *truth) link(f plant.Fibre) routing.Link {
	from, to, link := t.plant.From(f), t.plant.To(f), t.plant.Links[f.Link()]
	free := t.plane.Free(f)
	l := routing.Link{
		ID:       routing.LinkID{Node: t.plant.Addrs[from.Node], Port: from.Port},
		Reverse:  routing.LinkID{Node: t.plant.Addrs[to.Node], Port: to.Port},
		Border:   t.plant.IsBorder(link),
		Km:       link.Km,
		Capacity: link.Channels,
		Free:     free.Len(),
	}
	// A node sees only the light that comes in, and across a border only Hellos tell it of its neighbour.
	l.Up = !t.damage.Dark(f.Reverse()) && !t.damage.Drained(f) && (t.adjacent(f) || l.Border && t.sc.Control.RSVP.Hello == 0)
	if t.sc.Layer.Continuous() {
		l.Wavelengths = free.Clone()
	}
	if t.sc.Layer == scenario.Translucent && from.Port == 1 {
		l.Equipment = new(t.equipmentLeft(from.Node))
	}
	return l
}

func (t *truth) view(key viewKey) *routing.View {
	if t.views[key] != nil {
		return t.views[key]
	}
	view := &routing.View{Optics: t.sc.RoutingOptics()}
	first, end := t.plant.Extent(key.domain)
	for _, fibres := range t.plant.Fibres[first:end] {
		for _, f := range fibres {
			l := t.link(f)
			back := t.link(f.Reverse())
			if key.bidirectional && l.Free > 0 && t.plane.Free(f).Intersect(t.plane.Free(f.Reverse())).Len() == 0 {
				// A bidirectional connection needs one channel free both ways, which the counts on an opaque link do not show.
				t.misleading = t.misleading || back.Free > 0
				l.Free = 0
			}
			if l.Border && !back.Up {
				l.Free = 0
			}
			view.Set(l)
		}
	}
	t.views[key] = view
	return view
}

// routable reports whether the scenario's scheme is sure to find a connection a route.
func (t *truth) routable(conn *connection) bool {
	if t.sc.Layer.Continuous() && t.sc.Control.LSA.Threshold > 0 {
		// With a threshold, a free wavelength may never be advertised.
		return false
	}
	if t.sc.Layer == scenario.Translucent && (len(t.plant.Domains) > 1 || t.sc.Protects()) {
		// Borders are chosen without regard to reach, and the switches do not show a shared backup's regenerators.
		return false
	}
	return routing.NeverDeclines(t.sc.Routing.Settings.Policy) && t.hasRoute(&conn.Request) && !t.misleading
}

// protectable reports whether a connection within one domain is sure to be
// found a backup, as one can be had on free channels. DiR looks at only some routes.
func (t *truth) protectable(conn *connection) bool {
	domain, transparent := t.plant.Nodes[conn.From].Domain, t.sc.Layer == scenario.Transparent
	if domain != t.plant.Nodes[conn.To].Domain || conn.Service.Scheme == scenario.DiR || transparent && t.sc.Control.LSA.Threshold > 0 ||
		t.sc.Layer == scenario.Translucent {
		return false
	}
	demand := routing.Demand{From: t.plant.Addrs[conn.From], Bidirectional: conn.Bidirectional, Continuous: transparent}
	for _, f := range t.failures(conn) {
		for _, link := range f.links {
			for _, fibre := range plant.FibresOf(link) {
				demand.Avoid = append(demand.Avoid, routing.Blockage{Link: t.link(fibre).ID})
			}
		}
	}
	_, ok := t.view(viewKey{domain, conn.Bidirectional}).Search(demand).Hops(t.plant.Addrs[conn.To])
	return ok && !t.misleading && (conn.Service.Disjoint&risk.Groups == 0 || len(t.groups) == len(t.sc.RiskGroups))
}

// Routable reports whether the switches have room for a request now, on a route that the scenario's scheme would come to.
// On the translucent layer it can tell only within one domain, and without protection.
func (c *Checker) Routable(r traffic.Request) bool {
	t := c.newTruth()
	if c.sc.Layer == scenario.Translucent && (c.sc.Protects() || c.plant.Nodes[r.From].Domain != c.plant.Nodes[r.To].Domain || t.equipmentLeft(r.From).Transponders <= 0) {
		return false
	}
	return t.hasRoute(&r)
}

func (t *truth) hasRoute(r *traffic.Request) bool {
	s := search{truth: t, conn: r, toGo: t.plant.Crossings(t.plant.Nodes[r.To].Domain), known: map[searchState]bool{}}
	return s.from(r.From, nil, s.toGo[t.plant.Nodes[r.From].Domain]+t.sc.Routing.Slack)
}

type search struct {
	*truth
	conn  *traffic.Request
	toGo  []int // fewest crossings from each domain to the tail's
	known map[searchState]bool
}

// searchState is the key under which a search remembers its results. Of the domains already crossed,
// it lists only those that the remaining crossings could return to.
type searchState struct {
	node, left int
	behind     string
}

// exit is a border link that CSR might try, and how it ranks.
type exit struct {
	toGo, hops int
	leadsOn    bool
}

func (e exit) compare(f exit) int {
	return cmp.Or(cmp.Compare(e.toGo, f.toGo), cmp.Compare(e.hops, f.hops))
}

// from reports whether the tail can be reached from a node within the crossings left, without
// returning to a domain already crossed.
func (s search) from(node int, behind []int, left int) bool {
	behind = slices.DeleteFunc(slices.Clone(behind), func(domain int) bool { return 1+s.toGo[domain] > left })
	at := searchState{node, left, fmt.Sprint(behind)}
	found, tried := s.known[at]
	if !tried {
		found = s.try(node, behind, left)
		s.known[at] = found
	}
	return found
}

func (s search) try(node int, behind []int, left int) bool {
	domain := s.plant.Nodes[node].Domain
	view := s.view(viewKey{domain, s.conn.Bidirectional})
	demand := routing.Demand{From: s.plant.Addrs[node], Bidirectional: s.conn.Bidirectional, Continuous: s.sc.Layer.Continuous()}
	if s.toGo[domain] == 0 && view.Optics != nil && node != s.conn.To {
		planner, _ := routing.NewPlanner(view, routing.Settings{}, nil)
		return s.equipmentLeft(s.conn.To).Transponders > 0 && planner.Route(&demand, s.plant.Addrs[s.conn.To], nil, &routing.Route{}) == routing.Found
	}
	if s.toGo[domain] == 0 {
		_, ok := view.Search(demand).Hops(s.plant.Addrs[s.conn.To])
		return ok
	}
	var exits []exit
	for l := range view.Links() {
		if !l.Border {
			continue
		}
		entry, _ := s.plant.NodeAt(l.Reverse.Node)
		next := s.plant.Nodes[entry].Domain
		if 1+s.toGo[next] > left || slices.Contains(behind, next) {
			continue
		}
		demand.Exit = l.ID
		demand.IgnoreBorderLoad = true
		if hops, ok := view.Search(demand).Hops(l.Reverse.Node); ok {
			exits = append(exits, exit{s.toGo[next], hops, l.Free > 0 && s.from(entry, append(behind, domain), left-1)})
			if exits[len(exits)-1].leadsOn && s.sc.Routing.Interdomain != scenario.CSR {
				return true
			}
		}
	}
	return slices.ContainsFunc(exits, func(good exit) bool { return good.leadsOn && s.reaches(good, exits) })
}

// reaches reports whether CSR gets as far as an exit. It tries the
// nearer ones first, and each that leads nowhere costs it a crankback.
func (s search) reaches(good exit, exits []exit) bool {
	crankbacks := 0
	for _, e := range exits {
		if !e.leadsOn && e.compare(good) <= 0 {
			crankbacks++
		}
	}
	return crankbacks <= s.sc.Control.Crankback
}
