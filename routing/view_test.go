package routing_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/routing"
)

// viewWithAPast holds the database in the end, but learnt it out of order and after other news under the same IDs.
func (db database) viewWithAPast(r *rand.Rand) *routing.View {
	past := randomDatabase(r)
	view := past.view()
	for _, l := range past {
		if !slices.ContainsFunc(db, func(m routing.Link) bool { return m.ID == l.ID }) {
			view.Remove(l.ID)
		}
	}
	for _, i := range r.Perm(len(db)) {
		stale := db[i]
		stale.Up, stale.Free = !stale.Up, 1-min(stale.Free, 1)
		view.Set(stale)
		if r.IntN(3) == 0 {
			view.Remove(stale.ID)
			view.Remove(stale.ID)
		}
		view.Set(db[i])
	}
	return view
}

func TestAViewHoldsTheLatestOfEachLink(t *testing.T) {
	for seed := range uint64(500) {
		r := seeded(seed)
		db := randomDatabase(r)
		view, up := db.viewWithAPast(r), 0
		for _, want := range db {
			if got, _ := view.Link(want.ID); !reflect.DeepEqual(got, want) {
				t.Fatalf("seed %d: got %+v, want %+v", seed, got, want)
			}
			if want.Up {
				up++
			}
		}
		if links := slices.Collect(view.Links()); len(links) != len(db) || view.LinksUp() != up {
			t.Fatalf("seed %d: %d links and %d up, want %d and %d", seed, len(links), view.LinksUp(), len(db), up)
		}
	}
}

// Engines agree only if a draw depends on what is known, never on how it came to be known.
func TestRoutesDoNotDependOnTheOrderOfAdvertisements(t *testing.T) {
	for seed := range uint64(2000) {
		r := seeded(seed)
		db := randomDatabase(r)
		d := db.randomDemand(r)
		plain, shuffled := db.view().Search(d), db.viewWithAPast(r).Search(d)
		for to := routing.NodeID(1); to <= lastNode; to++ {
			want, _ := plain.Route(to, seeded(seed))
			if got, _ := shuffled.Route(to, seeded(seed)); describe(got) != describe(want) {
				t.Fatalf("seed %d, to %v: got %s, want %s", seed, to, describe(got), describe(want))
			}
		}
	}
}
