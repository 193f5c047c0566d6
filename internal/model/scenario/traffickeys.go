package scenario

import (
	"cmp"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/model/dimension"
)

const (
	maxRequests = 1_000_000_000
	maxErlangs  = 1e9
)

func (f *file) trafficKeys() []key {
	t, stated := &f.Traffic, &f.Traffic.stated
	poisson := t.Trace == nil
	return []key{
		optional("erlangs", &stated.erlangs, f.amount("a load", maxErlangs), amount{}).writtenIf(stated.erlangs.given() || t.Erlangs == 0),
		sparse("load", &stated.load, f.amount("a load ratio", 10)),
		optional("trace", &t.Trace, f.trace(), nil).writtenIf(!poisson),
		optional("matrix", &stated.matrix, f.pattern(), pattern{}).writtenIf(!stated.matrix.isEven()),
		optional("evolve", &stated.evolve, record(f.evolutionKeys), evolution{}).writtenIf(stated.evolve.by > 0),
		derived("matrix_seed", &stated.matrixSeed, seed, func() uint64 { return f.Seed }).writtenIf(stated.isRandom()),
		optional("holding", &t.Holding, duration(time.Microsecond, year), 5*time.Second).writtenIf(poisson),
		optional("requests", &t.Requests, integer(0, maxRequests), 0),
		optional("warmup", &t.Warmup, integer(0, maxRequests), 0),
		optional("direction", &t.Direction, direction, Bidirectional),
		optional("classes", &t.Classes, f.classes(), nil).writtenIf(t.Classes != nil),
		sparse("buffer", &t.Buffer, boolean),
		orSectionOf("every", section("batch",
			optional("every", &t.Batch.Every, duration(0, year), 0),
			optional("weight", &t.Batch.Weight, number("an exponent", 0, 10), 0).writtenIf(t.Batch.Fair).where(func(*input.Value) error {
				t.Batch.Fair = true
				return nil
			}),
		)).writtenIf(t.Batch != Batch{}),
	}
}

func (f *file) evolutionKeys(e *evolution) []key {
	return []key{required("to", &e.to, f.pattern(), "uniform"), required("by", &e.by, share, "0.5")}
}

// amount is the codec of a number, or of {internal: X, external: Y}.
func (f *file) amount(what string, most float64) codec[amount] {
	one := number(what, 0, most)
	two := record(func(a *amount) []key {
		return []key{required("internal", &a.internal, one, "1"), required("external", &a.external, one, "1")}
	})
	read := func(v *input.Value) (a amount, err error) {
		if v.Kind == input.Mapping {
			return two.read(v)
		}
		a.all, err = one.read(v)
		return a, err
	}
	write := func(a amount) string {
		if a.internal+a.external > 0 {
			return two.write(a)
		}
		return one.write(a.all)
	}
	return newCodec(read, write)
}

// amountKey returns the key that says how much traffic there is.
func amountKey(v *input.Value) *input.Value {
	for _, name := range []string{"erlangs", "load", "trace", "matrix"} {
		if !v.Get(name).IsNull() {
			return v.Get(name)
		}
	}
	return nil
}

// readOwnLoad resolves the part of the traffic that does not depend on capacity. It returns the pattern, and its
// Erlangs unless they come from a load ratio.
func (f *file) readOwnLoad(v *input.Value) (p pattern, erlangs amount) {
	t, stated := &f.Traffic, &f.Traffic.stated
	p = stated.matrix
	if t.Trace != nil {
		t.Holding, p.table = measureTrace(t.Trace, len(f.Network.Nodes))
	}
	if p.table != nil && v.Get("erlangs").IsNull() && v.Get("load").IsNull() {
		return p, amount{all: p.table.Sum()}
	}
	return p, stated.erlangs
}

// offer computes the load of each pair. nominal is the number of channels that a load ratio is a share of.
func (f *file) offer(v *input.Value, p pattern, erlangs amount, nominal float64) error {
	t, stated := &f.Traffic, &f.Traffic.stated
	if stated.evolve.by == 0 {
		stated.evolve = evolution{}
	}
	plain := p.isEven() && stated.evolve.by == 0 && erlangs.all+stated.load.all > 0
	switch {
	case !erlangs.given() && !stated.load.given():
		*stated = statedTraffic{}
		return nil
	case len(f.Network.Nodes) < 2:
		return amountKey(v).Errorf("add a node, or remove the traffic", "traffic needs at least two nodes")
	case plain && erlangs.given():
		t.Erlangs = erlangs.all
	default:
		m, err := f.offeredMatrix(p, scaler{f, erlangs, stated.load, nominal, amountKey(v)})
		if err != nil {
			return err
		}
		t.Erlangs = m.Sum()
		if !(t.Erlangs > 1e-30) {
			return amountKey(v).Errorf("raise it, or check the matrix", "no pair of nodes has any traffic")
		}
		if !plain {
			t.Shares = m.Times(1 / t.Erlangs)
		}
	}
	if !stated.isRandom() {
		stated.matrixSeed = 0
	}
	return nil
}

