package eventqueue

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/node/machine"
)

type appointment struct {
	at     time.Duration
	number int
}

// The agenda fills and drains by turns, with few distinct times so that ties are common.
func TestAgainstAStableSort(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	var (
		agenda Agenda[int]
		sorted []appointment
	)
	for step := range 20000 {
		if addsInTen := 7 - step/500%2*5; r.IntN(10) < addsInTen {
			a := appointment{time.Duration(r.IntN(20)), step}
			agenda.Add(a.at, a.number)
			sorted = append(sorted, a)
			slices.SortStableFunc(sorted, func(a, b appointment) int { return cmp.Compare(a.at, b.at) })
		} else if len(sorted) > 0 {
			if at, number := agenda.Pop(); (appointment{at, number}) != sorted[0] {
				t.Fatalf("step %d: popped %d at %v, want %+v", step, number, at, sorted[0])
			}
			sorted = sorted[1:]
		}
		next := machine.Never
		if len(sorted) > 0 {
			next = sorted[0].at
		}
		if agenda.Len() != len(sorted) || agenda.Next() != next {
			t.Fatalf("step %d: %d items from %v, want %d from %v", step, agenda.Len(), agenda.Next(), len(sorted), next)
		}
	}
}

func TestASteadyAgendaAllocatesNothing(t *testing.T) {
	var agenda Agenda[appointment]
	for at := range time.Duration(100) {
		agenda.Add(at, appointment{})
	}
	churn := func() {
		for range 10000 {
			at, a := agenda.Pop()
			agenda.Add(at+100, a)
		}
	}
	if n := testing.AllocsPerRun(1, churn); n > 0 {
		t.Errorf("%v allocations", n)
	}
}
