package signaling

import (
	"maps"
	"slices"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/control/headend"
	"github.com/roadmlab/roadmlab/internal/control/timing"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/routing"
)

// PCC is how a head end keeps its domain's PCE informed.
type PCC interface {
	// Changed asks the client to report the connection's LSP state to the PCE again.
	Changed(connection uint32)
	// Blocked tells the PCE that a connection request was blocked.
	Blocked(connection uint32)
	// MakeRoom asks for a route for a request that would be blocked. The answer has no links if there is none.
	MakeRoom(o Order, answer func(links []routing.LinkID, wavelength spectrum.Channel))
}

// Delegation is what a PCE may move: a connection's shared backup, or if it has no guarantee its working LSP.
type Delegation struct {
	*Order
	Moving                bool
	WorkingLSP, BackupLSP uint16
	// Working is empty while the connection is dark.
	Working, Backup []routing.LinkID
	// Wavelength is that of a working LSP that may move.
	Wavelength spectrum.Channel
}

func (b *backup) delegated() bool {
	return b != nil && headend.DelegatesBackup(&b.s.cfg.Recovery, b.head.Service, b.s.crosses(b.junction.session.id))
}

func (b *backup) tellPCE() {
	if b.delegated() {
		b.s.cfg.PCC.Changed(b.connection())
	}
}

// Connections lists those that start here, in order.
func (s *Speaker) Connections() []uint32 { return slices.Sorted(maps.Keys(s.heads)) }

// Delegation returns what may move of a connection, if anything.
func (s *Speaker) Delegation(connection uint32) (Delegation, bool) {
	h := s.heads[connection]
	if h != nil && h.delegated() {
		return h.delegation(), h.admission.Is(admitted)
	}
	if h == nil || !h.backup.delegated() || !h.backup.established || !h.phase.Is(carrying) {
		return Delegation{}, false
	}
	return Delegation{
		Order: h.Order, Wavelength: spectrum.None, Moving: h.backup.phase.Is(movingBackup),
		WorkingLSP: h.working.leg.sender.LSPID, BackupLSP: h.backup.working.leg.sender.LSPID,
		Working: h.working.route.IDs(), Backup: h.backup.working.route.IDs(),
	}, true
}

// MoveBackup gives a backup another route, make before break, unless it is no longer the
// LSP named or the route will not do. The working LSP is not touched.
func (s *Speaker) MoveBackup(connection uint32, lspID uint16, route []routing.LinkID) {
	if d, ok := s.Delegation(connection); ok && d.Backup != nil && !d.Moving && d.BackupLSP == lspID && len(route) > 0 {
		b := s.heads[connection].backup
		b.along = route
		b.startSearch(movingBackup, nil, 0)
	}
}

func (h *headEnd) delegated() bool {
	return headend.DelegatesWorking(&h.s.cfg.Rerouting, h.Service, h.s.crosses(h.junction.session.id))
}

func (h *headEnd) tellPCE() {
	if h.delegated() {
		h.s.cfg.PCC.Changed(h.Connection)
	}
}

func (h *headEnd) delegation() Delegation {
	d := Delegation{Order: h.Order, Moving: h.phase.Is(rerouting, restoring), Wavelength: spectrum.None}
	if down := h.working.leg; down != nil {
		h.s.cfg.Router.Identify(h.working.route.Links)
		d.WorkingLSP, d.Working = down.sender.LSPID, h.working.route.IDs()
		if h.s.cfg.Transparent {
			d.Wavelength = down.channel()
		}
	}
	return d
}

// askForRoom asks the PCE, once, to make room for a request that would be blocked. It reports whether it has.
func (h *headEnd) askForRoom() bool {
	cause := h.round.Cause
	if !h.admission.Is(requested) || !headend.AsksForRoom(&h.s.cfg.Rerouting, h.Service, h.s.crosses(h.junction.session.id), cause) {
		return false
	}
	h.admission.Enter(awaitingRoom)
	h.interrupt(settingUp)
	h.s.tagPurpose(machine.Rerouting)
	h.s.cfg.PCC.MakeRoom(*h.Order, func(links []routing.LinkID, wavelength spectrum.Channel) {
		route, ok := h.s.cfg.Router.Along(h.s.env.Self, h.To, links, wavelength)
		h.s.env.Tag = machine.Tag{Connection: h.Connection}
		if ok {
			h.nextRoute = &route
			h.startRound(settingUp, nil, 0)
		} else {
			h.group.end(event.Blocked, cause)
		}
	})
	return true
}

// Move gives a working LSP the route that the PCE has asked for, unless it is no longer
// the one named. A connection that the PCE had interrupted falls back on restoration.
func (s *Speaker) Move(connection uint32, lspID uint16, links []routing.LinkID, wavelength spectrum.Channel) {
	h := s.heads[connection]
	if h == nil || !h.delegated() {
		return
	}
	route, ok := s.cfg.Router.Along(s.env.Self, h.To, links, wavelength)
	switch {
	case h.suspended && h.phase.Is(stranded):
		if ok {
			h.nextRoute = &route
		}
		h.startRound(restoring, nil, 0)
	case ok && h.carries(lspID):
		h.moveTo(route, result.ByPCE)
	}
}

// Suspend tears a working LSP down for the PCE, which needs its channels for another.
func (s *Speaker) Suspend(connection uint32, lspID uint16) {
	if h := s.heads[connection]; h != nil && h.delegated() && h.carries(lspID) && s.cfg.Rerouting.Interrupts() {
		h.report(event.Suspended)
		if h.atHome() {
			h.home = Route{}
		}
		h.working.tearDown()
		h.interrupt(stranded)
		h.suspended = true
		h.timer.Start(timing.Suspension(&s.cfg.Control))
	}
}

func (h *headEnd) carries(lspID uint16) bool {
	return h.steady() && h.working.leg.sender.LSPID == lspID
}
