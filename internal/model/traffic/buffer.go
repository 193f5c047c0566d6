package traffic

import "github.com/roadmlab/roadmlab/internal/model/scenario"

// patience is how many mean holding times a request waits at most. By then
// the network has emptied, so it is one that could never be served.
const patience = 20

// Buffer is the one-slot input buffer of Fumagalli, Monti and Tacca, which keeps
// the requests that are hard to serve from being passed over. The one in it is
// tried again after each release. Named connections go by it.
type Buffer struct {
	Traffic *scenario.Traffic
	Request Request // its Number is 0 while the slot is empty
}

// Serves reports whether a request has to do with the buffer at all.
func (b *Buffer) Serves(r *Request) bool { return b.Traffic.Buffer && r.Name == "" }

// Taken reports whether a request is waiting.
func (b *Buffer) Taken() bool { return b.Request.Number != 0 }

// Hold puts a request that has been refused in the slot, and reports false if it must be blocked instead.
func (b *Buffer) Hold(r *Request) bool {
	if !b.Serves(r) || b.Taken() && b.Request.Number != r.Number {
		return false
	}
	b.Request = *r
	return true
}

// Overdue reports whether the one that waits should give way to a request that arrives.
func (b *Buffer) Overdue(arrival *Request) bool {
	return b.Taken() && arrival.At-b.Request.At > patience*b.Traffic.Holding
}

// Clear empties the slot.
func (b *Buffer) Clear() { b.Request = Request{} }
