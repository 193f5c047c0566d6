package lab

import (
	"bytes"
	"context"
	"fmt"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus/testutil/promlint"

	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/wire/pcap"
)

func TestAFeedGivesWhatItStillHas(t *testing.T) {
	t.Parallel()
	const size = 4
	f := feed[uint64]{size: size}
	for count := range uint64(3 * size) {
		var more <-chan struct{}
		for from := range count + 1 {
			var got, want []uint64
			var first uint64
			for i := from; i < count; i++ {
				if count-i <= size {
					want = append(want, i)
				}
			}
			got, first, more = f.read(from)
			if !slices.Equal(got, want) || first != count-uint64(len(want)) {
				t.Fatalf("from %d of %d: %v at %d", from, count, got, first)
			}
		}
		f.publish(count)
		<-more
	}
}

func brief(events []Event) string {
	var kinds []string
	for _, e := range events {
		kinds = append(kinds, strings.TrimSpace(e.Connection+" "+e.Kind))
	}
	return strings.Join(kinds, ", ")
}

func TestEventsAreSelectedAndResumed(t *testing.T) {
	t.Parallel()
	r := tiny(t)
	post[Connection](r, "connect", Connect{From: "A", To: "B"})
	post[Connection](r, "release", Release{"c2"})
	for q, want := range map[EventQuery]string{
		{Last: 100}:                 "c1 requested, c1 established, c2 requested, c2 established, c2 released",
		{Last: 2}:                   "c2 established, c2 released",
		{Last: 0}:                   "",
		{Last: 1, Connection: "c1"}: "c1 established",
	} {
		if got := brief(r.recent(q)); got != want {
			t.Errorf("%+v: %s", q, got)
		}
	}
	var ladder []string
	for _, e := range r.recent(EventQuery{Last: 100, Messages: true, Connection: "c2"}) {
		if e.Kind == "message" {
			ladder = append(ladder, e.Node+" "+e.To+" "+strings.Fields(e.Text)[0])
		}
	}
	if want := []string{"west/A west/B Path", "west/B west/A Resv", "west/A west/B PathTear"}; !slices.Equal(ladder, want) {
		t.Errorf("%q", ladder)
	}
	_, text := r.raw("GET", "/v1/events", "", "Last-Event-ID", "2")
	if ids := regexp.MustCompile(`(?m)^id: .*`).FindAllString(text, -1); !slices.Equal(ids, []string{"id: 3", "id: 4"}) {
		t.Error(text)
	}
}

func TestStreamsMissNothingUntilTheLabIsDown(t *testing.T) {
	t.Parallel()
	r := newRig(t, runner.Live, append(quiet, "connections=null")...)
	r.options.Capture = &r.pcap
	r.start().settle()
	var (
		streams sync.WaitGroup
		events  []Event
		frames  [][]byte
	)
	capturing, following := make(chan struct{}), make(chan struct{}, 100)
	streams.Go(func() {
		if err := r.Capture(t.Context(), func() { close(capturing) }, func(f pcap.Frame) error {
			frames = append(frames, f.Datagram)
			return nil
		}); err != nil {
			t.Error(err)
		}
	})
	streams.Go(func() {
		if err := r.Events(t.Context(), EventQuery{Follow: true, Last: 100}, func(e Event) error {
			events = append(events, e)
			following <- struct{}{}
			return nil
		}); err != nil {
			t.Error(err)
		}
	})
	<-capturing
	before := get[result.Result](r, "counters").Overhead.Messages
	post[Connection](r, "connect", Connect{From: "A", To: "Z"})
	<-following
	after := r.finish().Overhead.Messages
	streams.Wait()

	if got := brief(events); got != "c1 requested, c1 established, end, c1 released" {
		t.Error(got)
	}
	var all [][]byte
	for frame, err := range pcap.Read(&r.pcap) {
		must(t, err)
		all = append(all, frame.Datagram)
	}
	if int64(len(frames)) < after-before || !slices.EqualFunc(frames, all[len(all)-len(frames):], bytes.Equal) {
		t.Errorf("the %d frames are not the last %d or more of the lab's own capture", len(frames), after-before)
	}
}

// stuck is a client that takes in nothing until it is told to.
type stuck struct {
	*httptest.ResponseRecorder
	writing chan struct{}
	resume  context.Context
}

func (s stuck) Write(data []byte) (int, error) {
	select {
	case s.writing <- struct{}{}:
	case <-s.resume.Done():
	}
	<-s.resume.Done()
	return s.ResponseRecorder.Write(data)
}

