package scenario

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/topology"
)

// MaxRandomFaults bounds the faults that a scenario's random_faults give on average.
const MaxRandomFaults = 10_000

var (
	faultKind = choice("a kind of fault", FaultKinds...)
	// perKm is the length of link that an MTBF is stated for. True means one kilometre.
	perKm  = newCodec(readPerKm, linkKm.write)
	linkKm = number("a length", 0, 100_000)
)

func readPerKm(v *input.Value) (float64, error) {
	switch on, err := v.AsBool(); {
	case err != nil:
		return linkKm.read(v)
	case on:
		return 1, nil
	}
	return 0, nil
}

// checkKind refuses a kind of fault that has nothing to strike.
func (f *file) checkKind(kind FaultKind, v *input.Value) error {
	placed := func(n topology.Node) bool { return n.Position != nil }
	switch {
	case kind == Disaster && !slices.ContainsFunc(f.Network.Nodes, placed):
		return v.Errorf("give the nodes lat and lon, or use power_off and cut", "a disaster needs coordinates, and no node has any")
	case kind == Disaster && slices.ContainsFunc(f.Network.Nodes, func(n topology.Node) bool { return !placed(n) }):
		if warning := "some nodes have no coordinates: no disaster reaches them, or cuts their links"; !slices.Contains(f.Network.Warnings, warning) {
			f.warnf("%s", warning)
		}
	case len(f.Network.Links) == 0:
		return v.Errorf("add links, or remove the faults", "the network has no links to break")
	}
	return nil
}

func (f *file) randomFaults() codec[RandomFaults] {
	read := func(v *input.Value) (r RandomFaults, err error) {
		if kinds := v.Get("kinds"); !kinds.IsNull() && v.Get("kind") == nil { // "kinds" is another spelling of "kind"
			v.Fields[slices.IndexFunc(v.Fields, func(f input.Field) bool { return f.Value == kinds })].Key.Text = "kind"
		}
		if err := checkKeys(v, f.randomKeys(&r, false)); err != nil {
			return r, err
		}
		rated := !v.Get("mtbf").IsNull()
		if !rated && v.Get("count").IsNull() {
			return r, v.Errorf("add mtbf: 1h for a rate, or count: 5 for a number", "the random faults do not say how often they come")
		}
		// The kinds come first, as they decide which other keys apply.
		if err := f.randomKeys(&r, rated)[0].read(v); err != nil {
			return r, err
		}
		err = readKeys(v, f.randomKeys(&r, rated))
		return r, err
	}
	describe := func() schema {
		keys := f.randomKeys(&RandomFaults{}, false)
		keys[0].required = false
		return mappingOf(append(keys, key{name: "kinds", schema: keys[0].schema}))
	}
	return codec[RandomFaults]{read, func(r RandomFaults) string { return writeLine(f.randomKeys(&r, r.MTBF > 0)) }, describe}
}

func (f *file) randomKeys(r *RandomFaults, rated bool) []key {
	const reason = "does not go with this kind of fault"
	has := func(kind FaultKind) bool { return slices.Contains(r.Kinds, kind) }
	offLink := slices.ContainsFunc(r.Kinds, func(k FaultKind) bool { return !k.OnLink() })
	kinds := oneOrMore(faultKind.where(f.checkKind).where(func(kind FaultKind, v *input.Value) error {
		if kind == GroupCut && len(f.RiskGroups) == 0 {
			return v.Errorf("define some under risk_groups", "the scenario has no risk groups")
		}
		return nil
	}))
	return []key{
		required("kind", &r.Kinds, kinds, "cut"),
		sparse("mtbf", &r.MTBF, period),
		sparse("per_km", &r.PerKm, perKm).onlyIf(rated && !offLink, "is only for the mtbf of cut, flap and control_cut"),
		optional("count", &r.Count, integer(0, MaxRandomFaults), 0).onlyIf(!rated, `does not go with "mtbf"`),
		sparse("mttr", &r.MTTR, moment),
		sparse("one_way", &r.OneWay, boolean).onlyIf(slices.ContainsFunc(r.Kinds, FaultKind.Directed), reason),
		optional("every", &r.Every, period, 200*time.Millisecond).onlyIf(has(Flap), reason),
		optional("radius_km", &r.RadiusKm, radius, 100).onlyIf(has(Disaster), reason),
		optional("messages", &r.Impairment, f.impairment(), Impairment{Loss: 0.1, Jitter: DefaultJitter}).onlyIf(has(Messages), reason),
	}
}

// checkRandomFaults refuses faults that have no time to come in, and too many of them.
func (f *file) checkRandomFaults(list *input.Value) error {
	horizon, expected := float64(f.Horizon()), 0.0
	for i, r := range f.RandomFaults {
		if f.Duration == 0 && f.Traffic.Erlangs == 0 {
			return list.Items[i].Errorf("give the scenario a duration, or traffic", "random faults need a span of time to fall in")
		}
		expected += float64(r.Count)
		for _, kind := range r.Kinds {
			for target := range f.Targets(kind) {
				switch {
				case r.MTBF > 0 && r.MTTR > 0:
					expected += horizon / (r.MeanUptime(f.Network, target) + float64(r.MTTR))
				case r.MTBF > 0:
					expected += min(horizon/r.MeanUptime(f.Network, target), 1)
				}
			}
		}
		if expected > MaxRandomFaults {
			return list.Items[i].Errorf("lengthen mtbf, which is for each link or node, or shorten the run",
				"about %.0f faults would be drawn, and the most is %d", expected, MaxRandomFaults)
		}
	}
	return nil
}

func (f *file) chaosKeys() []key {
	const mostFaults = 1000
	c := &f.Chaos
	lasting := duration(time.Microsecond, MaxTime)
	longer := lasting.where(func(d time.Duration, v *input.Value) error {
		if d < c.Shortest {
			return v.Errorf("raise it, or lower shortest", "longest is less than shortest, which is %s", writeTime(c.Shortest))
		}
		return nil
	})
	return []key{
		optional("faults", &c.Faults, integer(0, mostFaults), 10),
		optional("kinds", &c.Kinds, oneOrMore(faultKind.where(f.checkKind)), nil),
		optional("shortest", &c.Shortest, lasting, time.Millisecond),
		// Some faults should outlast the time for which neighbours keep a silent node's state.
		derived("longest", &c.Longest, longer, func() time.Duration { return max(2*f.Control.RSVP.RestartTime, 5*time.Second, c.Shortest) }),
		optional("unrepaired", &c.Unrepaired, share, 0.1),
		f.searchKey(),
	}
}
