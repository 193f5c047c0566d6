package actors

import (
	"sync"
	"testing"
)

func TestMailboxesThatNeverEmptyStarveNoOther(t *testing.T) {
	const actors = 1000
	d := newDispatcher(actors)
	defer d.stop()
	var begun sync.WaitGroup
	begun.Add(actors)
	for range actors {
		d.Schedule(func() {
			begun.Done()
			begun.Wait()
		})
	}
	begun.Wait()
	if len(d.ready) != 0 {
		t.Errorf("%d mailboxes still wait", len(d.ready))
	}
}
