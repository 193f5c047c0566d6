package signaling

import (
	"maps"
	"slices"

	"github.com/roadmlab/roadmlab/internal/scenario"
	"github.com/roadmlab/roadmlab/internal/wire/ipv4"
	"github.com/roadmlab/roadmlab/routing"
)

// PCC is how a head end keeps its domain's PCE informed.
type PCC interface {
	// Changed says that what Delegation returns for a connection may have.
	Changed(connection uint32)
	// Blocked says that a request has been.
	Blocked(connection uint32)
}

// Delegation is a shared backup that a PCE may move, with the working LSP that it protects.
type Delegation struct {
	Tail                  ipv4.Addr
	Bidirectional, Moving bool
	WorkingLSP, BackupLSP uint16
	Working, Backup       []routing.LinkID
}

// delegated is true under SPP within one domain. DiR's backups are chosen together with what they leave exposed.
func (b *backup) delegated() bool {
	return b != nil && b.s.cfg.PCC != nil && b.head.Service.Scheme == scenario.SPP && !b.s.crosses(b.junction.session.id)
}

func (b *backup) tellPCE() {
	if b.delegated() {
		b.s.cfg.PCC.Changed(b.junction.session.id.Tunnel)
	}
}

// Connections lists those that start here, in order.
func (s *Speaker) Connections() []uint32 { return slices.Sorted(maps.Keys(s.heads)) }

// Delegation returns a connection's backup, if it has one that may move.
func (s *Speaker) Delegation(connection uint32) (Delegation, bool) {
	h := s.heads[connection]
	if h == nil || !h.backup.delegated() || !h.backup.stands || h.phase != carrying {
		return Delegation{}, false
	}
	return Delegation{
		Tail: h.To, Bidirectional: h.Bidirectional, Moving: h.backup.phase == moving,
		WorkingLSP: h.working.leg.sender.LSPID, BackupLSP: h.backup.working.leg.sender.LSPID,
		Working: h.working.route.IDs(), Backup: h.backup.working.route.IDs(),
	}, true
}

// MoveBackup gives a backup another route, make before break, unless it is no longer the
// LSP named or the route will not do. The working LSP is not touched.
func (s *Speaker) MoveBackup(connection uint32, lspID uint16, route []routing.LinkID) {
	if d, ok := s.Delegation(connection); ok && !d.Moving && d.BackupLSP == lspID && len(route) > 0 {
		b := s.heads[connection].backup
		b.along = route
		b.seek(moving, nil, 0)
	}
}
