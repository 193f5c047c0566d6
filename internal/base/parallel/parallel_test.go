package parallel

import (
	"context"
	"slices"
	"sync"
	"testing"
)

func TestEachDoesEveryJobOnceAndSoManyAtATime(t *testing.T) {
	const atOnce = 3
	var together sync.WaitGroup
	together.Add(atOnce)
	times, told := make([]int, 6), []int{}
	Each(t.Context(), len(times), atOnce, func(i int) {
		times[i]++
		if i < atOnce {
			together.Done()
			together.Wait()
		}
	}, func(done int) { told = append(told, done) })
	if !slices.Equal(times, []int{1, 1, 1, 1, 1, 1}) || !slices.Equal(told, []int{0, 1, 2, 3, 4, 5, 6}) {
		t.Errorf("did the jobs %v times, and told of %v", times, told)
	}
}

func TestEachStartsNothingOnceCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var done []int
	Each(ctx, 9, 1, func(i int) {
		done = append(done, i)
		if i == 2 {
			cancel()
		}
	}, nil)
	if !slices.Equal(done, []int{0, 1, 2}) {
		t.Errorf("did %v", done)
	}
}
