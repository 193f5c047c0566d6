// Package traffic turns a scenario into a stream of requests.
package traffic

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// Request asks for a connection.
type Request struct {
	// Number identifies the request in the run, and is its tunnel ID. Named connections come first, from 1.
	Number        uint32
	From, To      int
	Bidirectional bool
	At            time.Duration
	For           time.Duration // 0 means until the end of the run
	// Name is the ID of a named connection, and empty for Poisson traffic.
	Name   string
	Warmup bool

	Service *scenario.Service
	// Class is the number of one of the scenario's classes, counting from 1, or 0 for none.
	Class int
}

// Requests yields the named connections and the traffic in order of arrival.
func Requests(sc *scenario.Scenario) iter.Seq[Request] {
	return func(yield func(Request) bool) {
		var r Request
		for source := NewSource(sc); source.Next(&r); {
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
			Bidirectional: c.Direction == scenario.Bidirectional, Service: &sc.Connections[i].Service,
		})
	}
	slices.SortStableFunc(named, func(a, b Request) int { return cmp.Compare(a.At, b.At) })
	return named
}

// Span estimates when the last request arrives.
func Span(sc *scenario.Scenario) time.Duration {
	var span time.Duration
	if t := sc.Traffic; t.Erlangs > 0 {
		span = bounded(float64(t.Warmup+t.Requests)*float64(t.Holding)/t.Erlangs) + t.Batch.Every
	}
	for _, c := range sc.Connections {
		span = max(span, c.At+c.For)
	}
	return span
}

// Name returns a request's name in reports: its ID if it has one, or else its number.
func Name(sc *scenario.Scenario, number uint32) string {
	if request, k := Owner(number); k > 0 {
		return MemberName(Name(sc, request), k)
	}
	if number >= 1 && int(number) <= len(sc.Connections) {
		return sc.Connections[number-1].ID
	}
	return fmt.Sprintf("request %d", number)
}

// Until returns the release time of a request that is served at the given time, or 0 if it is held to the end.
func (r *Request) Until(served time.Duration) time.Duration {
	if r.For == 0 {
		return 0
	}
	return served + r.For
}
