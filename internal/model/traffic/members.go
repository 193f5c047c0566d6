package traffic

import (
	"fmt"
	"iter"

	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// A connection of several units is a virtual concatenation group. Its first member has the request's number. The
// number of any other member is made of memberBit, the low bits of the request's number, and the member's index.
const (
	memberBit = 1 << 27
	lowBits   = scenario.MaxConcatenated
)

// Member returns the number of a request's kth member, counting from 0.
func Member(request uint32, k int) uint32 {
	if k == 0 {
		return request
	}
	return request&^lowBits | memberBit | request&lowBits*scenario.MaxUnits | uint32(k)
}

// Owner returns the request that a member belongs to, and the member's index. It is the inverse of Member.
func Owner(number uint32) (request uint32, k int) {
	if number&memberBit == 0 {
		return number, 0
	}
	return number&^(2*memberBit-1) | number/scenario.MaxUnits&lowBits, int(number % scenario.MaxUnits)
}

// Members yields the numbers of a request's members.
func (r *Request) Members() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for k := 0; k < r.Service.Units && yield(Member(r.Number, k)); {
			k++
		}
	}
}

// MemberName returns the name of a request's kth member, for k above 0.
func MemberName(request string, k int) string { return fmt.Sprintf("%s.%d", request, k+1) }
