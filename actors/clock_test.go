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
		time.Sleep(time.Minute) // hiring
		worker := newClock(2)
		after := func(wall, want time.Duration) {
			t.Helper()
			worker.hear(orchestrator.read())
			time.Sleep(wall)
			orchestrator.hear(worker.read())
			if orchestrator.now() != want || worker.now() != want {
				t.Fatalf("the clocks show %v and %v, not %v", orchestrator.now(), worker.now(), want)
			}
		}
		after(time.Second, 0)
		orchestrator.allow(5 * time.Second)
		after(time.Second, 2*time.Second)
		after(time.Minute, 5*time.Second)
		if wait := worker.wallUntil(5*time.Second + 1); wait < time.Millisecond {
			t.Errorf("it would spin, %v at a time", wait)
		}
		orchestrator.allow(time.Minute)
		after(time.Second, 7*time.Second)
		worker.waitFor(6 * time.Second)
		after(0, 6*time.Second+maxLag)
	})
}

func TestAStampFollowsAllThatWereHeardOf(t *testing.T) {
	c := newClock(1)
	c.hear(reading{Stamp: time.Hour})
	if first, second := c.stamp(), c.stamp(); first <= time.Hour || second <= first {
		t.Errorf("stamps %v and %v", first, second)
	}
}
