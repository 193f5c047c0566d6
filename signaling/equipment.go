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

// translucent reports whether the node is on that layer.
func (s *Speaker) translucent() bool { return s.cfg.Pool != nil }

// equipment counts some of a node's transponders and regenerators.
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
			legs = j.downs
			carries = carries || isHead && h.admission.Is(admitted)
		}
		for _, l := range legs {
			if l.switchOver.Is(standby) {
				e.transponders++
			} else {
				carries = carries || !l.isSecondary()
			}
		}
	}
	if carries {
		e.transponders++
	}
	return e
}

// bookEquipment brings the books in line with what a session needs now. If that is more than there is, it says so, and the caller must undo it.
func (sess *session) bookEquipment() *refusal {
	if !sess.s.translucent() {
		return nil
	}
	was, now := sess.equipment, sess.needs()
	if now == was {
		return nil
	}
	sess.equipment = now
	sess.s.equipped.transponders += now.transponders - was.transponders
	sess.s.equipped.regenerators += now.regenerators - was.regenerators
	sess.s.publishSoon()
	switch left := sess.s.equipmentLeft(); {
	case now.transponders > was.transponders && left.Transponders < 0:
		return sess.s.refusalHere(rsvp.NoTransponder)
	case now.regenerators > was.regenerators && left.Regenerators < 0:
		return sess.s.refusalHere(rsvp.NoRegenerator)
	}
	return nil
}

// equipmentLeft allows for what the switch still has from before a restart.
func (s *Speaker) equipmentLeft() routing.Equipment {
	used := s.equipped
	for _, connection := range s.preserved.connections {
		stale := s.preserved.stale[connection]
		for i, x := range stale {
			if x.Regenerated && !slices.ContainsFunc(stale[:i], func(y fabric.CrossConnect) bool { return y.In == x.Out && y.Out == x.In }) {
				used.regenerators++
			}
		}
		if s.sessions[connection] == nil && slices.ContainsFunc(stale, func(x fabric.CrossConnect) bool { return x.Out.IsClient() }) {
			used.transponders++
		}
	}
	return s.cfg.Pool.Left(used.transponders, used.regenerators)
}
