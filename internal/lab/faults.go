package lab

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/roadmlab/roadmlab/faults"
	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// fault is a fault that has begun.
type fault struct {
	scenario.Fault
	// interval is the fault's first interval. The kinds of fault that a user can end have only one.
	interval *faults.Interval
}

func (f *fault) over(now time.Duration) bool { return f.For > 0 && f.At+f.For <= now }

func (s *session) inject(stated scenario.Fault) *fault {
	f := &fault{stated, &s.InjectFault(stated)[0]}
	s.faults = append(s.faults, f)
	if len(s.faults) > s.keep {
		if i := slices.IndexFunc(s.faults, func(f *fault) bool { return f.over(s.Now()) }); i >= 0 {
			s.faults = slices.Delete(s.faults, i, i+1)
			s.forgotten++
		}
	}
	return f
}

// underWay lists the faults that match and are not over.
func (s *session) underWay(match func(*fault) bool) []*fault {
	return slices.DeleteFunc(slices.Clone(s.faults), func(f *fault) bool { return f.over(s.Now()) || !match(f) })
}

// begin injects a fault now, unless an equivalent one is under way.
func (s *session) begin(stated scenario.Fault, same func(*fault) bool, reply func(Change)) error {
	if already := s.underWay(func(f *fault) bool { return f.Kind == stated.Kind && same(f) }); len(already) > 0 {
		return refuse(http.StatusConflict, "the %s is under way already", already[0].interval.Text)
	}
	stated.At = s.Now()
	s.confirm(s.inject(stated).interval.Text, reply)
	return nil
}

// end repairs the faults that match. If there are none, it refuses with the message none.
func (s *session) end(match func(*fault) bool, none string, reply func(Change)) error {
	var texts []string
	for _, f := range s.underWay(match) {
		f.For = max(s.Now()-f.At, 1)
		s.Repair(f.interval)
		texts = append(texts, f.interval.Text)
	}
	if len(texts) == 0 {
		if active := s.active(); len(active) > 0 {
			none += "; what is under way: " + strings.Join(active, "; ")
		}
		return refuse(http.StatusConflict, "%s", none)
	}
	s.confirm("end of "+strings.Join(texts, " and "), reply)
	return nil
}

// confirm replies once a change has taken effect, so that the client's next request sees it.
func (s *session) confirm(text string, reply func(Change)) {
	at := s.Now()
	s.Then(func() { reply(Change{TimeS: at.Seconds(), Text: text, Faults: s.active()}) })
}

func (s *session) active() []string {
	texts := []string{}
	for _, interval := range s.Damage.Active() {
		texts = append(texts, interval.Text)
	}
	return texts
}

func (s *session) cut(ask Cut, reply func(Change)) error {
	span, fibres, err := s.findSpan(ask.Repair)
	if err != nil {
		return err
	}
	stated := scenario.Fault{Kind: scenario.Cut, Span: span, For: time.Duration(ask.For)}
	return s.begin(stated, func(f *fault) bool { return isSubset(fibres, f.interval.Cut) }, reply)
}

func (s *session) repair(ask Repair, reply func(Change)) error {
	span, fibres, err := s.findSpan(ask)
	if err != nil {
		return err
	}
	match := func(f *fault) bool { return f.Kind == scenario.Cut && isSubset(f.interval.Cut, fibres) }
	return s.end(match, fmt.Sprintf("there is no cut of just %s to repair", span.Text(s.sc.Network)), reply)
}

func isSubset(part, whole []plant.Fibre) bool {
	return !slices.ContainsFunc(part, func(f plant.Fibre) bool { return !slices.Contains(whole, f) })
}

func (s *session) findSpan(ask Repair) (span scenario.Span, fibres []plant.Fibre, err error) {
	span.Ends, err = s.findEnds(ask.A, ask.B)
	if err != nil {
		return span, nil, err
	}
	a, b := input.Quote(s.label(span.Ends[0])), input.Quote(s.label(span.Ends[1]))
	switch parallel := len(span.Links(s.sc.Network)); {
	case parallel == 0:
		var peers []string
		for _, f := range s.Plant.Fibres[span.Ends[0]] {
			peers = append(peers, s.label(s.Plant.To(f).Node))
		}
		return span, nil, refuse(http.StatusNotFound, "no link joins %s and %s; the links of the first lead to %q", a, b, peers)
	case ask.Link < 0 || ask.Link > parallel:
		return span, nil, refuse(http.StatusNotFound,
			"there is no link %d between %s and %s; give a number from 1 to %d, or none for them all", ask.Link, a, b, parallel)
	}
	span.Link = ask.Link
	for _, link := range span.Links(s.sc.Network) {
		both := plant.FibresOf(link)
		fibres = append(fibres, both[:]...)
	}
	return span, fibres, nil
}

func (s *session) crash(ask Crash, reply func(Change)) error {
	node, err := s.findNode(ask.Node)
	if err != nil {
		return err
	}
	stated := scenario.Fault{Kind: scenario.Crash, Nodes: []int{node}, For: time.Duration(ask.For)}
	if ask.Power {
		stated.Kind = scenario.PowerOff
	}
	return s.begin(stated, func(f *fault) bool { return slices.Contains(f.Nodes, node) }, reply)
}

func (s *session) restart(ask Restart, reply func(Change)) error {
	node, err := s.findNode(ask.Node)
	if err != nil {
		return err
	}
	none := s.label(node) + " is down as part of a larger fault, which a restart does not end"
	if s.Damage.Running(node) {
		none = s.label(node) + ` is running, so crash it first, or crash it with a "for"`
	}
	return s.end(func(f *fault) bool {
		return (f.Kind == scenario.Crash || f.Kind == scenario.PowerOff) && slices.Equal(f.Nodes, []int{node})
	}, none, reply)
}
