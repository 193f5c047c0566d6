package lab

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/roadmlab/roadmlab/actors"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/routing"
)

func (s *session) counters() *result.Result { return s.Result() }

func (s *session) workers() []result.Worker {
	return append([]result.Worker{}, s.Result().Wall.Workers...)
}

func (s *session) network() Network {
	p := s.Plant
	n := Network{Scenario: s.sc.Name, TimeS: s.Now().Seconds(), Links: []Link{}, Faults: s.active()}
	for i, node := range p.Nodes {
		shown := Node{Name: p.Label(i), Domain: p.Domains[node.Domain], Address: p.Addrs[i].String(), State: s.nodeState(i)}
		if at := node.Position; at != nil {
			shown.Lat, shown.Lon = &at.Lat, &at.Lon
		}
		n.Nodes = append(n.Nodes, shown)
	}
	for i, l := range p.Links {
		shown := Link{A: p.Label(l.A), B: p.Label(l.B), Link: scenario.SpanOf(p.Network, i).Link, Km: l.Km, Border: p.IsBorder(l), Channels: l.Channels}
		for way, f := range plant.FibresOf(i) {
			shown.Used[way] = l.Channels - s.Plane.Free(f).Len()
			shown.Dark[way] = s.Plane.Cut(f)
		}
		n.Links = append(n.Links, shown)
	}
	return n
}

func (s *session) nodeState(node int) string {
	switch {
	case s.Damage.Running(node):
		return "running"
	case s.Damage.Powered(node):
		return "crashed"
	}
	return "off"
}

// ofNode makes a command that replies with a view of what one node holds.
func ofNode[T any](view func(*session, int, actors.Snapshot) []T, needsController bool) func(*session, string, func([]T)) error {
	return func(s *session, name string, reply func([]T)) error {
		node, err := s.findNode(name)
		if err != nil {
			return err
		}
		if needsController && !s.Damage.Running(node) {
			return refuse(http.StatusConflict, "the controller of %s is down, and knows nothing until it is restarted", s.label(node))
		}
		s.Inspect(func(nodes []actors.Snapshot) { reply(view(s, node, nodes[node])) })
		return nil
	}
}

func (s *session) database(_ int, held actors.Snapshot) []Advertisement {
	slices.SortFunc(held.Links, func(a, b routing.Link) int {
		return cmp.Or(cmp.Compare(a.ID.Node, b.ID.Node), cmp.Compare(a.ID.Port, b.ID.Port))
	})
	list := []Advertisement{}
	for _, l := range held.Links {
		from, known := s.Plant.NodeAt(l.ID.Node)
		if !known || l.ID.Port < 1 || int(l.ID.Port) > len(s.Plant.Fibres[from]) {
			continue // Something outside the emulation has advertised this link.
		}
		f := s.Plant.Leaving(from, l.ID.Port)
		truth := s.Checker.Truth(f)
		list = append(list, Advertisement{
			From: s.label(from), To: s.label(s.Plant.To(f).Node), Link: f.Link(), Channels: l.Capacity,
			Believed: LinkState{l.Up, l.Free}, Actual: LinkState{truth.Up, truth.Free},
		})
	}
	return list
}

func (s *session) neighbours(node int, held actors.Snapshot) []Neighbour {
	list := []Neighbour{}
	for i, n := range held.Neighbours {
		shown := Neighbour{Port: i + 1, Node: s.label(s.Plant.To(s.Plant.Fibres[node][i]).Node), OSPF: n.OSPF, Hellos: "heard", Light: !n.Dark}
		if s.sc.Control.RSVP.Hello == 0 {
			shown.Hellos = "off"
		} else if n.Lost {
			shown.Hellos = "lost"
		}
		list = append(list, shown)
	}
	return list
}

func (s *session) crossConnects(node int, held actors.Snapshot) []CrossConnect {
	endpoint := func(e fabric.Endpoint) *Endpoint {
		if e.IsClient() {
			return nil
		}
		return &Endpoint{Port: int(e.Port), Node: s.label(s.Plant.To(s.Plant.Leaving(node, e.Port)).Node), Channel: int(e.Channel)}
	}
	slices.SortStableFunc(held.CrossConnects, func(a, b fabric.CrossConnect) int { return cmp.Compare(a.Connection, b.Connection) })
	list := []CrossConnect{}
	for _, x := range held.CrossConnects {
		list = append(list, CrossConnect{s.name(x.Connection), endpoint(x.In), endpoint(x.Out)})
	}
	return list
}
