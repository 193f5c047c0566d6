package actors

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestClocksStandAtTheLimitAndGoOnWithoutAJump(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(time.Hour)
		orchestrator := newClock(2)
		// The worker starts later than the orchestrator.
		time.Sleep(time.Minute)
		worker := newClock(2)
		after := func(wall, want time.Duration) {
			t.Helper()
			worker.synchronise(orchestrator.read())
			time.Sleep(wall)
			orchestrator.synchronise(worker.read())
			if orchestrator.now() != want || worker.now() != want {
				t.Fatalf("the clocks show %v and %v, not %v", orchestrator.now(), worker.now(), want)
			}
		}
		after(time.Second, 0)
		orchestrator.raiseLimit(5 * time.Second)
		after(time.Second, 2*time.Second)
		after(time.Minute, 5*time.Second)
		if wait := worker.wallUntil(5*time.Second + 1); wait < time.Millisecond {
			t.Errorf("it would spin, %v at a time", wait)
		}
		orchestrator.raiseLimit(time.Minute)
		after(time.Second, 7*time.Second)
		worker.holdBackFor(6 * time.Second)
		after(0, 6*time.Second+maxLag)
	})
}

func TestAStampFollowsAllThatWereHeardOf(t *testing.T) {
	c := newClock(1)
	c.synchronise(clockReading{Stamp: time.Hour})
	if first, second := c.stamp(), c.stamp(); first <= time.Hour || second <= first {
		t.Errorf("stamps %v and %v", first, second)
	}
}
