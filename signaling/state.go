package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// session is all that a node keeps for one connection.
type session struct {
	id            rsvp.Session
	bidirectional bool
	junctions     []*junction
	wired         []fabric.CrossConnect // what the switch holds for it
	preserved     *preservedState
	equipment     equipment
	sharesNothing bool // its LSPs share no channel
}

// junction joins legs across a node. It has no upstream legs at the head end,
// and no downstream ones at the tail.
type junction struct {
	session     *session
	head, tail  bool
	regenerates bool
	ups, downs  []*leg
	ingress     *ingress // set at a head end or entry border
	switching   *machine.Timer
}

// side says which neighbour a leg faces.
type side bool

const (
	upstream   side = false // towards the head end: Path comes in, Resv goes out
	downstream side = true  // towards the tail: Path goes out, Resv comes in
)

type legKey struct {
	session rsvp.Session
	sender  rsvp.Sender
	port    machine.Port
	side    side
}

// leg is the path and reservation state of one LSP on one link.
type leg struct {
	legKey
	junction *junction
	link     *port
	channel  spectrum.Channel
	// path and resv are the latest of each, whichever way they went. They are never changed in place.
	path, resv *rsvp.Message

	// committed stays set once a Resv has crossed the link. From then on light
	// may be on the channel, so only a tear or a time-out may free it.
	committed bool
	connected bool // the switch has been set for it
	// standby marks an LSP that is set up but not yet meant to carry traffic;
	// returnStandby, on a downstream leg, that the tail has yet to confirm the
	// switch-over. Both only ever clear, so a late duplicate cannot undo one.
	standby, returnStandby bool
	// failure, on an upstream leg, is an error to repeat until the leg is torn down.
	failure rsvp.Error
	// relabels counts the other channels tried after the neighbour refused one.
	relabels int
	// choices, on an upstream leg that awaits its label, are the channels that have been
	// free ever since its Path came. The neighbour may not have let go of any other.
	choices spectrum.Set
	// deleting is set once the warning of a graceful release has come over the link, or its confirmation has.
	deleting bool
	// rebuilt marks a leg that was rebuilt after a restart.
	rebuilt bool

	// asked is set once this node has asked it to leave a congested link.
	asked bool
	// selected marks a protecting LSP that this end takes its light from, ahead of the Path that will say so.
	selected bool

	sharing
	softState
}

// origin is the end-to-end LSP that a Path belongs to. An entry border gives
// its second and later routes an identity of their own, associated with the
// origin, as the branch node of a recovery segment does (RFC 4873 §3.2).
func origin(path *rsvp.Message) rsvp.Sender {
	if n := len(path.Associations); n > 0 && path.Sender.Addr != path.Session.Ingress {
		return rsvp.Sender{Addr: path.Associations[n-1].Source, LSPID: path.Associations[n-1].ID}
	}
	return path.Sender
}

// leaveSegment gives a Path its end-to-end identity back, as it leaves the domain.
func leaveSegment(path *rsvp.Message) {
	if o := origin(path); o != path.Sender {
		path.Sender, path.Associations = o, path.Associations[:len(path.Associations)-1]
	}
	path.PrimaryRoute = nil
}

// find returns the leg that a message from p concerns, or nil.
func (s *Speaker) find(p *port, facing side, m *rsvp.Message) *leg {
	return s.legs[legKey{m.Session, m.Sender, p.Port, facing}]
}

// current is find for a message that changes state: it returns nil for one that has been overtaken, too.
func (s *Speaker) current(p *port, facing side, m *rsvp.Message) *leg {
	if l := s.find(p, facing, m); l != nil && !l.isOvertaken(m) {
		return l
	}
	return nil
}

func (s *Speaker) newJunction(id rsvp.Session, bidirectional bool) *junction {
	sess := s.sessions[id.Tunnel]
	if sess == nil {
		sess = &session{id: id, bidirectional: bidirectional, preserved: &s.preserved, sharesNothing: s.cfg.Pool != nil}
		s.sessions[id.Tunnel] = sess
	}
	j := &junction{session: sess}
	j.switching = s.env.NewTimer(func() { s.connect(j) })
	sess.junctions = append(sess.junctions, j)
	return j
}

func (j *junction) facing(sd side) *[]*leg {
	if sd == upstream {
		return &j.ups
	}
	return &j.downs
}

// addLeg creates a leg that has no channel yet.
func (s *Speaker) addLeg(j *junction, p *port, facing side, path *rsvp.Message) *leg {
	l := &leg{
		legKey:   legKey{path.Session, path.Sender, p.Port, facing},
		junction: j,
		link:     p,
		channel:  spectrum.None,
		path:     path,
		standby:  path.Admin&rsvp.Testing != 0,
	}
	l.spare = path.Protection&rsvp.Secondary != 0
	if l.spare {
		l.risks = s.risksOf(path)
	}
	l.returnStandby = l.standby && facing == downstream
	l.refresh = s.env.NewTimer(func() { s.onRefresh(l) })
	l.expiry = s.env.NewTimer(func() { s.onExpiry(l) })
	s.legs[l.legKey] = l
	p.legs = append(p.legs, l)
	*j.facing(facing) = append(*j.facing(facing), l)
	return l
}

// dropLeg forgets a leg and frees its channel, telling nobody.
func (s *Speaker) dropLeg(l *leg) {
	l.refresh.Stop()
	l.expiry.Stop()
	s.settle(l.sentID)
	delete(s.legs, l.legKey)
	remove(&l.link.legs, l)
	remove(&l.link.choosing, l)
	remove(l.junction.facing(l.side), l)
	if l.connected {
		s.rewire(l.junction.session)
	}
	s.unbook(l)
	s.bookEquipment(l.junction.session)
}

// closeJunction tears down what lies downstream of a junction, and forgets it.
func (s *Speaker) closeJunction(j *junction) {
	j.switching.Stop()
	if j.ingress != nil {
		j.ingress.interrupt(stopped)
	}
	for len(j.ups) > 0 {
		s.dropLeg(j.ups[0])
	}
	for len(j.downs) > 0 {
		s.tearDown(j.downs[0])
	}
	remove(&j.session.junctions, j)
	s.bookEquipment(j.session)
	if len(j.session.junctions) == 0 {
		delete(s.sessions, j.session.id.Tunnel)
	}
}

// dropUpstream forgets an upstream leg, and its junction too if it was the last.
func (s *Speaker) dropUpstream(up *leg) {
	s.dropLeg(up)
	if len(up.junction.ups) == 0 {
		s.closeJunction(up.junction)
	}
}

func remove[T comparable](list *[]T, item T) {
	if i := slices.Index(*list, item); i >= 0 {
		*list = slices.Delete(*list, i, i+1)
	}
}
