package lab

import "sync"

// feed keeps the latest items for any number of readers, each at its own pace.
// The writer never waits: a reader that falls too far behind misses some.
type feed[T any] struct {
	mu    sync.Mutex
	ring  []T
	size  int
	count uint64        // the number of items published, which is the position of the next
	grown chan struct{} // closed at the next item; nil if nobody is waiting
}

func (f *feed[T]) publish(item T) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if len(f.ring) < f.size {
		f.ring = append(f.ring, item)
	} else {
		f.ring[f.count%uint64(f.size)] = item
	}
	f.count++
	if f.grown != nil {
		close(f.grown)
		f.grown = nil
	}
}

// end is the position of the next item.
func (f *feed[T]) end() uint64 {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.count
}

// read returns the items that are still kept from a position on, the position of the first of them, and a channel that
// is closed when there are more.
func (f *feed[T]) read(from uint64) (items []T, first uint64, more <-chan struct{}) {
	f.mu.Lock()
	defer f.mu.Unlock()
	first = min(max(from, f.count-uint64(len(f.ring))), f.count)
	items = make([]T, f.count-first)
	for i := range items {
		items[i] = f.ring[(first+uint64(i))%uint64(f.size)]
	}
	if f.grown == nil {
		f.grown = make(chan struct{})
	}
	return items, first, f.grown
}
