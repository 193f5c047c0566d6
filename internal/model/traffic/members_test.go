package traffic

import (
	"testing"

	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

func TestEveryMemberHasANumberOfItsOwn(t *testing.T) {
	seen := map[uint32]bool{}
	for _, request := range []uint32{1, 2, 31, 32, 33, 1 << 16, scenario.MaxConcatenated} {
		for k := range scenario.MaxUnits {
			number := Member(request, k)
			if owner, place := Owner(number); owner != request || place != k || seen[number] {
				t.Fatalf("member %d of %d is %#x, which reads as member %d of %d", k, request, number, place, owner)
			}
			seen[number] = true
		}
	}
}
