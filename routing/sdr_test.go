package routing_test

import (
	"sync"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/routing"
)

// sdr is equation 4.14 in a network that has stood still for all 50 samples.
func (p problem) sdr(of path) (sum float64) {
	for _, l := range of {
		c, v := float64(l.Capacity), float64(p.residual(l))
		sum += equation49(c, c-max(v, 1), offered(l.Capacity, c-max(v, 0.5/50)))
	}
	return sum
}

var loads sync.Map

// offered finds by bisection the load of which a link carries so much.
func offered(channels int, carried float64) float64 {
	key := [2]float64{float64(channels), carried}
	if load, ok := loads.Load(key); ok {
		return load.(float64)
	}
	low, high := carried, 1e9
	for range 100 {
		mid, blocking := (low+high)/2, 1.0
		for n := 1; n <= channels; n++ {
			blocking = mid * blocking / (float64(n) + mid*blocking)
		}
		if mid*(1-blocking) < carried {
			low = mid
		} else {
			high = mid
		}
	}
	loads.Store(key, low)
	return low
}

// The links from 1 to 2 are alike now, but one was busy until a while ago.
func TestSDRRemembersTheLoadForItsWindow(t *testing.T) {
	var db database
	db.connect(1, 2)
	db.connect(1, 2)
	for i := range db {
		db[i].Capacity, db[i].Free = 10, 10
	}
	const quiet, interval = 100 * time.Second, 2 * time.Second
	for _, step := range []time.Duration{time.Second / 3, time.Hour} {
		for after, remembers := range map[time.Duration]bool{interval: true, 5*interval - 1: true, 5 * interval: false} {
			view := db.view()
			planner := newPlanner(t, view, routing.Settings{
				Policy: "sdr", Holding: 10 * interval, Parameters: map[string]float64{"interval": 0.1, "samples": 5},
			})
			view.SetFree(view.Handle(db[0].ID), 2, nil)
			planner.Advance(quiet)
			view.Remove(db[2].ID) // a new graph must not wipe the history
			view.Set(db[2])
			view.Set(db[0])
			for now := quiet; now < quiet+after; now += step {
				planner.Advance(now)
			}
			planner.Advance(quiet + after)
			taken, r := 0, seeded(1)
			for range 50 {
				var route routing.Route
				planner.Route(&routing.Demand{From: 1}, 2, r, &route)
				taken += count(route.Links[0].ID == db[0].ID)
			}
			if (taken == 0) != remembers {
				t.Errorf("%v later, in steps of %v: took the link that was busy %d times of 50", after, step, taken)
			}
		}
	}
}
