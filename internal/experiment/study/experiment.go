package study

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/experiment/sweep"
)

// experiment is a sweep, and the claims about it.
type experiment struct {
	at          *input.Value
	name, title string
	spec        sweep.Spec // Load is filled in by Study.Plan
	set, quick  []string
	claims      []claim
}

// folderName is what an experiment may be called, as its files go in a folder of that name.
var folderName = regexp.MustCompile(`^[a-z0-9][a-z0-9-]{0,63}$`)

func (r *reader) experiment(v *input.Value) experiment {
	r.keys(v, "name", "title", "measure", "set", "vary", "metrics", "runs", "precision", "max_runs", "quick", "claims")
	e := experiment{at: v, name: r.text(r.require(v, "name")), title: r.text(v.Get("title")), set: r.changes(v.Get("set")), quick: r.changes(v.Get("quick"))}
	if !folderName.MatchString(e.name) {
		r.fail(v.Get("name"), "use small letters, digits and hyphens", "an experiment cannot be called %s", input.Quote(e.name))
	}
	if measure := v.Get("measure"); measure.Get("upgrade") != nil {
		r.keys(measure, "upgrade")
		e.spec.Measure = r.upgrades(measure.Get("upgrade")).measure
	} else if name := r.text(measure); name != "" {
		e.spec.Measure = measures[name]
		if e.spec.Measure == nil {
			r.fail(v.Get("measure"), "leave it out for a run, or use "+strings.Join(slices.Sorted(maps.Keys(measures)), ", ")+" or {upgrade: …}",
				"there is no measure %s", input.Quote(name))
		}
	}
	e.spec.Replication = r.replication(v)
	for _, item := range r.list(v.Get("vary")) {
		e.spec.Axes = append(e.spec.Axes, r.axis(item))
	}
	for _, item := range r.list(v.Get("metrics")) {
		e.spec.Metrics = append(e.spec.Metrics, r.metric(item))
	}
	for _, item := range r.list(v.Get("claims")) {
		if r.err == nil { // a claim builds on the axes and metrics
			e.claims = append(e.claims, r.claim(item, &e.spec))
		}
	}
	if e.spec.Measure != nil && len(e.spec.Metrics) == 0 {
		r.require(v, "metrics")
	}
	return e
}

func (r *reader) replication(v *input.Value) sweep.Replication {
	r.atMostOne(v, "runs", "precision")
	r.atMostOne(v, "runs", "max_runs")
	precision := r.number(v.Get("precision"))
	if !v.Get("precision").IsNull() && (precision <= 0 || precision >= 1) {
		r.keepError(v.Get("precision").Expected("a share between 0 and 1", "write it like 5%"))
	}
	return sweep.Replication{Runs: r.count(v.Get("runs")), Precision: precision, MaxRuns: r.count(v.Get("max_runs"))}
}

// axis reads an axis. It has either values for one or more keys, or named cases that each have their own changes.
func (r *reader) axis(v *input.Value) (axis sweep.Axis) {
	r.keys(v, "name", "label", "key", "values", "cases")
	r.atMostOne(v, "cases", "key")
	r.atMostOne(v, "cases", "values")
	if cases := v.Get("cases"); !cases.IsNull() {
		axis.Name = r.text(r.require(v, "name"))
		axis.Label = axis.Name
		for _, f := range r.fields(cases) {
			axis.Values = append(axis.Values, sweep.Value{Name: f.Key.Text, Changes: r.changes(f.Value)})
		}
	} else if keys := r.list(r.require(v, "key")); len(keys) > 0 {
		axis.Name = cmp.Or(r.text(v.Get("name")), r.text(keys[0]))
		axis.Label = sweep.KeyLabel(r.text(keys[0]))
		for _, item := range r.list(r.require(v, "values")) {
			value := sweep.Value{Name: valueName(item)}
			if axis.Index(value.Name) >= 0 {
				r.fail(item, "give each value once", "%s is repeated", input.Quote(value.Name))
			}
			for _, key := range keys {
				value.Changes = append(value.Changes, r.change(r.text(key), item))
			}
			axis.Values = append(axis.Values, value)
		}
	}
	if len(axis.Values) == 0 {
		r.fail(v, "give it values or cases", "there is nothing to vary")
	}
	axis.Label = cmp.Or(r.text(v.Get("label")), axis.Label)
	return axis
}

func valueName(v *input.Value) string {
	if v.Kind == input.Scalar {
		return v.Text
	}
	return flowYAML(v)
}

// metric reads a path, or a mapping that also gives a label and a unit.
func (r *reader) metric(v *input.Value) sweep.Metric {
	if v.Kind != input.Mapping {
		return sweep.MetricAt(r.text(v))
	}
	r.keys(v, "path", "label", "unit")
	m := sweep.MetricAt(r.text(r.require(v, "path")))
	m.Label = cmp.Or(r.text(v.Get("label")), m.Label)
	m.Unit = cmp.Or(r.text(v.Get("unit")), m.Unit)
	return m
}
