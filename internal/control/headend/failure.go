package headend

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/routing"
)

// Failure is the news that an ingress's LSP is broken.
type Failure struct {
	Role        Role
	Scheme      scenario.Scheme
	Translucent bool
	// Blockage is where the LSP broke, and Remote says that this is in a later domain.
	Blockage routing.Blockage
	Remote   bool
	// Backup is the route of the connection's established backup, or nil.
	Backup *Route
}

// Reaction is what an ingress does about a failure.
type Reaction struct {
	// UseBackup says that the backup covers the failure. Otherwise the backup is torn down, as it may be in the way.
	UseBackup bool
	// TearDownFirst says that the broken LSP goes at once. Otherwise it stays until
	// the first round is over, so that its replacement can share what is left of it (RFC 4872 §11).
	TearDownFirst bool
	// Restore says that this ingress restores the connection, on a route that keeps clear of Avoid.
	Restore bool
	Avoid   []routing.Blockage
}

// React decides what to do about a failure.
func React(f Failure) Reaction {
	r := Reaction{UseBackup: covers(f.Backup, f.Blockage.Link), Restore: MendsHere(f.Role, f.Scheme, f.Remote)}
	// LSPs share nothing on the translucent layer, so the old one only stands in the way.
	r.TearDownFirst = !r.UseBackup && f.Translucent && f.Role != EntryBorder
	// A later domain may well find another way for a new LSP, so there is nothing to avoid yet.
	if !f.Remote {
		r.Avoid = []routing.Blockage{f.Blockage}
	}
	return r
}

// MendsHere reports whether an ingress restores an LSP that has broken. An entry border leaves
// one of a pair to the head end, which has the other, and must know what it is disjoint from.
func MendsHere(role Role, scheme scenario.Scheme, remote bool) bool {
	switch role {
	case Working:
		return scheme != scenario.NoRecovery
	case EntryBorder:
		return scheme == scenario.Restore && !remote
	default:
		return false
	}
}

// covers reports whether a backup guards against the failure of a link, which is zero if it is not known.
func covers(backup *Route, link routing.LinkID) bool {
	if backup == nil {
		return false
	}
	return len(backup.Exposed) == 0 || link != routing.LinkID{} && !slices.Contains(backup.Exposed, link)
}
