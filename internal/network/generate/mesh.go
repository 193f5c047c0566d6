package generate

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/roadmlab/roadmlab/topology"
)

// side is the side of the square in which a mesh is drawn. Its sites have whole coordinates, so that no processor rounds its own way.
const side = 1 << 20

type site struct{ x, y int64 }

func (s site) squaredDistance(to site) int64 { return (s.x-to.x)*(s.x-to.x) + (s.y-to.y)*(s.y-to.y) }

// Mesh scatters nodes over a square, joins them in a short ring, and adds links between near ones until they have the mean
// degree or are all linked. So, as in a transport network, links are local and no one failure divides it. Its mean link is km long.
func Mesh(nodes int, degree, km float64, random *rand.Rand) *topology.Network {
	sites := make([]site, nodes)
	for i := range sites {
		sites[i] = site{random.Int64N(side), random.Int64N(side)}
	}
	slices.SortStableFunc(sites, func(a, b site) int { return cmp.Compare(a.alongCurve(), b.alongCurve()) })
	n := Ring(nodes, 0)
	n.Name = "mesh"
	links := min(int(math.Round(float64(nodes)*degree/2)), nodes*(nodes-1)/2)
	n.Links = append(n.Links, chords(sites, max(links-len(n.Links), 0), random)...)

	var total float64
	for i, l := range n.Links {
		n.Links[i].Km = math.Sqrt(float64(sites[l.A].squaredDistance(sites[l.B]) + 1))
		total += n.Links[i].Km
	}
	for i, l := range n.Links {
		n.Links[i].Km = math.Round(l.Km/total*float64(len(n.Links))*km*1000) / 1000
	}
	return n
}

// alongCurve is the site's place on Sierpiński's closed curve, which fills the
// square. Sites in that order make a short tour (Platzman and Bartholdi, 1989).
func (s site) alongCurve() (place int64) {
	x, y := s.x, s.y
	if x > y {
		place, x, y = 1, side-x, side-y
	}
	for span := side; span > 0; span /= 2 {
		place *= 2
		if x+y > side {
			place, x, y = place+1, side-y, x
		}
		x, y = 2*x, 2*y
		place *= 2
		if y > side {
			place, x, y = place+1, y-side, side-x
		}
	}
	return place
}

// chords draws links that the ring lacks. The shorter one is, the better its chance.
func chords(sites []site, count int, random *rand.Rand) []topology.Link {
	const choice = 3 // candidates for each chord
	var near []topology.Link
	for reach := int64(side / SquareColumns(len(sites))); len(near) < choice*count && reach < 4*side; reach += reach / 2 {
		near = pairsWithin(sites, reach)
	}
	for i, l := range near {
		near[i].Km = float64(sites[l.A].squaredDistance(sites[l.B])) * random.Float64()
	}
	slices.SortStableFunc(near, func(a, b topology.Link) int { return cmp.Compare(a.Km, b.Km) })
	return near[:count]
}

// pairsWithin leaves out neighbours on the ring.
func pairsWithin(sites []site, reach int64) (pairs []topology.Link) {
	fromWest := make([]int, len(sites))
	for i := range fromWest {
		fromWest[i] = i
	}
	slices.SortStableFunc(fromWest, func(a, b int) int { return cmp.Compare(sites[a].x, sites[b].x) })
	for i, a := range fromWest {
		for _, b := range fromWest[i+1:] {
			if sites[b].x-sites[a].x > reach {
				break
			}
			if gap := max(a-b, b-a); gap > 1 && gap < len(sites)-1 && sites[a].squaredDistance(sites[b]) <= reach*reach {
				pairs = append(pairs, topology.Link{A: min(a, b), B: max(a, b)})
			}
		}
	}
	return pairs
}
