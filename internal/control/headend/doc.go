// Package headend holds the decisions of a head end or an entry border: what to
// ask its router, how to choose a channel, and what to do after a refusal, a
// failure or a reason to move. The nodes and the ideal engine both call it, and
// differ only in how they carry the answers out. It is pure.
package headend

// Role is the part that an ingress plays. An ingress is a node that chooses a route across its domain.
type Role uint8

const (
	// Working is a head end's care of the working LSP.
	Working Role = iota
	// Backup is a head end's care of the protecting LSP.
	Backup
	// EntryBorder is the node at which an LSP enters a later domain (RFC 5151 §3).
	EntryBorder
)
