package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// session is all that a node keeps for one connection.
type session struct {
	s             *Speaker
	id            rsvp.Session
	bidirectional bool
	junctions     []*junction
	// wired is what the switch holds for the connection, and equipment what is booked for it.
	wired     []fabric.CrossConnect
	equipment equipment
	// lspID is the latest that this node has given one of the connection's LSPs or segments.
	lspID uint16
}

// junction joins legs across a node. It has no upstream legs at the head end,
// and no downstream ones at the tail.
type junction struct {
	s           *Speaker
	session     *session
	head, tail  bool
	regenerates bool
	ups, downs  []*leg
	// ingress is set at a head end or an entry border.
	ingress *ingress
	// switchTimer runs while the switch moves.
	switchTimer *machine.Timer
}

func (s *Speaker) newJunction(id rsvp.Session, bidirectional bool) *junction {
	sess := s.sessions[id.Tunnel]
	if sess == nil {
		sess = &session{s: s, id: id, bidirectional: bidirectional, lspID: s.firstLSPID(id)}
		s.sessions[id.Tunnel] = sess
	}
	j := &junction{s: s, session: sess}
	j.switchTimer = s.env.NewTimer(j.connect)
	sess.junctions = append(sess.junctions, j)
	return j
}

func (j *junction) facing(sd side) *[]*leg {
	if sd == upstream {
		return &j.ups
	}
	return &j.downs
}

// closeIfUnused closes a junction that nothing upstream needs any more.
func (j *junction) closeIfUnused() {
	if !j.head && len(j.ups) == 0 && !j.awaitsSegment() {
		j.close()
	}
}

// close tears down what lies downstream of a junction, and forgets it.
func (j *junction) close() {
	j.switchTimer.Stop()
	if j.ingress != nil {
		j.ingress.interrupt(stopped)
	}
	for len(j.ups) > 0 {
		j.ups[0].drop()
	}
	for len(j.downs) > 0 {
		j.downs[0].tearDown()
	}
	remove(&j.session.junctions, j)
	j.session.bookEquipment()
	if len(j.session.junctions) == 0 {
		delete(j.s.sessions, j.session.id.Tunnel)
	}
}

func remove[T comparable](list *[]T, item T) {
	if i := slices.Index(*list, item); i >= 0 {
		*list = slices.Delete(*list, i, i+1)
	}
}

// firstLSPID returns the ID after which a new session's begin. A late Notify names its LSP by such an ID, so none
// may soon come again. Each life starts further on, and an entry border may have had other sessions for the connection.
func (s *Speaker) firstLSPID(id rsvp.Session) uint16 {
	first := uint16(s.cfg.Restarts << 10)
	if id.Ingress != s.env.Self {
		first += s.segments
	}
	return first
}

// newLSPID never returns 0, which in a generation stands for the first segment.
func (sess *session) newLSPID() uint16 {
	sess.lspID++
	if sess.lspID == 0 {
		sess.lspID++
	}
	return sess.lspID
}
