// Package faults breaks a network on schedule, and checks from outside the
// nodes that the control plane keeps its promises.
package faults

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/roadmlab/roadmlab/internal/host/deviation"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
)

// Schedule turns a scenario's faults, those it lists and then those it draws,
// into intervals. They are in the order of the faults, not of time.
func Schedule(sc *scenario.Scenario, p *plant.Plant) []Interval {
	var intervals []Interval
	for i, f := range slices.Concat(sc.Faults, Draw(sc)) {
		s := damage(sc, p, f)
		s.Fault = i
		s.From = f.At
		s.Until = machine.Never
		if f.For > 0 {
			s.Until = f.At + f.For
		}
		if f.Kind == scenario.KillWorker {
			s.Until = f.At + max(f.For, time.Second) // A killed worker's nodes always come back.
		}
		if f.Kind == scenario.Restart {
			s.Until = f.At
		}
		if f.Kind == scenario.Flap {
			intervals = append(intervals, flaps(sc, f, s)...)
		} else {
			intervals = append(intervals, s)
		}
	}
	return intervals
}

// flaps breaks an interval up into the first halves of its periods.
func flaps(sc *scenario.Scenario, f scenario.Fault, whole Interval) []Interval {
	end := whole.Until
	if sc.Duration > 0 {
		end = min(end, sc.Duration)
	}
	var intervals []Interval
	for s := whole; s.From < end; s.From += f.Every {
		s.Until = min(s.From+f.Every/2, whole.Until)
		intervals = append(intervals, s)
	}
	return intervals
}

// damage returns a fault's interval, without its times.
func damage(sc *scenario.Scenario, p *plant.Plant, f scenario.Fault) Interval {
	oneWay := ""
	if f.OneWay {
		oneWay = "one-way "
	}
	switch f.Kind {
	case scenario.Cut, scenario.Flap:
		return Interval{Text: oneWay + string(f.Kind) + " of " + f.Span.Text(p.Network), Cut: fibres(p, f.Span, f.OneWay)}
	case scenario.ControlCut:
		return Interval{Text: oneWay + "control cut of " + f.Span.Text(p.Network), Silenced: fibres(p, f.Span, f.OneWay)}
	case scenario.GroupCut:
		return Interval{Text: "cut of risk group " + f.Group, Cut: groupFibres(sc, p, f.Group)}
	case scenario.Disaster:
		return disaster(p, f)
	case scenario.PowerOff:
		return Interval{Text: "power loss at " + nodesText(p, f.Nodes), PoweredOff: f.Nodes}
	case scenario.DomainDown:
		return Interval{Text: "loss of domain " + p.Domains[f.Domain], PoweredOff: sc.NodesOf(f.Domain)}
	case scenario.KillWorker:
		domain := p.Nodes[f.Nodes[0]].Domain
		return Interval{Text: "loss of domain " + p.Domains[domain] + ", for want of a worker to kill", PoweredOff: sc.NodesOf(domain), KillsWorkerOf: &f.Nodes[0]}
	case scenario.Drain:
		return Interval{Text: "drain of " + f.Span.Text(p.Network), Drained: fibres(p, f.Span, false)}
	case scenario.DrainNode:
		return Interval{Text: "drain of " + nodesText(p, f.Nodes), Drained: around(p, f.Nodes)}
	case scenario.Crash:
		return Interval{Text: "controller crash at " + nodesText(p, f.Nodes), Crashed: f.Nodes}
	case scenario.Partition:
		return Interval{Text: oneWay + "partition of " + nodesText(p, f.Nodes), Silenced: boundary(p, f.Nodes, f.OneWay)}
	case scenario.Messages:
		return Interval{Text: impairmentText(p, f.Impairment), Impairment: &f.Impairment}
	case scenario.Drop, scenario.Hold, scenario.Duplicate, scenario.Restart:
		return Interval{Text: deviation.Text(p, f), Deviation: &f}
	}
	panic("unknown kind of fault " + f.Kind)
}

// fibres returns a span's fibres: both of each link, or just those that leave its first end.
func fibres(p *plant.Plant, s scenario.Span, oneWay bool) []plant.Fibre {
	var found []plant.Fibre
	for _, link := range s.Links(p.Network) {
		for _, f := range plant.FibresOf(link) {
			if !oneWay || p.From(f).Node == s.Ends[0] {
				found = append(found, f)
			}
		}
	}
	return found
}

func groupFibres(sc *scenario.Scenario, p *plant.Plant, name string) []plant.Fibre {
	var found []plant.Fibre
	group := slices.IndexFunc(sc.RiskGroups, func(g scenario.RiskGroup) bool { return g.Name == name })
	for _, s := range sc.RiskGroups[group].Spans {
		found = append(found, fibres(p, s, false)...)
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// around returns the fibres of some nodes' links, both ways.
func around(p *plant.Plant, nodes []int) []plant.Fibre {
	found := []plant.Fibre{}
	for _, node := range nodes {
		for _, f := range p.Fibres[node] {
			found = append(found, f, f.Reverse())
		}
	}
	return found
}

// boundary returns the fibres that leave a set of nodes and, unless oneWay, those that enter it.
func boundary(p *plant.Plant, nodes []int, oneWay bool) []plant.Fibre {
	var found []plant.Fibre
	for _, node := range nodes {
		for _, f := range p.Fibres[node] {
			if _, inside := slices.BinarySearch(nodes, p.To(f).Node); inside {
				continue
			}
			found = append(found, f)
			if !oneWay {
				found = append(found, f.Reverse())
			}
		}
	}
	return found
}

func nodesText(p *plant.Plant, nodes []int) string {
	const few = 3
	var labels []string
	for _, node := range nodes[:min(len(nodes), few)] {
		labels = append(labels, p.Label(node))
	}
	text := strings.Join(labels, ", ")
	if len(nodes) > few {
		text += fmt.Sprintf(" and %d more", len(nodes)-few)
	}
	return text
}

func impairmentText(p *plant.Plant, m scenario.Impairment) string {
	var parts []string
	for i, share := range []float64{m.Loss, m.Duplicate, m.Reorder} {
		if share > 0 {
			parts = append(parts, fmt.Sprintf("%.3g%% %s", 100*share, []string{"lost", "duplicated", "reordered"}[i]))
		}
	}
	if m.Delay > 0 || len(parts) == 0 {
		parts = append(parts, fmt.Sprint("delayed by ", m.Delay))
	}
	text := "impairment of messages (" + strings.Join(parts, ", ") + ")"
	if len(m.Nodes) > 0 {
		text += " at " + nodesText(p, m.Nodes)
	}
	return text
}
