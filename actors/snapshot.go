package actors

import (
	"context"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/signaling"
)

// Snapshot is what one node holds.
type Snapshot struct {
	CrossConnects []fabric.CrossConnect // the switch's own table
	Links         []routing.Link        // the link-state database
	// Neighbours is indexed by port minus 1. It is set only if the database was asked for.
	Neighbours []Neighbour
	// Flooding lists the links whose advertisements are held back or unacknowledged. It is set only if the database was asked for.
	Flooding         []routing.LinkID
	Queue            Queue
	signaling.Status // empty while the controller is down
}

// Queue is how packets have waited for a controller's processor, behind others.
type Queue struct {
	Packets       int64
	Wait, MaxWait time.Duration
	MaxLength     int
	// Dropped counts the packets that found the queue full.
	Dropped int64
}

// Neighbour is what a controller knows of the far end of a link.
type Neighbour struct {
	// OSPF is the state of the adjacency. It is empty across a border.
	OSPF string
	signaling.PortStatus
}

// Survey is Host.Inspect with databases, for a caller that cannot wait: done is
// called in order with the events, at the latest from within Host.Run.
func Survey(h Host, done func([]Snapshot)) {
	l, ok := h.(*live)
	if !ok {
		snapshots, _ := h.Inspect(context.Background(), true) // only the live engine waits, or can fail
		done(snapshots)
		return
	}
	l.inspect(true, func(answers []nodeSnapshot) {
		snapshots := make([]Snapshot, len(l.Plant.Nodes))
		for _, a := range answers {
			snapshots[a.Node] = a.Snapshot
		}
		done(snapshots)
	})
}

func (n *node) snapshot(database bool) Snapshot {
	s := Snapshot{CrossConnects: n.fabric.Table(), Queue: n.queue}
	if c := n.controller; c != nil {
		s.Status = c.speaker.Status()
		if database {
			s.Links = slices.AppendSeq(make([]routing.Link, 0, c.view.Len()), c.view.Links())
			s.Flooding = c.ospf.Flooding()
			for _, i := range n.Plant.Interfaces[n.index] {
				s.Neighbours = append(s.Neighbours, Neighbour{c.ospf.NeighbourState(i.Port), c.speaker.PortStatus(i.Port)})
			}
		}
	}
	return s
}
