package oracle

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
)

const preamble = `\ The fewest of %d requests that must be blocked. Everything is numbered from 0.
\ b<r>      request r is blocked
\ x<r>_<f>  request r is routed over fibre f: 2l from the first node of link l, and 2l+1 back
\ s<f>_<k>  the channels that are spare on fibre f at its peak k
`

// LP returns the integer program of equations 4.16 to 4.19 in the CPLEX LP format. The
// paper has a variable for each path. A flow on each fibre has the same optimum, and
// needs no list of paths.
func (w *Window) LP() []byte {
	m := &model{Window: w}
	fmt.Fprintf(m, preamble+"Minimize\n blocked:", len(w.Requests))
	for r := range w.Requests {
		m.term("+ b%d", r)
	}
	m.line("\nSubject To")
	for r := range w.Requests {
		for node := range w.plant.Nodes {
			m.conserveFlow(r, node)
		}
	}
	symmetric := !slices.ContainsFunc(w.Requests, func(r traffic.Request) bool { return !r.Bidirectional })
	events := w.events()
	for link := range w.plant.Links {
		f := plant.FibresOf(link)
		m.limit(f[0], events)
		if !symmetric || !slices.Equal(w.releases(f[0]), w.releases(f[1])) {
			m.limit(f[1], events)
		}
	}
	m.line("\nBinary\n")
	for r := range w.Requests {
		m.term("b%d", r)
		for f := range plant.Fibre(2 * len(w.plant.Links)) {
			m.flow("", r, f)
		}
	}
	m.line("\nEnd\n")
	return m.Bytes()
}

type model struct {
	*Window
	bytes.Buffer
	// terms counts the terms on the current line.
	terms int
}

func (m *model) line(format string, args ...any) {
	fmt.Fprintf(m, format, args...)
	m.terms = 0
}

// term keeps lines short, as some solvers need.
func (m *model) term(format string, args ...any) {
	if m.terms == 8 {
		m.line("\n  ")
	}
	fmt.Fprintf(m, " "+format, args...)
	m.terms++
}

// flow adds a request's variable for a fibre. It has none for one that leads into its source or out of its target.
func (m *model) flow(sign string, r int, f plant.Fibre) {
	if request := &m.Requests[r]; m.plant.To(f).Node != request.From && m.plant.From(f).Node != request.To {
		m.term("%sx%d_%d", sign, r, f)
	}
}

// conserveFlow says that a request leaves its source unless it is blocked, and leaves any other node that it enters.
func (m *model) conserveFlow(r, node int) {
	request := &m.Requests[r]
	if node == request.To || node != request.From && len(m.plant.Fibres[node]) == 0 {
		return
	}
	m.line("\n route%d_%d:", r, node)
	for _, f := range m.plant.Fibres[node] {
		m.flow("+ ", r, f)
		m.flow("- ", r, f.Reverse())
	}
	if node == request.From {
		m.term("+ b%d = 1", r)
	} else {
		m.term("= 0")
	}
}

// event is the arrival or the departure of one of the window's requests.
type event struct {
	at      time.Duration
	request int
	// takes is the change in channels used: 1 for an arrival, and -1 for a departure.
	takes int
}

// events lists the arrivals and departures in order of time. As on the engines, a departure comes before an arrival at the same moment.
func (w *Window) events() (events []event) {
	for r := range w.Requests {
		events = append(events, event{w.Requests[r].At, r, 1}, event{end(&w.Requests[r]), r, -1})
	}
	slices.SortStableFunc(events, func(a, b event) int { return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(a.takes, b.takes)) })
	return events
}

// releases returns, in order, when each of the warm-up's connections leaves a fibre.
func (w *Window) releases(f plant.Fibre) (times []time.Duration) {
	for _, c := range w.active {
		if slices.Contains(c.fibres, f) {
			times = append(times, c.end)
		}
	}
	return times
}

// limit is equation 4.17 for one fibre. Only the peaks matter: the arrivals that a
// departure follows. What is spare at each is what was at the last, less the change since.
func (m *model) limit(f plant.Fibre, events []event) {
	releases := m.releases(f)
	gained, peak, since := m.plant.Links[f.Link()].Channels-len(releases), 0, 0
	for i, e := range events {
		if e.takes < 0 {
			continue
		}
		for ; len(releases) > 0 && releases[0] <= e.at; releases = releases[1:] {
			gained++
		}
		// There is a next event: this request's departure, if no other.
		if next := events[i+1]; next.takes > 0 && (len(releases) == 0 || releases[0] > next.at) {
			continue
		}
		m.line("\n room%d_%d: s%[1]d_%[2]d", f, peak)
		if peak > 0 {
			m.term("- s%d_%d", f, peak-1)
		}
		for _, e := range events[since : i+1] {
			m.take(e, f)
		}
		m.term("= %d", gained)
		gained, peak, since = 0, peak+1, i+1
	}
}

func (m *model) take(e event, f plant.Fibre) {
	sign := "+ "
	if e.takes < 0 {
		sign = "- "
	}
	m.flow(sign, e.request, f)
	if m.Requests[e.request].Bidirectional {
		m.flow(sign, e.request, f.Reverse())
	}
}
