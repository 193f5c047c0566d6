package risk

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

type claim struct {
	channel spectrum.Channel
	risks   Set
}

// sharable is the rule in its plainest form.
func sharable(claims []claim, risks Set) (set spectrum.Set) {
	for _, c := range claims {
		clash := func(other claim) bool {
			return other.channel == c.channel && slices.ContainsFunc(other.risks, func(r Risk) bool { return slices.Contains(risks, r) })
		}
		if !slices.ContainsFunc(claims, clash) {
			set.Add(c.channel)
		}
	}
	return set
}

func built(claims []claim) *Spare {
	s := &Spare{}
	for _, c := range claims {
		s.Add(c.channel, c.risks)
	}
	return s
}

func TestSpareAgreesWithAListOfClaims(t *testing.T) {
	draw := rand.New(rand.NewPCG(1, 0))
	var spare Spare
	var claims []claim
	for range 3000 {
		before := built(claims)
		next := claim{spectrum.Channel(40 * draw.IntN(5)), Of(Group(1+draw.Uint32N(6)), Node(1), Link(2, 1)).Without(Risk(draw.IntN(2))<<32, Link(2, 1))}
		want := sharable(claims, next.risks)
		if got := spare.Sharable(next.risks, nil); !got.Equal(want) {
			t.Fatalf("%v may share %v of %v, want %v", next.risks, got, claims, want)
		}
		if want.Has(next.channel) || !spare.Channels.Has(next.channel) {
			spare.Add(next.channel, next.risks)
			claims = append(claims, next)
		} else {
			i := draw.IntN(len(claims))
			spare.Remove(claims[i].channel, claims[i].risks)
			claims = slices.Delete(claims, i, i+1)
		}
		if fresh := built(claims); spare.Difference(before) != 1 || spare.Difference(fresh) != 0 || !spare.Channels.Equal(fresh.Channels) {
			t.Fatalf("%+v does not stand for %v", spare, claims)
		}
	}
}
