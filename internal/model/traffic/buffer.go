package traffic

import "github.com/roadmlab/roadmlab/internal/model/scenario"

// maxWaitHoldings bounds a request's wait in the buffer, in mean holding times. By then the network has emptied, so a
// request that still waits can never be served.
const maxWaitHoldings = 20

// Buffer is the one-slot input buffer of Fumagalli, Monti and Tacca, which keeps requests that are hard to serve from
// being passed over. The waiting request is tried again after each release. Named connections bypass the buffer.
type Buffer struct {
	Traffic *scenario.Traffic
	Request Request // its Number is 0 while the slot is empty
}

// Serves reports whether the buffer applies to a request.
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

// Overdue reports whether the waiting request has waited so long that it should give way to a new arrival.
func (b *Buffer) Overdue(arrival *Request) bool {
	return b.Taken() && arrival.At-b.Request.At > maxWaitHoldings*b.Traffic.Holding
}

// Clear empties the slot.
func (b *Buffer) Clear() { b.Request = Request{} }