// offeredMatrix follows Zhang's equation 3.6. As there, a random matrix that the traffic evolves towards is not
// normalised: only its mean has the stated load.
func (f *file) offeredMatrix(p pattern, s scaler) (dimension.Matrix, error) {
	if err := f.checkMatrixSize(s.at); err != nil {
		return nil, err
	}
	stated, nodes := &f.Traffic.stated, len(f.Network.Nodes)
	m := p.matrix(nodes, stated.matrixSeed, 0)
	m, err := s.scale(m, m)
	if err != nil || stated.evolve.by == 0 {
		return m, err
	}
	const draw = -1 // Dimensioning counts its draws from 0, so it never saw this draw.
	future := stated.evolve.to.matrix(nodes, stated.matrixSeed, draw)
	switch to := stated.evolve.to; {
	case to.isRandom():
		future, err = s.scale(future, dimension.Even(nodes))
	case to.table == nil || stated.erlangs.given() || stated.load.given():
		future, err = s.scale(future, future)
	}
	if err != nil {
		return nil, err
	}
	return m.Evolve(future, stated.evolve.by), nil
}

// scaler scales matrices to a total in Erlangs, or to a load ratio.
type scaler struct {
	f             *file
	erlangs, load amount
	nominal       float64
	at            *input.Value
}

// scale multiplies m by the factor that would bring measure to the stated amount.
func (s scaler) scale(m, measure dimension.Matrix) (dimension.Matrix, error) {
	if s.load.given() {
		volume := s.f.graph().Volume(measure, s.f.Traffic.Direction == Unidirectional)
		if volume == 0 {
			return nil, s.at.Errorf("give erlangs instead", "there is no load ratio, as %v", dimension.ErrIdle)
		}
		return s.f.weigh(m.Times(s.nominal/volume), s.load), nil
	}
	if s.erlangs.all > 0 {
		return m.Times(s.erlangs.all / measure.Sum()), nil
	}
	has := s.f.byClass(measure)
	if s.erlangs.internal > 0 && has.internal == 0 || s.erlangs.external > 0 && has.external == 0 {
		return nil, s.at.Errorf("make it 0, or check the domains and the matrix", "a load is given to a class of traffic that has no pair of nodes")
	}
	return s.f.weigh(m, amount{internal: s.erlangs.internal / cmp.Or(has.internal, 1), external: s.erlangs.external / cmp.Or(has.external, 1)}), nil
}

// countRequests fills in how many requests count, and refuses traffic that would never start, never end or never be counted.
func (f *file) countRequests(v *input.Value) error {
	t, unstated := &f.Traffic, v.Get("requests").IsNull()
	switch {
	case t.Erlangs == 0:
		needsLoad := slices.ContainsFunc([]string{"holding", "matrix", "evolve"}, func(name string) bool { return !v.Get(name).IsNull() })
		if v.Get("erlangs").IsNull() && v.Get("load").IsNull() && (t.Requests > 0 || t.Warmup > 0 || needsLoad) {
			return v.Errorf("add the total load, as in erlangs: 100, or a load ratio, as in load: 0.9", `the traffic has no "erlangs"`)
		}
		return nil
	case t.Trace != nil:
		if t.Warmup+max(t.Requests, 1) > len(t.Trace) {
			return v.Errorf("lower requests or warmup, or leave them out", "the trace has only %d requests", len(t.Trace))
		}
		t.Requests = cmp.Or(t.Requests, len(t.Trace)-t.Warmup)
		return nil
	case unstated && f.Duration == 0:
		t.Requests = 1000
	}
	return f.checkArrivals(v)
}

func (f *file) checkArrivals(v *input.Value) error {
	t, load := f.Traffic, amountKey(v)
	gap := t.Holding.Seconds() / t.Erlangs // the mean time between arrivals
	switch {
	case t.Requests == 0 && f.Duration == 0:
		return v.Get("requests").Errorf("give a number of requests, or a duration", "the traffic would never end")
	case gap < time.Microsecond.Seconds():
		return load.Errorf("lower the load, or lengthen holding", "more than a million requests would arrive each second")
	case gap > year.Seconds() || gap*float64(t.Warmup+t.Requests) > 25*year.Seconds():
		return load.Errorf("raise the load, or shorten holding", "requests would be more than a year apart, or take more than 25 years in all")
	case t.Requests == 0 && f.Duration.Seconds()/gap > maxRequests:
		return load.Errorf("lower the load, or shorten the duration", "more than %d requests would arrive", maxRequests)
	case f.Duration > 0 && gap*float64(t.Warmup) > f.Duration.Seconds():
		return v.Get("warmup").Errorf("lower it, or lengthen the duration",
			"the warm-up would take about %.3g s, and the run ends at %s", gap*float64(t.Warmup), writeTime(f.Duration))
	}
	return nil
}
