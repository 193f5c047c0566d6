// Package resource keeps a node's books of what one link can carry. Signalling
// tests, books and advertises through Books, and does not know how they are kept.
package resource

import (
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// Fibres is a choice of a link's two fibres, as one end sees them.
type Fibres uint8

// The choices of fibres.
const (
	Outgoing Fibres = 1 << iota
	Incoming
	Both = Outgoing | Incoming
)

// Meets reports whether two choices have a fibre in common.
func (f Fibres) Meets(other Fibres) bool { return f&other != 0 }

// Use says what an LSP does with what it books.
type Use uint8

const (
	// Exclusive is for an LSP that may carry light. It needs what nobody has booked or claimed.
	Exclusive Use = iota
	// Shared is the claim of a shared backup, which carries no light. Claims may
	// overlap as long as no one failure would need two of them (RFC 4872 §9).
	Shared
	// Preempting is for a shared backup that is called into service. It needs only what carries no light.
	Preempting
)

// Request is what an LSP needs of a link.
type Request struct {
	Connection uint32
	Fibres     Fibres
	Use        Use
	// Risks are the failures that a shared claim guards against.
	Risks risk.Set
}

// Booking is a request with the channel that it was given.
type Booking struct {
	Request
	Channel spectrum.Channel
}

// Advertisement is the state of the outgoing fibre, for the link-state protocol.
type Advertisement struct {
	Free  spectrum.Set
	Spare risk.Spare
}

// Books is one end's record of both fibres of a link.
type Books interface {
	// Available returns a new set of the channels that a request could book.
	// The claims of its own connection are no obstacle to a shared request.
	Available(r Request) spectrum.Set
	// Book enters a booking. LSPs of one connection may book a channel that they share more than once.
	Book(b *Booking)
	// Release removes a shared claim, or frees the channel of any other booking.
	Release(b *Booking)
	// ReleaseLit frees every channel that may carry light, and leaves the claims.
	ReleaseLit()
	// Claims returns the shared claims, oldest first. The slice is valid until the books change.
	Claims() []*Booking
	// Booked counts the claims, and the channels that may carry light on each fibre.
	Booked() int
	// Advertise returns what to advertise, unless nothing has changed since it was last called.
	Advertise() (a Advertisement, changed bool)
}
