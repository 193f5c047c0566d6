package multidomain

import (
	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/serviceplan"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/signaling"
)

// plannedRoute is a route of a wavelength service's plan.
type plannedRoute struct {
	links         []routing.LinkID
	wavelength    spectrum.Channel
	regenerations []routing.Regeneration
}

// plannedRoutes returns a plan's routes, pooled by their two ends.
func plannedRoutes(plan *serviceplan.Plan, p *plant.Plant) map[[2]ipv4.Addr][]plannedRoute {
	if plan == nil {
		return nil
	}
	pools := map[[2]ipv4.Addr][]plannedRoute{}
	for _, r := range plan.Routes {
		route := plannedRoute{wavelength: spectrum.Channel(r.Segments[0].Wavelength)}
		for i, g := range r.Segments {
			if i > 0 {
				route.regenerations = append(route.regenerations, routing.Regeneration{Before: len(route.links), Wavelength: spectrum.Channel(g.Wavelength)})
			}
			for j, node := range g.Nodes[:len(g.Nodes)-1] {
				f := plant.FibresOf(serviceplan.Link(p.Network, node, g.Nodes[j+1]))[0]
				if p.From(f).Node != node {
					f = f.Reverse()
				}
				route.links = append(route.links, routing.LinkID{Node: p.Addrs[node], Port: p.From(f).Port})
			}
		}
		ends := [2]ipv4.Addr{p.Addrs[r.Ends()[0]], p.Addrs[r.Ends()[1]]}
		pools[ends] = append(pools[ends], route)
	}
	return pools
}

// fromServicePlan returns the planned route that the query names by its place in the pool. Crankback has no
// other route to try.
func (c *Chooser) fromServicePlan(q *signaling.Query, route *signaling.Route) result.Cause {
	pool := c.pools[[2]ipv4.Addr{q.Head, q.Tail}]
	if q.Place > len(pool) || len(q.Avoid) > 0 {
		return result.NoRoute
	}
	p := pool[q.Place-1]
	var up bool
	*route, up = c.Along(q.Head, q.Tail, p.links, p.wavelength)
	if !up {
		return result.NoRoute
	}
	route.Regenerations = p.regenerations
	return ""
}
