package serviceplan

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

// toleranceKm allows for rounding in a sum of lengths.
const toleranceKm = 1e-6

// Bill lists the equipment that a plan needs, and its cost.
type Bill struct {
	// Checked counts the matrices that were set up.
	Checked      int     `json:"checked"`
	Channels     int     `json:"channels"`
	ChannelKm    float64 `json:"channel_km"`
	Regenerators int     `json:"regenerators"`
	Cost         float64 `json:"cost"`
}

// Verify sets up every demand matrix that the ports allow, by the plan, and fails if one does not fit.
// It shares nothing with the searches but the list of matrices.
func (p *Problem) Verify(plan *Plan) (Bill, error) {
	if _, err := p.Admit(); err != nil {
		return Bill{}, err
	}
	v := &verifier{Problem: p, plan: plan, channels: map[[2]int]int{}, pools: map[int][][]routeUse{}, reduced: map[string]int{}}
	v.nodes, _ = Sites(p.Ports)
	for i, r := range plan.Routes {
		if err := v.read(r); err != nil {
			return Bill{}, fmt.Errorf("route %d: %w", i+1, err)
		}
	}
	for id, pools := range v.pools {
		demands := make(Matrix, len(pools))
		for pair, pool := range pools {
			demands[pair] = len(pool)
		}
		v.reduced[fmt.Sprint(demands)] = max(id, v.reduced[fmt.Sprint(demands)])
	}
	v.usedIn = make([]int, len(v.channels))
	ports := make([]int, len(v.nodes))
	for i, node := range v.nodes {
		ports[i] = p.Ports[node]
	}
	for m := range matricesWithin(ports, false) {
		if err := v.setUp(m, ports); err != nil {
			return Bill{}, fmt.Errorf("with the demands %s: %w", v.describe(m), err)
		}
	}
	v.Checked, v.Channels, v.Regenerators = v.Checked-1, len(v.channels), sum(plan.Regenerators)
	v.Cost = v.ChannelKm*p.Optics.PerKm + float64(v.Regenerators)*p.Optics.PerRegenerator
	return v.Bill, nil
}

type verifier struct {
	*Problem
	Bill
	plan  *Plan
	nodes []int
	// channels gives a number to each pair of link and wavelength in use.
	channels map[[2]int]int
	// usedIn holds, by channel number, the last matrix that took the channel.
	usedIn []int
	// pools is keyed by Route.Matrix, and then indexed like a matrix.
	pools   map[int][][]routeUse
	reduced map[string]int // the matrix whose routes are for just these demands
}

type routeUse struct{ channels, regenerators []int }

func (v *verifier) name(node int) string { return input.Quote(v.Network.Label(node)) }

func (v *verifier) read(r Route) error {
	var c routeUse
	var visited []int
	for i, g := range r.Segments {
		switch {
		case len(g.Nodes) < 2 || i > 0 && g.Nodes[0] != visited[len(visited)-1]:
			return errors.New("its segments do not join up")
		case i > 0:
			c.regenerators, visited = append(c.regenerators, g.Nodes[0]), visited[:len(visited)-1]
		}
		channels, err := v.readSegment(g)
		if err != nil {
			return err
		}
		c.channels, visited = append(c.channels, channels...), append(visited, g.Nodes...)
	}
	if len(visited) == 0 || len(slices.Compact(slices.Sorted(slices.Values(visited)))) < len(visited) {
		return errors.New("it is no simple path")
	}
	a, b := slices.Index(v.nodes, r.Ends()[0]), slices.Index(v.nodes, r.Ends()[1])
	if a < 0 || a > b || (r.Matrix == 0) != v.Nonvolatile {
		return errors.New("it must lead from a node with ports to a later one, and name a matrix only in a volatile plan")
	}
	if v.pools[r.Matrix] == nil {
		v.pools[r.Matrix] = make([][]routeUse, len(v.nodes)*len(v.nodes))
	}
	v.pools[r.Matrix][a*len(v.nodes)+b] = append(v.pools[r.Matrix][a*len(v.nodes)+b], c)
	return nil
}

