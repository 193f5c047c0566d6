package runner

import (
	"bytes"
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/host/deviation"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/wire"
)

// watched plays the ring on the virtual engine, and returns its events too.
func watched(t *testing.T, set ...string) (r *result.Result, events []event.Event) {
	t.Helper()
	r, err := Run(t.Context(), parse(t, set...), Options{Engine: Virtual, Watch: func(e event.Event) { events = append(events, e) }})
	if err != nil {
		t.Fatal(err)
	}
	return r, events
}

// sendingTimes returns when a node sent packets of a type.
func sendingTimes(events []event.Event, node int, kind string) (times []time.Duration) {
	for _, e := range events {
		if e.Kind == event.Sent && e.Node == node && wire.Classify(e.Datagram).String() == kind {
			times = append(times, e.At)
		}
	}
	return times
}

func TestAPacketIsDroppedHeldOrDuplicated(t *testing.T) {
	const path = "{from: A, to: B, type: rsvp.path}"
	_, events := watched(t)
	ack := sendingTimes(events, 1, "rsvp.ack")[0]
	for fault, want := range map[string][]time.Duration{
		"at: 0, drop: " + path:                                    nil,
		"at: 0, delay: 30ms, hold: " + path:                       {ack + 30*time.Millisecond},
		"at: 0, delay: 30ms, duplicate: " + path:                  {ack, ack + 30*time.Millisecond},
		"at: 0, delay: 1m, duplicate: " + path:                    {ack, ack + time.Minute},
		"at: 1ms, drop: " + path:                                  {ack},
		"at: 0, drop: {from: A, to: B, type: rsvp.path, nth: 2}":  {ack},
		"at: 0, drop: {from: A, to: D, type: rsvp.path}":          {ack},
		"at: 0, drop: {from: A, to: B, type: rsvp.ack, nth: 999}": {ack},
	} {
		for _, duration := range []string{"duration=500ms", "duration=null"} {
			r, events := watched(t, duration, "control.rsvp.retransmission=false", "faults=[{"+fault+"}]")
			got := sendingTimes(events, 1, "rsvp.ack")
			// B acknowledges each copy of the Path, and later whatever ends the connection.
			got = slices.DeleteFunc(got, func(at time.Duration) bool { return at > 100*time.Millisecond && at != ack+time.Minute })
			if !slices.Equal(got, want) {
				t.Errorf("%s, %s: acknowledged at %v, want %v", fault, duration, got, want)
			}
			warned := slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, "never took place") })
			if struck := !slices.Equal(want, []time.Duration{ack}); warned == struck {
				t.Errorf("%s, %s: the warnings are %q", fault, duration, r.Warnings)
			}
		}
	}
}

func TestAHeldSegmentHoldsUpItsStream(t *testing.T) {
	const delay = 300 * time.Millisecond
	set := []string{"routing.interdomain=E2E", "connections=[{from: C, to: Y}]"}
	_, plain := watched(t, set...)
	// The request follows the Keepalive at once, and must not overtake it.
	_, held := watched(t, append(set, "faults=[{at: 0, hold: {from: C, to: X, type: pcep.keepalive}, delay: 300ms}]")...)
	late := sendingTimes(held, 4, "pcep.pcrep")[0] - sendingTimes(plain, 4, "pcep.pcrep")[0]
	if (late - delay).Abs() > time.Millisecond {
		t.Errorf("the reply is %v late", late)
	}
}

func TestARestartFallsBetweenTwoStepsOfOneInstant(t *testing.T) {
	// B takes in the Path in one step, and acknowledges it in the next.
	_, events := watched(t)
	at := sendingTimes(events, 1, "rsvp.ack")[0]
	for steps, acknowledged := range map[string]bool{"0": false, "1": false, "2": true} {
		r, events := watched(t, "faults=[{at: "+at.String()+", restart: B, steps: "+steps+"}]")
		if got := slices.Contains(sendingTimes(events, 1, "rsvp.ack"), at); got != acknowledged || r.FaultsInjected != 1 || r.Faults[0].AtS != at.Seconds() {
			t.Errorf("after %s steps: acknowledged %t, with the faults %+v", steps, got, r.Faults)
		}
	}
}

func TestTracingChangesNoPacket(t *testing.T) {
	sc := parse(t, "traffic={erlangs: 4, holding: 300ms}", "faults=[{at: 1s, cut: [A, B]}, {at: 1200ms, crash: C, for: 100ms}]")
	var plain, traced bytes.Buffer
	for _, opt := range []Options{{Engine: Virtual, Capture: &plain}, {Engine: Virtual, Capture: &traced, Trace: deviation.NewTrace(sc)}} {
		if _, err := Run(t.Context(), sc, opt); err != nil {
			t.Fatal(err)
		}
	}
	if !bytes.Equal(plain.Bytes(), traced.Bytes()) {
		t.Error("the captures differ")
	}
}

func TestADeviationInALabStrikesToo(t *testing.T) {
	sc := parse(t, "faults=[{at: 1s, restart: B}]")
	ctx, end := context.WithCancel(t.Context())
	defer end()
	r, err := Serve(ctx, sc, Options{Engine: Virtual}, func(c *Controls) {
		c.At(time.Second, func() { c.InjectFault(sc.Faults[0]) })
		c.At(2*time.Second, end)
	}, nil)
	if err != nil || len(r.Faults) != 1 || r.Faults[0].AtS != 1 {
		t.Errorf("got %+v, %v", r.Faults, err)
	}
}

func TestTheLiveEngineRefusesDeviations(t *testing.T) {
	sc := parse(t, "faults=[{at: 1s, restart: B}]")
	_, runErr := Run(t.Context(), sc, Options{Engine: Live})
	_, serveErr := Serve(t.Context(), sc, Options{Engine: Live}, nil, nil)
	for _, err := range []error{runErr, serveErr} {
		if err == nil || !strings.Contains(err.Error(), "--engine virtual") || !strings.Contains(err.Error(), string(scenario.Restart)) {
			t.Errorf("got %v", err)
		}
	}
}
