// Package eventqueue is a priority queue of events, in order of time.
package eventqueue

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/node/machine"
)

// Queue gives its items back earliest first, and those of one time in the
// order they were added. The zero value is empty.
//
// It is the virtual engine's inner loop, so it is a heap of its own with small
// entries: container/heap would allocate for each item.
type Queue[T any] struct {
	heap   []entry
	items  []T
	vacant []int32 // unused indices of items
	added  uint64
}

type entry struct {
	at    time.Duration
	order uint64
	item  int32
}

func (e entry) before(f entry) bool { return e.at < f.at || e.at == f.at && e.order < f.order }

// Len is the number of items waiting.
func (q *Queue[T]) Len() int { return len(q.heap) }

// Next is the time of the earliest item, or machine.Never.
func (q *Queue[T]) Next() time.Duration {
	if len(q.heap) == 0 {
		return machine.Never
	}
	return q.heap[0].at
}

// Add puts an item in the queue.
func (q *Queue[T]) Add(at time.Duration, item T) {
	q.added++
	e := entry{at: at, order: q.added, item: int32(len(q.items))}
	if last := len(q.vacant) - 1; last >= 0 {
		e.item, q.vacant = q.vacant[last], q.vacant[:last]
		q.items[e.item] = item
	} else {
		q.items = append(q.items, item)
	}
	i := len(q.heap)
	q.heap = append(q.heap, e)
	for ; i > 0 && e.before(q.heap[(i-1)/2]); i = (i - 1) / 2 {
		q.heap[i] = q.heap[(i-1)/2]
	}
	q.heap[i] = e
}

// Pop removes the earliest item. The queue must not be empty.
func (q *Queue[T]) Pop() (time.Duration, T) {
	first, n := q.heap[0], len(q.heap)-1
	last, i := q.heap[n], 0
	for child := 1; child < n; i, child = child, 2*child+1 {
		if child+1 < n && q.heap[child+1].before(q.heap[child]) {
			child++
		}
		if last.before(q.heap[child]) {
			break
		}
		q.heap[i] = q.heap[child]
	}
	q.heap[i] = last
	q.heap = q.heap[:n]

	var zero T
	item := q.items[first.item]
	q.items[first.item], q.vacant = zero, append(q.vacant, first.item)
	return first.at, item
}
