package machine

import (
	"cmp"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/rs/zerolog"
	"pgregory.net/rapid"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
)

func init() { _ = flag.Set("rapid.seed", "1") } // the command line may still choose another

const self ipv4.Addr = 0xC0000201

func newEnv() *Env { return NewEnv(self, 0, rand.New(rand.NewPCG(1, 2)), zerolog.Nop()) }

type firing struct {
	timer int
	at    time.Duration
}

// timerList is the model of an Env's timers: a list in the order in which they will fire.
type timerList []firing

func (a timerList) without(timer int) timerList {
	return slices.DeleteFunc(a, func(f firing) bool { return f.timer == timer })
}

func (a timerList) has(timer int) bool {
	return slices.ContainsFunc(a, func(f firing) bool { return f.timer == timer })
}

func (a timerList) with(f firing) timerList {
	a = append(a.without(f.timer), f)
	slices.SortStableFunc(a, func(x, y firing) int { return cmp.Compare(x.at, y.at) })
	return a
}

func TestTimersAgainstSortedList(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var (
			env                = newEnv()
			timers             [8]*Timer
			now                time.Duration
			waiting, got, want timerList
		)
		for i := range timers {
			timers[i] = env.NewTimer(func() { got = append(got, firing{i, env.Now()}) })
		}
		for range 100 {
			i, d := rapid.IntRange(0, len(timers)-1).Draw(t, "timer"), time.Duration(rapid.IntRange(-1, 6).Draw(t, "delay"))
			switch rapid.SampledFrom([]string{"start", "start if idle", "stop", "advance"}).Draw(t, "step") {
			case "start":
				timers[i].Start(d)
				waiting = waiting.with(firing{i, now + max(d, 0)})
			case "start if idle":
				timers[i].StartIfIdle(d)
				if !waiting.has(i) {
					waiting = waiting.with(firing{i, now + max(d, 0)})
				}
			case "stop":
				timers[i].Stop()
				waiting = waiting.without(i)
			case "advance":
				env.Advance(now + d)
				for now += max(d, 0); len(waiting) > 0 && waiting[0].at <= now; waiting = waiting[1:] {
					want = append(want, waiting[0])
				}
			}
			next := append(waiting, firing{at: Never})[0].at
			if !slices.Equal(got, want) || env.Now() != now || env.NextTimer() != next || timers[i].Running() != waiting.has(i) {
				t.Fatalf("at %v fired %v, next %v; want at %v fired %v, then %v", env.Now(), got, env.NextTimer(), now, want, waiting)
			}
		}
	})
}

func TestTimersSetByTimers(t *testing.T) {
	env := newEnv()
	var log []string
	note := func(name string) func() { return func() { log = append(log, fmt.Sprint(name, " ", env.Now())) } }
	cancelled := env.After(3*time.Second, note("cancelled"))
	var tick *Timer
	tick = env.After(2*time.Second, func() {
		env.After(0, note("gathered"))
		note("tick")()
		cancelled.Stop()
		tick.Start(2 * time.Second)
	})
	env.Advance(5 * time.Second)
	if want := []string{"tick 2s", "gathered 2s", "tick 4s", "gathered 4s"}; !slices.Equal(log, want) {
		t.Errorf("got %q, want %q", log, want)
	}
}

func TestNilTimerIsStopped(t *testing.T) {
	var timer *Timer
	timer.Stop()
	if timer.Running() {
		t.Error("running")
	}
}

func TestSend(t *testing.T) {
	env, payload := newEnv(), []byte("hello")
	env.After(time.Second, func() { env.Send(3, self+1, ipv4.RSVP, 9, payload) })
	env.Advance(time.Minute)
	clear(payload)
	sent := env.Sent()
	if len(sent) != 1 || sent[0].At != time.Second || sent[0].Port != 3 || sent[0].Dst != self+1 || len(env.Sent()) != 0 {
		t.Fatalf("sent %v", sent)
	}
	header, got, err := ipv4.Parse(sent[0].Datagram)
	if want := (ipv4.Header{Src: self, Dst: self + 1, Protocol: ipv4.RSVP, TTL: 9}); err != nil || header != want || string(got) != "hello" {
		t.Errorf("sent %v %q, %v", header, got, err)
	}
}

func TestJitterFillsItsRange(t *testing.T) {
	env := newEnv()
	low, high := Never, time.Duration(0)
	for range 1000 {
		d := env.Jitter(30*time.Second, 0.5, 1.5)
		low, high = min(low, d), max(high, d)
	}
	if low.Truncate(time.Second) != 15*time.Second || high.Truncate(time.Second) != 44*time.Second {
		t.Errorf("drew from %v to %v, want 15s to 45s", low, high)
	}
}
