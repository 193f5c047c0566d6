package lab

import (
	"fmt"
	"slices"

	"github.com/roadmlab/roadmlab/actors"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
)

// unsettled lists the reasons why the network has not converged, mostly from the checks that a run makes at its end.
func (s *session) unsettled(reply func([]string)) error {
	s.Inspect(func(nodes []actors.Snapshot) {
		reasons := []string{}
		for i, n := range nodes {
			if n.Recovering {
				reasons = append(reasons, s.label(i)+" awaits the outcome of a restart")
			}
			if n.Signalling {
				reasons = append(reasons, s.label(i)+" is signalling a route")
			}
		}
		for _, finding := range slices.Concat(s.Checker.Beliefs(nodes), s.Checker.Databases(nodes)) {
			reasons = append(reasons, finding.String())
		}
		reply(append(reasons, s.tearDowns(nodes)...))
	})
	return nil
}

// tearDowns finds cross-connects that no connection needs any more. A head end cannot know of them, because a PathTear
// gets no answer.
func (s *session) tearDowns(nodes []actors.Snapshot) (reasons []string) {
	type place struct {
		connection uint32
		node       int
	}
	needed, excused := map[place]int{}, map[uint32]bool{}
	for _, r := range s.Metrics.Open() {
		c, hops := s.Metrics.Connection(r.Number)
		// A connection that is down, has a dedicated backup or has several units may hold more than one route.
		excused[r.Number] = c.State != result.Up || r.Service.Scheme == scenario.DPP || r.Service.Units > 1
		ways := 1
		if r.Bidirectional {
			ways = 2
		}
		needed[place{r.Number, r.From}] += ways
		for _, hop := range hops {
			needed[place{r.Number, s.Plant.To(hop.Fibre).Node}] += ways
		}
	}
	for i, n := range nodes {
		for _, x := range n.CrossConnects {
			at := place{x.Connection, i}
			request, _ := traffic.Owner(x.Connection)
			needed[at]--
			if needed[at] == -1 && !excused[request] && s.Damage.Running(i) {
				reasons = append(reasons, fmt.Sprintf("%s has yet to tear down a route of %s", s.label(i), s.name(x.Connection)))
			}
		}
	}
	return reasons
}
