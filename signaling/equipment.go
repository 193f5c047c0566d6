package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
	"github.com/roadmlab/roadmlab/routing"
)

// On the translucent layer a connection takes a transponder at each end, and an LSP on standby
// another: bridge-and-roll. Each LSP has its own regenerators, and shares no channel with another,
// as light that went from one to the other could go beyond its reach.

// equipment is some of a node's.
type equipment struct{ transponders, regenerators int }

func (sess *session) needs() (e equipment) {
	carries := false
	for _, j := range sess.junctions {
		if j.regenerates {
			e.regenerators++
		}
		var legs []*leg
		switch {
		case j.tail:
			legs = j.ups
		case j.head && j.ingress != nil:
			h, isHead := j.ingress.role.(*headEnd)
			legs, carries = j.downs, carries || isHead && h.ready
		}
		for _, l := range legs {
			if l.standby && !l.selected {
				e.transponders++
			} else {
				carries = carries || !l.spare
			}
		}
	}
	if carries {
		e.transponders++
	}
	return e
}

// bookEquipment brings the books in line with what a session needs now. If that is more than there is, it says so, and the caller must undo it.
func (s *Speaker) bookEquipment(sess *session) *refusal {
	if s.cfg.Pool == nil {
		return nil
	}
	was, now := sess.equipment, sess.needs()
	if now == was {
		return nil
	}
	sess.equipment = now
	s.equipped.transponders += now.transponders - was.transponders
	s.equipped.regenerators += now.regenerators - was.regenerators
	s.publishing.StartIfIdle(0)
	switch left := s.equipmentLeft(); {
	case now.transponders > was.transponders && left.Transponders < 0:
		return s.refusalHere(rsvp.NoTransponder)
	case now.regenerators > was.regenerators && left.Regenerators < 0:
		return s.refusalHere(rsvp.NoRegenerator)
	}
	return nil
}

// equipmentLeft allows for what the switch still has from before a restart.
func (s *Speaker) equipmentLeft() routing.Equipment {
	used := s.equipped
	for _, connection := range s.preserved.connections {
		orphans := s.preserved.stale[connection]
		for i, x := range orphans {
			if x.Regenerated && !slices.ContainsFunc(orphans[:i], func(y fabric.CrossConnect) bool { return y.In == x.Out && y.Out == x.In }) {
				used.regenerators++
			}
		}
		if s.sessions[connection] == nil && slices.ContainsFunc(orphans, func(x fabric.CrossConnect) bool { return x.Out.IsClient() }) {
			used.transponders++
		}
	}
	return s.cfg.Pool.Left(used.transponders, used.regenerators)
}
