package study

import (
	"context"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/plan/upgrade"
)

// upgrades holds the settings of Shen's upgrade experiment, which are not part of a scenario.
type upgrades struct {
	step int
	// stages is the number of stages in a run with uniform upgrades. at lists the numbers of units at which to measure
	// the capacity of a run with non-uniform upgrades. With compare, those numbers are taken from the uniform run.
	stages  int
	at      []int
	compare bool
}

type upgradeMeasures struct {
	Established []int `json:"established"`
	Triggers    []int `json:"triggers"`
	Capacity    []int `json:"capacity"`
	// Saving is the share of the uniform run's capacity that the non-uniform run saves. It needs compare.
	Saving []float64 `json:"saving"`

	MeanEstablished float64 `json:"mean_established"`
	MeanTriggers    float64 `json:"mean_triggers"`
	MeanCapacity    float64 `json:"mean_capacity"`
	// MeanSaving leaves the first stage out, as nothing has been upgraded by then.
	MeanSaving float64 `json:"mean_saving"`
}

func (r *reader) upgrades(v *input.Value) upgrades {
	r.keys(v, "step", "stages", "at", "compare")
	r.atMostOne(v, "stages", "at")
	u := upgrades{step: r.count(r.require(v, "step")), stages: r.count(v.Get("stages")), compare: read(r, v.Get("compare"), (*input.Value).AsBool)}
	for _, item := range r.list(v.Get("at")) {
		u.at = append(u.at, r.count(item))
	}
	if u.at == nil || u.compare {
		r.require(v, "stages")
	}
	return u
}

func (u upgrades) measure(sc *scenario.Scenario) (any, error) {
	if !sc.Recovery.Reallocate.On() {
		return nil, &input.Error{Problem: "the scenario has no way to reallocate backups", Remedy: "set recovery.reallocate to glb-scr or ssr"}
	}
	var m upgradeMeasures
	var uniform upgrade.Trace
	var err error
	spec := upgrade.Spec{Method: sc.Recovery.Reallocate.Method, Step: u.step, Uniform: true, Stages: u.stages}
	at := u.at
	if u.stages > 0 {
		uniform, err = upgrade.Run(context.Background(), sc, spec)
		if err != nil {
			return nil, err
		}
	}
	for _, s := range uniform {
		m.Established = append(m.Established, s.Established)
		m.Triggers = append(m.Triggers, s.Triggers)
	}
	m.MeanEstablished, m.MeanTriggers = mean(m.Established), mean(m.Triggers)
	if u.compare {
		at = m.Established
	}
	if at == nil {
		return m, nil
	}
	spec.Uniform = false
	spec.Stages = 0
	spec.Until = slices.Max(at)
	trace, err := upgrade.Run(context.Background(), sc, spec)
	for i, units := range at {
		m.Capacity = append(m.Capacity, trace.CapacityFor(units))
		if u.compare {
			m.Saving = append(m.Saving, 1-float64(m.Capacity[i])/float64(uniform[i].Capacity))
		}
	}
	m.MeanCapacity = mean(m.Capacity)
	m.MeanSaving = mean(m.Saving[min(len(m.Saving), 1):])
	return m, err
}

func mean[T int | float64](values []T) (mean float64) {
	for _, v := range values {
		mean += float64(v) / float64(len(values))
	}
	return mean
}
