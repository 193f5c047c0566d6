package actors

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/fabric"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/signaling"
)

// Snapshot is what one node holds.
type Snapshot struct {
	CrossConnects    []fabric.CrossConnect // the switch's own table
	Links            []routing.Link        // the link-state database
	signaling.Status                       // empty while the controller is down
}

func (n *node) snapshot(database bool) Snapshot {
	s := Snapshot{CrossConnects: n.fabric.Table()}
	if c := n.controller; c != nil {
		s.Status = c.speaker.Status()
		if database {
			s.Links = slices.Collect(c.view.Links())
		}
	}
	return s
}