func (v *verifier) readSegment(g Segment) (channels []int, err error) {
	km := 0.0
	for i, node := range g.Nodes[1:] {
		link := Link(v.Network, g.Nodes[i], node)
		if link < 0 || g.Wavelength >= v.Network.Links[link].Channels {
			return nil, fmt.Errorf("there is no wavelength %d from %s to %s", g.Wavelength, v.name(g.Nodes[i]), v.name(node))
		}
		channel := [2]int{link, g.Wavelength}
		if _, known := v.channels[channel]; !known {
			v.channels[channel], v.ChannelKm = len(v.channels), v.ChannelKm+v.Network.Links[link].Km
		}
		channels, km = append(channels, v.channels[channel]), km+v.Network.Links[link].Km
	}
	if km > v.Optics.ReachKm+toleranceKm {
		return nil, fmt.Errorf("its segment from %s is %.0f km long, beyond the reach", v.name(g.Nodes[0]), km)
	}
	return channels, nil
}

func (v *verifier) describe(m Matrix) string {
	var parts []string
	for pair, n := range m {
		if n > 0 {
			parts = append(parts, fmt.Sprintf("%d of %s to %s", n, v.name(v.nodes[pair/len(v.nodes)]), v.name(v.nodes[pair%len(v.nodes)])))
		}
	}
	return strings.Join(parts, ", ")
}

func (v *verifier) setUp(m Matrix, ports []int) error {
	v.Checked++
	pools := v.pools[0]
	if !v.Nonvolatile {
		var whole Matrix
		m, whole = reduce(m, ports)
		pools = v.pools[v.reduced[fmt.Sprint(whole)]]
	}
	spare, regenerating := map[int]int{}, map[int]int{}
	for pair, n := range m {
		if n == 0 {
			continue
		}
		if pools == nil || len(pools[pair]) < n {
			return errors.New("one has no route")
		}
		spare[v.nodes[pair/len(ports)]] -= n
		spare[v.nodes[pair%len(ports)]] -= n
		if err := v.take(pools[pair][:n], regenerating); err != nil {
			return err
		}
	}
	for _, node := range slices.Sorted(maps.Keys(regenerating)) {
		if regenerating[node] > v.plan.Regenerators[node]+(v.Ports[node]+spare[node])/2 {
			return fmt.Errorf("%s has too few regenerators", v.name(node))
		}
	}
	return nil
}

func (v *verifier) take(routes []routeUse, regenerating map[int]int) error {
	for _, r := range routes {
		for _, channel := range r.channels {
			if v.usedIn[channel] == v.Checked {
				return errors.New("two need the same wavelength on a link")
			}
			v.usedIn[channel] = v.Checked
		}
		for _, node := range r.regenerators {
			regenerating[node]++
		}
	}
	return nil
}

// reduce returns the lightpaths that carry a matrix, and a reduced matrix that has them all. Demands are added until the
// spare ports are at one site. Then demands are patched through pairs of those, as two lightpaths each (Definition 8).
func reduce(m Matrix, ports []int) (lightpaths, whole Matrix) {
	n, spare := len(ports), slices.Clone(ports)
	lightpaths, whole = slices.Clone(m), slices.Clone(m)
	for pair, demands := range m {
		spare[pair/n], spare[pair%n] = spare[pair/n]-demands, spare[pair%n]-demands
	}
	for pair := range m {
		if i, j := pair/n, pair%n; i < j {
			more := min(spare[i], spare[j])
			whole[pair], spare[i], spare[j] = whole[pair]+more, spare[i]-more, spare[j]-more
		}
	}
	hub := slices.Index(spare, slices.Max(spare))
	for pair := range m {
		for i, j := pair/n, pair%n; i != hub && j != hub && whole[pair] > 0 && spare[hub] >= 2; spare[hub] -= 2 {
			changed := []Matrix{whole}
			if lightpaths[pair] == whole[pair] { // No demand was added to this pair.
				changed = append(changed, lightpaths)
			}
			for _, c := range changed {
				c[pair]--
				c[min(i, hub)*n+max(i, hub)]++
				c[min(j, hub)*n+max(j, hub)]++
			}
		}
	}
	return lightpaths, whole
}