func TestAStuckClientStallsNothingAndIsToldWhatItMissed(t *testing.T) {
	t.Parallel()
	r := newRig(t, runner.Virtual, quiet...)
	r.session.events.size, r.session.packets.size = 5, 5
	r.start()
	resume, goOn := context.WithCancel(t.Context())
	var served sync.WaitGroup
	clients := map[string]stuck{}
	for _, path := range []string{"/v1/events?follow=true", "/v1/capture", "/v1/network", "/v1/scenario", "/metrics"} {
		client := stuck{httptest.NewRecorder(), make(chan struct{}), resume}
		served.Go(func() { r.handler().ServeHTTP(client, httptest.NewRequest("GET", path, nil)) })
		clients[path] = client
		<-client.writing
	}
	for range 4 {
		post[Connection](r, "connect", Connect{From: "X", To: "Y"})
	}
	r.finish()
	goOn()
	served.Wait()
	if text := clients["/v1/events?follow=true"].Body.String(); !strings.Contains(text, `"kind":"missed"`) {
		t.Errorf("events: %s", text)
	}
	if pcap := clients["/v1/capture"]; pcap.Header().Get(missedTrailer) == "" || pcap.Body.Len() != 24 {
		t.Errorf("the capture has %d bytes, and %v", pcap.Body.Len(), pcap.Header())
	}
}

// deadlines counts the deadlines that it is given, and its flushes.
type deadlines struct {
	*httptest.ResponseRecorder
	set, flushes int
}

func (d *deadlines) SetWriteDeadline(time.Time) error {
	d.set++
	return nil
}

func (d *deadlines) Flush() { d.flushes++ }

// A stream may have been quiet for longer than the deadline of its last write.
func TestEvenAStreamWithNothingToSayRenewsItsDeadlineToEnd(t *testing.T) {
	t.Parallel()
	r := newRig(t, runner.Live)
	r.Close()
	<-r.closed.Done()
	client := &deadlines{ResponseRecorder: httptest.NewRecorder()}
	stream(r.Lab, deadlineWriter{client}, httptest.NewRequest("GET", "/", nil), &r.session.packets, 0, func([]packet, uint64, uint64) bool { return true })
	if client.set != 1 || client.flushes != 1 {
		t.Errorf("%d deadlines for %d flushes", client.set, client.flushes)
	}
}

func TestACaptureThatFallsBehindIsAnError(t *testing.T) {
	t.Parallel()
	r := newRig(t, runner.Virtual, quiet...)
	r.session.packets.size = 1
	if err := r.start().Capture(t.Context(), func() {}, func(pcap.Frame) error { return nil }); err == nil || !strings.Contains(err.Error(), "fell behind") {
		t.Error(err)
	}
}

func TestMetricsCountWhatWasDone(t *testing.T) {
	t.Parallel()
	r := tiny(t, "capacity.channels=1", "control.rsvp.retransmit_after=10s")
	post[Connection](r, "connect", Connect{From: "A", To: "B"})
	post[Change](r, "cut", Repair{A: "B", B: "X"})
	r.settle()
	post[Connection](r, "connect", Connect{From: "X", To: "Y"})
	post[Change](r, "crash", Crash{Restart: Restart{"A"}, Power: true})
	paths := get[result.Result](r, "counters").Overhead.ByType["rsvp.path"]
	_, text := r.raw("GET", "/metrics", "")
	for _, want := range []string{
		`requests_total{outcome="accepted"} 2`, `requests_total{outcome="blocked"} 1`, `blocked_total{cause="no_route"} 1`,
		`blocked_total{cause="timeout"} 0`, `connections{state="up"} 1`, `connections{state="lost"} 1`, `connections{state="pending"} 0`,
		`outages_total{outcome="restored"} 1`, `outages_total{outcome="lost"} 0`, `faults_total 2`, `faults_active 2`, `workers{state="alive"} 0`,
		fmt.Sprint(`messages_total{type="rsvp.path"} `, paths.Messages), fmt.Sprint(`message_bytes_total{type="rsvp.path"} `, paths.Bytes),
	} {
		if !strings.Contains(text, "\nroadmlab_"+want+"\n") {
			t.Errorf("no %s in:\n%s", want, text)
		}
	}
	if problems, err := promlint.New(strings.NewReader(text)).Lint(); err != nil || len(problems) > 0 {
		t.Error(problems, err)
	}
	post[Change](r, "restart", Restart{"A"}) // or the end would have to wait until B gives up on it
}
