package lab

import (
	"net/http"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// findDrain returns the fault that would drain a node or some links, and a predicate that matches any fault that
// drains exactly those.
func (s *session) findDrain(ask Undrain) (stated scenario.Fault, same func(*fault) bool, err error) {
	if ask.B != "" {
		var fibres []plant.Fibre
		stated.Kind = scenario.Drain
		stated.Span, fibres, err = s.findSpan(Repair(ask))
		return stated, func(f *fault) bool {
			return f.Kind == scenario.Drain && isSubset(f.interval.Drained, fibres) && isSubset(fibres, f.interval.Drained)
		}, err
	}
	node, err := s.findNode(ask.A)
	if err == nil && ask.Link != 0 {
		err = refuse(http.StatusBadRequest, "a link has two ends; name the other, or leave the link out to drain the node")
	}
	stated.Kind, stated.Nodes = scenario.DrainNode, []int{node}
	return stated, func(f *fault) bool { return f.Kind == scenario.DrainNode && slices.Equal(f.Nodes, stated.Nodes) }, err
}

func (s *session) drain(ask Drain, reply func(Change)) error {
	stated, same, err := s.findDrain(ask.Undrain)
	if err != nil {
		return err
	}
	stated.For = time.Duration(ask.For)
	return s.begin(stated, same, reply)
}

func (s *session) undrain(ask Undrain, reply func(Change)) error {
	_, same, err := s.findDrain(ask)
	if err != nil {
		return err
	}
	return s.end(same, "there is no drain of just that to end", reply)
}

func (s *session) reroute(ask Reroute, reply func(Rerouted)) error {
	c, err := s.findConnection(ask.ID)
	if err != nil {
		return err
	}
	if state := s.describe(c.request()).State; state != result.Up {
		return refuse(http.StatusConflict, "%s is %s, and only a connection that is up can be moved", input.Quote(c.ID), state)
	}
	waiting := true
	answer := func(moved bool) {
		if waiting {
			waiting = false
			reply(Rerouted{moved, s.describe(c.request())})
		}
	}
	c.rerouted = append(c.rerouted, answer)
	// A head end that is busy or down never answers, so the request has a time-out.
	s.At(s.Now()+2*s.sc.Control.SetupTimeout, func() { answer(false) })
	s.move(c)
	return nil
}

func (s *session) move(c *connection) {
	if c.number != 0 && !c.over {
		c.RerouteAt = append(c.RerouteAt, rounded(s.Now()))
		s.Reroute(c.request())
	}
}

func (c *connection) followMove(e event.Event) {
	if e.Motive == result.ByOperator {
		for _, answer := range c.rerouted {
			answer(e.Kind == event.Rerouted)
		}
		c.rerouted = nil
	}
}
