package metrics

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/model/result"
)

const (
	maxSteps  = 128
	firstStep = 10 * time.Millisecond
)

// series keeps a value for each step of time, in constant space: when it is full, its steps double in length.
type series[T any] struct {
	steps     []T
	doublings int
	// follow gives the value that a step starts with, and merge that of two steps together.
	follow func(previous T) T
	merge  func(first, second T) T
}

func (s *series[T]) length() time.Duration { return firstStep << s.doublings }

// at returns the value for a time since time 0.
func (s *series[T]) at(t time.Duration) *T {
	for t = max(t, 0); t/s.length() >= maxSteps; s.doublings++ {
		s.extend(len(s.steps) + len(s.steps)%2)
		for i := range len(s.steps) / 2 {
			s.steps[i] = s.merge(s.steps[2*i], s.steps[2*i+1])
		}
		s.steps = s.steps[:len(s.steps)/2]
	}
	i := int(t / s.length())
	s.extend(i + 1)
	return &s.steps[i]
}

func (s *series[T]) extend(n int) {
	for len(s.steps) < n {
		var next T
		if len(s.steps) > 0 && s.follow != nil {
			next = s.follow(s.steps[len(s.steps)-1])
		}
		s.steps = append(s.steps, next)
	}
}

func (s *series[T]) step(i int) result.Step {
	return result.Step{FromS: (time.Duration(i) * s.length()).Seconds(), ToS: (time.Duration(i+1) * s.length()).Seconds()}
}
