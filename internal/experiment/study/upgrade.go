package study

import (
	"context"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/plan/upgrade"
)

// upgrades is the measure of Shen's experiment, which has settings that no scenario has.
type upgrades struct {
	step int
	// stages asks for a uniform run of that many, and at for the capacity of a non-uniform
	// one as it carries so many units. With compare, those are the uniform run's.
	stages  int
	at      []int
	compare bool
}

type upgraded struct {
	Established []int `json:"established"`
	Triggers    []int `json:"triggers"`
	Capacity    []int `json:"capacity"`
	// Saving is, with compare, the share of the uniform run's capacity that the other does without.
	Saving []float64 `json:"saving"`

	MeanEstablished float64 `json:"mean_established"`
	MeanTriggers    float64 `json:"mean_triggers"`
	MeanCapacity    float64 `json:"mean_capacity"`
	// MeanSaving leaves the first stage out, as nothing has been upgraded by then.
	MeanSaving float64 `json:"mean_saving"`
}

func (r *reader) upgrades(v *input.Value) upgrades {
	r.keys(v, "step", "stages", "at", "compare")
	r.either(v, "stages", "at")
	u := upgrades{step: r.count(r.need(v, "step")), stages: r.count(v.Get("stages")), compare: read(r, v.Get("compare"), (*input.Value).AsBool)}
	for _, item := range r.list(v.Get("at")) {
		u.at = append(u.at, r.count(item))
	}
	if u.at == nil || u.compare {
		r.need(v, "stages")
	}
	return u
}

func (u upgrades) measure(sc *scenario.Scenario) (any, error) {
	if !sc.Recovery.Reallocate.On() {
		return nil, &input.Error{Problem: "the scenario has no way to reallocate backups", Remedy: "set recovery.reallocate to glb-scr or ssr"}
	}
	var m upgraded
	var uniform upgrade.Trace
	var err error
	spec, at := upgrade.Spec{Method: sc.Recovery.Reallocate.Method, Step: u.step, Uniform: true, Stages: u.stages}, u.at
	if u.stages > 0 {
		uniform, err = upgrade.Run(context.Background(), sc, spec)
		if err != nil {
			return nil, err
		}
	}
	for _, s := range uniform {
		m.Established, m.Triggers = append(m.Established, s.Established), append(m.Triggers, s.Triggers)
	}
	m.MeanEstablished, m.MeanTriggers = mean(m.Established), mean(m.Triggers)
	if u.compare {
		at = m.Established
	}
	if at == nil {
		return m, nil
	}
	spec.Uniform, spec.Stages, spec.Until = false, 0, slices.Max(at)
	trace, err := upgrade.Run(context.Background(), sc, spec)
	for i, units := range at {
		m.Capacity = append(m.Capacity, trace.CapacityFor(units))
		if u.compare {
			m.Saving = append(m.Saving, 1-float64(m.Capacity[i])/float64(uniform[i].Capacity))
		}
	}
	m.MeanCapacity, m.MeanSaving = mean(m.Capacity), mean(m.Saving[min(len(m.Saving), 1):])
	return m, err
}

func mean[T int | float64](values []T) (mean float64) {
	for _, v := range values {
		mean += float64(v) / float64(len(values))
	}
	return mean
}
