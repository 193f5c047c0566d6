package metrics

import (
	"fmt"
	"time"

	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

// load follows how full each link is, and whether it has light.
type load struct {
	plant *plant.Plant
	plane *dataplane.Plane
	names []string
	links []linkLoad
}

type linkLoad struct {
	since    time.Duration // counted from time 0, like all times here
	used     [2]int        // by direction
	dark     bool
	peak     int
	channelS [2]float64
	darkS    float64
}

func newLoad(p *plant.Plant, plane *dataplane.Plane) *load {
	l := &load{plant: p, plane: plane, links: make([]linkLoad, len(p.Links))}
	uses := map[string]int{}
	for _, link := range p.Links {
		name := p.Label(link.A) + " -- " + p.Label(link.B)
		uses[name]++
		if uses[name] > 1 {
			name = fmt.Sprintf("%s (%d)", name, uses[name])
		}
		l.names = append(l.names, name)
	}
	return l
}

func (l *linkLoad) runTo(at time.Duration) {
	spent := max(at-l.since, 0)
	l.since += spent
	for direction, used := range l.used {
		l.channelS[direction] += float64(used) * spent.Seconds()
	}
	if l.dark {
		l.darkS += spent.Seconds()
	}
}

// update reads a fibre's state, which has just changed.
func (l *load) update(f plant.Fibre, at time.Duration) {
	link := &l.links[f.Link()]
	link.runTo(at)
	link.used[f%2] = l.plant.Links[f.Link()].Channels - l.plane.Free(f).Len()
	link.peak, link.dark = max(link.peak, link.used[f%2]), l.plane.Cut(f) || l.plane.Cut(f.Reverse())
}

func (l *load) result(end time.Duration) []result.Link {
	links := make([]result.Link, len(l.links))
	for i, state := range l.links {
		state.runTo(end)
		link := l.plant.Links[i]
		links[i] = result.Link{
			Name: l.names[i], A: l.plant.Label(link.A), B: l.plant.Label(link.B), Channels: link.Channels,
			Peak: float64(state.peak) / float64(link.Channels), DarkS: state.darkS,
		}
		if end > 0 {
			links[i].Load = max(state.channelS[0], state.channelS[1]) / state.since.Seconds() / float64(link.Channels)
		}
	}
	return links
}
