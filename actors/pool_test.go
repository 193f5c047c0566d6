package actors

import (
	"sync"
	"testing"
)

func TestMailboxesThatNeverEmptyStarveNoOther(t *testing.T) {
	const actors = 1000
	p := newPool(actors)
	defer p.stop()
	var begun sync.WaitGroup
	begun.Add(actors)
	for range actors {
		p.Schedule(func() {
			begun.Done()
			begun.Wait()
		})
	}
	begun.Wait()
	if len(p.ready) != 0 {
		t.Errorf("%d mailboxes still wait", len(p.ready))
	}
}
