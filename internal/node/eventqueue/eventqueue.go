// Package eventqueue is a queue of things to do, in order of time.
package eventqueue

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/node/machine"
)

// Agenda gives its items back earliest first, and those of one time in the
// order they were added. The zero value is empty.
//
// It is the virtual engine's inner loop, so it is a heap of its own with small
// entries: container/heap would allocate for each item.
type Agenda[T any] struct {
	heap  []entry
	items []T
	spare []int32 // unused indices of items
	added uint64
}

type entry struct {
	at    time.Duration
	order uint64
	item  int32
}

func (e entry) before(f entry) bool { return e.at < f.at || e.at == f.at && e.order < f.order }

// Len is the number of items waiting.
func (a *Agenda[T]) Len() int { return len(a.heap) }

// Next is the time of the earliest item, or machine.Never.
func (a *Agenda[T]) Next() time.Duration {
	if len(a.heap) == 0 {
		return machine.Never
	}
	return a.heap[0].at
}

// Add puts an item on the agenda.
func (a *Agenda[T]) Add(at time.Duration, item T) {
	a.added++
	e := entry{at: at, order: a.added, item: int32(len(a.items))}
	if last := len(a.spare) - 1; last >= 0 {
		e.item, a.spare = a.spare[last], a.spare[:last]
		a.items[e.item] = item
	} else {
		a.items = append(a.items, item)
	}
	i := len(a.heap)
	a.heap = append(a.heap, e)
	for ; i > 0 && e.before(a.heap[(i-1)/2]); i = (i - 1) / 2 {
		a.heap[i] = a.heap[(i-1)/2]
	}
	a.heap[i] = e
}

// Pop removes the earliest item. The agenda must not be empty.
func (a *Agenda[T]) Pop() (time.Duration, T) {
	first, n := a.heap[0], len(a.heap)-1
	last, i := a.heap[n], 0
	for child := 1; child < n; i, child = child, 2*child+1 {
		if child+1 < n && a.heap[child+1].before(a.heap[child]) {
			child++
		}
		if last.before(a.heap[child]) {
			break
		}
		a.heap[i] = a.heap[child]
	}
	a.heap[i] = last
	a.heap = a.heap[:n]

	var zero T
	item := a.items[first.item]
	a.items[first.item], a.spare = zero, append(a.spare, first.item)
	return first.at, item
}
