// Package traffic turns a scenario into a stream of requests.
package traffic

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/scenario"
	"github.com/roadmlab/roadmlab/internal/stream"
)

// Request asks for a connection.
type Request struct {
	// Number identifies it in the run, and is its tunnel ID. Named connections come first, from 1.
	Number        uint32
	From, To      int
	Bidirectional bool
	At            time.Duration
	For           time.Duration // 0: until the end
	// Name is the ID of a named connection, and empty for Poisson traffic.
	Name   string
	Warmup bool
}

// longest keeps sums of drawn times far from overflow.
const longest = float64(math.MaxInt64 / 8)

// Requests yields the named connections and the Poisson traffic in order of arrival.
func Requests(sc *scenario.Scenario) iter.Seq[Request] {
	return func(yield func(Request) bool) {
		named := namedRequests(sc)
		for r := range poisson(sc) {
			for ; len(named) > 0 && named[0].At <= r.At; named = named[1:] {
				if !yield(named[0]) {
					return
				}
			}
			if !yield(r) {
				return
			}
		}
		for _, r := range named {
			if !yield(r) {
				return
			}
		}
	}
}

func namedRequests(sc *scenario.Scenario) []Request {
	var named []Request
	for i, c := range sc.Connections {
		named = append(named, Request{
			Number: uint32(i + 1), From: c.From, To: c.To, At: c.At, For: c.For, Name: c.ID,
			Bidirectional: c.Direction == scenario.Bidirectional,
		})
	}
	slices.SortStableFunc(named, func(a, b Request) int { return cmp.Compare(a.At, b.At) })
	return named
}

// poisson draws each request from a stream of its own, so that a change of load
// or of holding time scales the same requests rather than drawing others.
func poisson(sc *scenario.Scenario) iter.Seq[Request] {
	t, nodes := sc.Traffic, len(sc.Network.Nodes)
	return func(yield func(Request) bool) {
		var at time.Duration
		for i := 0; t.Erlangs > 0 && (t.Requests == 0 || i < t.Warmup+t.Requests); i++ {
			draw := stream.New(sc.Seed, stream.Request, uint64(i))
			at += time.Duration(min(draw.ExpFloat64()*float64(t.Holding)/t.Erlangs, longest))
			if sc.Duration > 0 && at > sc.Duration || float64(at) > longest {
				return
			}
			from := draw.IntN(nodes)
			if !yield(Request{
				Number:        uint32(len(sc.Connections) + 1 + i),
				From:          from,
				To:            (from + 1 + draw.IntN(nodes-1)) % nodes,
				At:            at,
				For:           time.Duration(min(max(draw.ExpFloat64()*float64(t.Holding), 1), longest)),
				Bidirectional: t.Direction == scenario.Bidirectional,
				Warmup:        i < t.Warmup,
			}) {
				return
			}
		}
	}
}

// Span estimates when the last request arrives.
func Span(sc *scenario.Scenario) time.Duration {
	var span time.Duration
	if t := sc.Traffic; t.Erlangs > 0 {
		span = time.Duration(min(float64(t.Warmup+t.Requests)*float64(t.Holding)/t.Erlangs, longest))
	}
	for _, c := range sc.Connections {
		span = max(span, c.At+c.For)
	}
	return span
}

// Name is how a request is called in reports: by its ID if it has one, or else by its number.
func Name(sc *scenario.Scenario, number uint32) string {
	if number >= 1 && int(number) <= len(sc.Connections) {
		return sc.Connections[number-1].ID
	}
	return fmt.Sprintf("request %d", number)
}
