package signaling

import (
	"github.com/roadmlab/roadmlab/internal/base/fsm"
	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/resource"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// side says which neighbour a leg faces.
type side bool

const (
	// upstream is towards the head end: Path comes in, and Resv goes out.
	upstream side = false
	// downstream is towards the tail: Path goes out, and Resv comes in.
	downstream side = true
)

// making says how a leg came to be.
type making uint8

const (
	// bySetUp is for a leg of a new LSP.
	bySetUp making = iota
	// byRestart is for one that is rebuilt on what the switch has kept through a restart.
	byRestart
)

type legKey struct {
	session rsvp.Session
	sender  rsvp.Sender
	port    machine.Port
	side    side
}

// leg is one LSP on one link: the path and reservation state blocks of RFC 2209.
type leg struct {
	legKey
	s        *Speaker
	junction *junction
	link     *port
	// path and resv are the latest of each, whichever way they went. They are never changed in place.
	path, resv *rsvp.Message
	// booking is the leg's entry in the books of its link. Its channel is spectrum.None until it has one.
	booking resource.Booking
	made    making

	reservation fsm.Machine[reservation]
	switchOver  fsm.Machine[switchOver]
	sharing     fsm.Machine[sharing]
	recovery    fsm.Machine[recovery]
	deletion    fsm.Machine[deletion]

	// failure, on an upstream leg, is an error to repeat until the leg is torn down.
	failure rsvp.Error
	// relabels counts the other channels tried after the neighbour refused one.
	relabels int

	softState
}

// addLeg creates a leg that has no channel yet.
func (j *junction) addLeg(p *port, facing side, path *rsvp.Message, made making) *leg {
	l := &leg{
		legKey:   legKey{path.Session, path.Sender, p.Port, facing},
		s:        j.s,
		junction: j,
		link:     p,
		path:     path,
		booking:  resource.Booking{Request: j.session.request(facing), Channel: spectrum.None},
		made:     made,
	}
	switch {
	case path.Admin&rsvp.Testing != 0:
	case made == byRestart && facing == downstream: // The restart may have come in the middle of a switch-over.
		l.switchOver.Enter(switchingOver)
	default:
		l.switchOver.Enter(active)
	}
	if path.Protection&rsvp.Secondary != 0 {
		l.sharing.Enter(claiming)
		l.booking.Use, l.booking.Risks = resource.Shared, j.s.risksOf(path)
	}
	l.refresh = j.s.env.NewTimer(l.onRefresh)
	l.expiry = j.s.env.NewTimeout(l.onExpiry)
	j.s.legs[l.legKey] = l
	p.legs = append(p.legs, l)
	*j.facing(facing) = append(*j.facing(facing), l)
	return l
}

// exists reports whether the leg has not been dropped.
func (l *leg) exists() bool { return l.s.legs[l.legKey] == l }

func (l *leg) channel() spectrum.Channel { return l.booking.Channel }

func (l *leg) endpoint() fabric.Endpoint { return fabric.Endpoint{Port: l.port, Channel: l.channel()} }

// find returns the leg that a message from p concerns, or nil.
func (p *port) find(facing side, m *rsvp.Message) *leg {
	return p.s.legs[legKey{m.Session, m.Sender, p.Port, facing}]
}

// answered returns the leg whose present proposal a message from the neighbour answers. It
// returns nil if there is none, or if a later message has overtaken this one.
func (p *port) answered(facing side, m *rsvp.Message) *leg {
	if l := p.find(facing, m); l != nil && l.handle() == m.Hop.Handle && !l.isOvertaken(m) {
		return l
	}
	return nil
}

// handle is the generation of the leg's proposal. It is 0 on an upstream leg from the neighbour's last life.
func (l *leg) handle() uint32 { return l.path.Hop.Handle }

func (l *leg) setHandle(handle uint32) {
	for _, message := range []**rsvp.Message{&l.path, &l.resv} {
		if *message != nil {
			m := **message
			m.Hop.Handle = handle
			*message = &m
		}
	}
}

func (s *Speaker) newHandle() uint32 {
	s.handles++
	return s.handles
}

// drop forgets a leg and frees its channel, telling nobody.
func (l *leg) drop() {
	l.refresh.Stop()
	l.expiry.Stop()
	l.stopRetransmitting()
	delete(l.s.legs, l.legKey)
	remove(&l.link.legs, l)
	l.forgetYield()
	remove(&l.link.askedToLeave, l)
	remove(l.junction.facing(l.side), l)
	if l.isConnected() {
		l.junction.session.rewire()
	}
	l.unbook()
	l.junction.session.bookEquipment()
}

// dropUpstream forgets an upstream leg, and its junction too if it was the last.
func (l *leg) dropUpstream() {
	l.drop()
	l.junction.closeIfUnused()
}

// about starts a message on the same LSP and link as another.
func about(t rsvp.Type, m *rsvp.Message) *rsvp.Message {
	return &rsvp.Message{
		Type: t, Session: m.Session, Sender: m.Sender, Bandwidth: m.Bandwidth, Hop: m.Hop,
		Style: m.Style, Label: m.Label, UpstreamLabel: m.UpstreamLabel,
	}
}

func (l *leg) rebuilt() bool { return l.made == byRestart }

func (l *leg) generation() fabric.Generation { return generationOf(l.path) }
