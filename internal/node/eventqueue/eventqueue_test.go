package eventqueue

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/node/machine"
)

type scheduled struct {
	at     time.Duration
	number int
}

// The queue fills and drains by turns, with few distinct times so that ties are common.
func TestAgainstAStableSort(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	var (
		queue  Queue[int]
		sorted []scheduled
	)
	for step := range 20000 {
		if addsInTen := 7 - step/500%2*5; r.IntN(10) < addsInTen {
			a := scheduled{time.Duration(r.IntN(20)), step}
			queue.Add(a.at, a.number)
			sorted = append(sorted, a)
			slices.SortStableFunc(sorted, func(a, b scheduled) int { return cmp.Compare(a.at, b.at) })
		} else if len(sorted) > 0 {
			if at, number := queue.Pop(); (scheduled{at, number}) != sorted[0] {
				t.Fatalf("step %d: popped %d at %v, want %+v", step, number, at, sorted[0])
			}
			sorted = sorted[1:]
		}
		next := machine.Never
		if len(sorted) > 0 {
			next = sorted[0].at
		}
		if queue.Len() != len(sorted) || queue.Next() != next {
			t.Fatalf("step %d: %d items from %v, want %d from %v", step, queue.Len(), queue.Next(), len(sorted), next)
		}
	}
}

func TestASteadyQueueAllocatesNothing(t *testing.T) {
	var queue Queue[scheduled]
	for at := range time.Duration(100) {
		queue.Add(at, scheduled{})
	}
	churn := func() {
		for range 10000 {
			at, a := queue.Pop()
			queue.Add(at+100, a)
		}
	}
	if n := testing.AllocsPerRun(1, churn); n > 0 {
		t.Errorf("%v allocations", n)
	}
}
