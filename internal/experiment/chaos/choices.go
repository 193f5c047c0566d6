package chaos

import (
	"cmp"
	"iter"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/host/deviation"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

const (
	// burstGap is the silence that ends a burst: a series of steps, such as those of one set-up.
	burstGap = 50 * time.Millisecond
	// margin separates a late arrival from the step that it is aimed at.
	margin = time.Microsecond
)

// variant is a node of the search tree: the scenario with some deviations.
//
// A child differs from its parent by one choice, which takes effect after all of the parent's. The two
// runs are the same up to there, so the parent's trace lists the choices, and each set of deviations is
// reached by one path. A duplicate takes effect when it arrives. A hold is two choices: the packet is
// dropped, and later it arrives after all. Both can therefore arrive amid what later deviations provoke.
type variant struct {
	deviations []scenario.Fault
	// withheld are the indices of the deviations whose packet a later choice may let arrive.
	withheld []int
	// changed is the index of the deviation that the last choice made, and arrives says that it chose an arrival.
	changed int
	arrives bool
	// leaf marks a variant that is run, but gets no further deviation.
	leaf bool
}

// with returns a variant that has one more deviation.
func (v variant) with(f scenario.Fault) variant {
	return variant{deviations: append(slices.Clip(v.deviations), f), withheld: v.withheld, changed: len(v.deviations)}
}

// choices lists the ways to go on from a variant, given its trace.
type choices struct {
	variant
	sc    *scenario.Scenario // without the variant's deviations
	trace *deviation.Trace
	// since is where the last choice took effect.
	since deviation.Position
}

// children returns the variants that follow from v with at most depth deviations.
func (v variant) children(sc *scenario.Scenario, trace *deviation.Trace, depth int) iter.Seq[variant] {
	c := choices{variant: v, sc: sc, trace: trace}
	positions, found := trace.Struck, true
	if v.arrives {
		positions = trace.ArrivedLate
	}
	if len(v.deviations) > 0 {
		c.since, found = positions[len(sc.Faults)+v.changed]
	}
	kinds := []func(func(variant) bool) bool{c.holds}
	if len(v.deviations) < depth {
		kinds = append(kinds, c.drops, c.restarts, c.duplicates)
	}
	return func(yield func(variant) bool) {
		for _, kind := range kinds {
			if !found || !kind(yield) {
				return
			}
		}
	}
}

func (c *choices) inWindow(at time.Duration) bool {
	window := c.sc.Chaos.Search
	return window.From <= at && (window.Until == 0 || at < window.Until)
}

// drops withholds each later packet. TCP loses nothing, so a segment is held past every time-out instead.
func (c *choices) drops(yield func(variant) bool) bool {
	for _, p := range c.trace.Packets[c.since.Packets:] {
		if !c.inWindow(p.Sent) {
			continue
		}
		f := scenario.Fault{Kind: scenario.Drop, Packet: p.Packet}
		if p.Type.OverTCP() {
			f.Kind = scenario.Hold
			f.Delay = pastEveryTimeout(c.sc)
		}
		child := c.with(f)
		child.withheld = append(slices.Clip(c.withheld), child.changed)
		if !yield(child) {
			return false
		}
	}
	return true
}

// restarts restarts a controller before each of its later steps. It does so after a step too if the
// next is far off; otherwise the two points differ in nothing that outlives the controller.
func (c *choices) restarts(yield func(variant) bool) bool {
	steps := c.trace.Steps
	for i, s := range steps {
		if !c.inWindow(s.At) {
			continue
		}
		before := scenario.Fault{Kind: scenario.Restart, At: s.At, Nodes: []int{s.Node}, Steps: s.Earlier}
		if i >= c.since.Steps && !yield(c.with(before)) {
			return false
		}
		next := slices.IndexFunc(steps[i+1:], func(t deviation.Step) bool { return t.Node == s.Node })
		after := before
		after.Steps++
		// The step that sent a packet which has just been withheld ends after that choice.
		later := i >= c.since.Steps || i+1 == c.since.Steps && !c.arrives && c.deviations[c.changed].Kind.OnPacket()
		if later && (next < 0 || steps[i+1+next].At-s.At > burstGap) && !yield(c.with(after)) {
			return false
		}
	}
	return true
}

// duplicates lets a copy of any packet, earlier or later, arrive at each later point.
func (c *choices) duplicates(yield func(variant) bool) bool {
	for _, p := range c.trace.Packets {
		// The copy of a withheld packet is the packet itself, which holds covers.
		withheld := slices.ContainsFunc(c.withheld, func(i int) bool { return c.deviations[i].Packet == p.Packet })
		if !c.inWindow(p.Sent) || p.Type.OverTCP() || withheld {
			continue
		}
		for _, a := range c.arrivals(p, len(c.deviations) == 0) {
			child := c.with(scenario.Fault{Kind: scenario.Duplicate, Packet: p.Packet, Delay: a.at - p.Due})
			child.arrives = true
			child.leaf = a.fine
			if !yield(child) {
				return false
			}
		}
	}
	return true
}

// holds lets each withheld packet arrive at each later point.
func (c *choices) holds(yield func(variant) bool) bool {
	for n, i := range c.withheld {
		f := c.deviations[i]
		sent := slices.IndexFunc(c.trace.Packets, func(p deviation.Packet) bool { return p.Packet == f.Packet })
		if sent < 0 { // where nothing takes time, a restart at the same instant can forestall the packet
			continue
		}
		p := c.trace.Packets[sent]
		for _, a := range c.arrivals(p, len(c.deviations) == 1) {
			if f.Kind == scenario.Hold && a.at >= p.Due+f.Delay {
				break
			}
			child := variant{deviations: slices.Clone(c.deviations), changed: i, arrives: true, leaf: a.fine}
			child.withheld = slices.Delete(slices.Clone(c.withheld), n, n+1)
			child.deviations[i] = scenario.Fault{Kind: scenario.Hold, Packet: f.Packet, Delay: a.at - p.Due}
			if !yield(child) {
				return false
			}
		}
	}
	return true
}

// arrival is a time at which a late packet may arrive. A fine one is tried only with no other deviation.
type arrival struct {
	at   time.Duration
	fine bool
}

// arrivals returns, in order, the times after the last choice at which a packet may arrive late. For
// each burst in which its receiver handles a packet of the same protocol, they are just after the first
// such step, and after the burst. The last is past every time-out.
// The fine ones are before each burst and after every step.
func (c *choices) arrivals(p deviation.Packet, withFine bool) []arrival {
	var all []arrival
	steps := c.trace.Steps[min(c.since.Steps, len(c.trace.Steps)):]
	end := c.since.At
	seen, active := false, false // whether the receiver has had a step in this burst, and one of that protocol
	for i, s := range steps {
		if s.Node == p.To {
			if !seen {
				all = append(all, arrival{s.At - c.sc.Control.Processing - margin, true})
			}
			sameProtocol := s.Protocol == p.Type.Protocol()
			all = append(all, arrival{s.At + margin, active || !sameProtocol})
			seen = true
			active = active || sameProtocol
		}
		end = s.At
		if i+1 == len(steps) || steps[i+1].At-s.At > burstGap {
			if seen {
				all = append(all, arrival{s.At + burstGap/2, !active})
			}
			seen, active = false, false
		}
	}
	all = append(all, arrival{at: max(p.Due+pastEveryTimeout(c.sc), end+burstGap)})
	all = slices.DeleteFunc(all, func(a arrival) bool { return a.at <= max(p.Due, c.since.At) || a.fine && !withFine })
	slices.SortStableFunc(all, func(a, b arrival) int { return cmp.Compare(a.at, b.at) })
	var distinct []arrival
	for _, a := range all {
		if last := len(distinct) - 1; last >= 0 && distinct[last].at == a.at {
			distinct[last].fine = distinct[last].fine && a.fine
		} else {
			distinct = append(distinct, a)
		}
	}
	return distinct
}

// pastEveryTimeout is a delay that outlasts each time-out of the protocols that are searched.
func pastEveryTimeout(sc *scenario.Scenario) time.Duration {
	c, rsvp := sc.Control, sc.Control.RSVP
	longest := max(
		rsvp.Lifetime(),
		rsvp.HelloDead()+rsvp.RestartTime+rsvp.RecoveryTime,
		rsvp.RetransmitAfter<<rsvp.Transmissions,
		time.Duration(c.Crankback+2)*c.SetupTimeout,
		c.PCEP.Timeout,
		4*c.PCEP.Keepalive, // the DeadTimer (RFC 5440 §7.3)
	)
	if sc.Chaos.Search.Types != nil {
		longest = max(longest, c.LSA.Dead)
	}
	return min(longest+time.Second, scenario.MaxTime/2)
}
