package topology

import "math"

// DefaultKm is the length of a link that has none given, when an end has no position.
const DefaultKm = 100

const earthRadiusKm = 6371

// greatCircleKm returns the distance between two nodes, if both have a position.
// It is rounded to the metre, which hides the last bits in which processors differ.
func (n *Network) greatCircleKm(a, b int) (km float64, known bool) {
	p, q := n.Nodes[a].Position, n.Nodes[b].Position
	if p == nil || q == nil {
		return 0, false
	}
	const radians = math.Pi / 180
	haversine := func(degrees float64) float64 { return math.Pow(math.Sin(degrees*radians/2), 2) }
	h := haversine(q.Lat-p.Lat) + math.Cos(p.Lat*radians)*math.Cos(q.Lat*radians)*haversine(q.Lon-p.Lon)
	km = 2 * earthRadiusKm * math.Asin(math.Sqrt(min(h, 1)))
	return math.Round(km*1000) / 1000, true
}
