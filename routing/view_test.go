package routing_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/routing"
)

// teach leaves a view holding the database, but learnt out of order and after other news under the same IDs.
// It calls use at each step.
func (db database) teach(r *rand.Rand, view *routing.View, use func()) {
	past := randomDatabase(r)
	for _, l := range past {
		view.Set(l)
	}
	use()
	for _, l := range past {
		if !slices.ContainsFunc(db, func(m routing.Link) bool { return m.ID == l.ID }) {
			view.Remove(l.ID)
		}
	}
	for _, i := range r.Perm(len(db)) {
		stale := db[i]
		switch r.IntN(6) {
		case 0:
			stale.Up = !stale.Up
		case 1:
			stale.Km += 7
		case 2:
			stale.Capacity = 1
		case 3:
			stale.Reverse.Node = stale.Reverse.Node%lastNode + 1
		case 4:
			stale.Border = !stale.Border
		default:
			stale.Free = 1 - min(stale.Free, 1)
		}
		view.Set(stale)
		use()
		if r.IntN(3) == 0 {
			view.Remove(stale.ID)
			view.Remove(stale.ID)
		}
		view.Set(db[i])
	}
}

func TestAViewHoldsTheLatestOfEachLink(t *testing.T) {
	for seed := range uint64(500) {
		r := seeded(seed)
		db := randomDatabase(r)
		view, up := new(routing.View), 0
		db.teach(r, view, func() {})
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

func TestSetFreeIsSeenAtOnce(t *testing.T) {
	var db database
	db.connect(1, 2)
	view := db.view()
	handle, demand := view.Handle(db[0].ID), routing.Demand{From: 1, Continuous: true}
	for _, free := range []spectrum.Set{spectrum.Of(0), {}, spectrum.Of(0)} {
		view.SetFree(handle, free.Len(), free)
		l, _ := view.Link(db[0].ID)
		if _, reached := view.Search(demand).Hops(2); reached != (free.Len() > 0) || l.Free != free.Len() {
			t.Errorf("with %v free, the link shows %d and reached is %v", free, l.Free, reached)
		}
	}
}
