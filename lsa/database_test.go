package lsa

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/wire/ospf"
)

func TestDatabaseAgreesWithAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	db, want := newDatabase(), map[ospf.Key]slot{}
	for range 20_000 {
		// Many of these keys differ only in ways that the hash ignores.
		key := ospf.Key{Type: ospf.LSType(random.IntN(4)), ID: ipv4.Addr(random.IntN(30)), Router: ipv4.Addr(random.IntN(60))}
		wanted, known := want[key]
		if s, e := db.find(key); (e != nil) != known || s != wanted {
			t.Fatalf("found %v in slot %d (%v), want %d (%v)", key, s, e != nil, wanted, known)
		}
		if !known {
			want[key] = slot(len(want))
		}
		if s := db.add(key); s != want[key] {
			t.Fatalf("added %v in slot %d, want %d", key, s, want[key])
		}
		db.entries[want[key]].present = true
	}
}

func TestRetransmissionListAgreesWithSlices(t *testing.T) {
	const slots = 12
	random := rand.New(rand.NewPCG(1, 1))
	var (
		list   retransmissionList
		sent   []transmission
		unsent []slot
	)
	for now := range time.Duration(50_000) {
		s, action := slot(random.IntN(slots)), random.IntN(5)
		if action == 0 {
			var got []slot
			list.take(now, func(t transmission) { got = append(got, t.slot) })
			if !slices.Equal(got, unsent) {
				t.Fatalf("took %v, want %v", got, unsent)
			}
			for _, s := range unsent {
				sent = append(sent, transmission{slot: s, sentAt: now})
			}
			unsent = nil
			continue
		}
		before := len(sent) + len(unsent)
		sent = slices.DeleteFunc(sent, func(t transmission) bool { return t.slot == s })
		unsent = slices.DeleteFunc(unsent, func(u slot) bool { return u == s })
		if action <= 2 {
			list.add(s)
			unsent = append(unsent, s)
		} else if had := len(sent)+len(unsent) < before; list.remove(s) != had {
			t.Fatalf("slot %d: on the list is not %v", s, had)
		}
		if oldest, ok := list.oldest(); ok != (len(sent) > 0) || ok && oldest != sent[0] {
			t.Fatalf("the oldest is %v (%v), want the first of %v", oldest, ok, sent)
		}
		if list.empty() != (len(sent)+len(unsent) == 0) || cap(list.queue) > 4*slots {
			t.Fatalf("%+v stands for %v and %v", list, sent, unsent)
		}
	}
}
