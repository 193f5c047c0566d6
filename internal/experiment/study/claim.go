package study

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/experiment/sweep"
)

// Ways to compare one figure with another.
const (
	ratioTo   = "ratio_to"
	savingOn  = "saving_on"
	extraOver = "extra_over"
)

// claim is a statement about one or more figures.
type claim struct {
	says, reason string
	// checked is set if the stated figures come from a separate program, because the paper has only a plot.
	checked    bool
	within     string
	comparison string // ratioTo, savingOn, extraOver, or empty
	per        string // with extraOver, the metric whose own increase is the divisor
	unit       string
	tests      []test
}

// test is one figure of a claim, and the range in which it must lie.
type test struct {
	name            string
	subject, versus term
	stated          string
	paper           *float64
	low, high       float64
}

// term is a metric in one cell of a sweep. The cell is the one at place, unless search names an axis. It is then the
// cell along that axis where the metric is least or, if level is set, where it reaches level.
type term struct {
	metric string
	place  []int
	search int
	level  float64
}

const noSearch = -1

func (r *reader) claim(v *input.Value, spec *sweep.Spec) claim {
	r.keys(v, "says", "metric", "at", "least", "reaching", ratioTo, savingOn, extraOver, "per", "paper", "checked", "within", "above", "below", "reason")
	c := claim{says: r.text(r.require(v, "says")), reason: r.text(v.Get("reason")), within: r.text(v.Get("within"))}
	key, stated := r.atMostOne(v, "paper", "checked")
	figures := r.list(stated)
	c.checked, c.tests = key == "checked", r.subjects(v, spec, len(figures))
	if len(figures) > 1 && len(figures) != len(c.tests) {
		r.fail(stated, `give one for each, or narrow the claim with "at"`, "there are %d figures for %d cases", len(figures), len(c.tests))
	}
	r.atMostOne(v, "least", savingOn)
	r.atMostOne(v, "reaching", savingOn)
	var versus *input.Value
	c.comparison, versus = r.atMostOne(v, ratioTo, savingOn)
	if !v.Get(extraOver).IsNull() || !v.Get("per").IsNull() {
		for _, other := range []string{ratioTo, savingOn, "least", "reaching"} {
			r.atMostOne(v, extraOver, other)
		}
		c.comparison = extraOver
		versus = r.require(v, extraOver)
		c.per = r.text(r.require(v, "per"))
		include(spec, c.per)
	}
	for i := 0; i < len(c.tests) && r.err == nil; i++ {
		t := &c.tests[i]
		if unit := include(spec, t.subject.metric).Unit; c.comparison == savingOn {
			c.unit = sweep.Share
		} else if versus == nil && t.subject.search == noSearch {
			c.unit = unit
		}
		if versus != nil {
			t.versus = r.versus(versus, t.subject, spec.Axes)
			include(spec, t.versus.metric)
		}
		if figures != nil {
			figure := figures[min(i, len(figures)-1)]
			t.stated, t.paper = figure.Text, new(r.number(figure))
		}
		r.bound(v, t)
	}
	return c
}

// include makes sure that a sweep measures a path. A metric that is added only for a claim gets no chart.
func include(spec *sweep.Spec, path string) sweep.Metric {
	if i := slices.IndexFunc(spec.Metrics, func(m sweep.Metric) bool { return m.Path == path }); i >= 0 {
		return spec.Metrics[i]
	}
	m := sweep.MetricAt(path)
	m.Label = ""
	spec.Metrics = append(spec.Metrics, m)
	return m
}

// subjects makes a test for every place that "at" leaves open, and for each item of a list if the metric ends in a star.
func (r *reader) subjects(v *input.Value, spec *sweep.Spec, figures int) []test {
	at := v.Get("at")
	for _, f := range r.fields(at) {
		r.axisNamed(f.Key, spec.Axes)
	}
	metric := r.text(v.Get("metric"))
	if metric == "" {
		if len(spec.Metrics) == 0 {
			r.fail(v, `add "metric" to it, or "metrics" to the experiment`, "the claim is about no metric")
			return nil
		}
		metric = spec.Metrics[0].Path
	}
	tests := []test{{subject: r.searched(v, metric, spec.Axes)}}
	for i, axis := range spec.Axes {
		choices := r.choices(at.Get(axis.Name), axis)
		if i == tests[0].subject.search {
			choices = []int{0}
		}
		if len(tests)*len(choices) > maxTests || len(choices) == 0 {
			r.fail(v, `narrow it with "at"`, "the claim has more than %d cases", maxTests)
			return nil
		}
		tests = fork(tests, len(choices), func(t *test, k int) string {
			t.subject.place = append(slices.Clone(t.subject.place), choices[k])
			return axis.Name + " " + axis.Values[choices[k]].Name
		})
	}
	if list, each := strings.CutSuffix(tests[0].subject.metric, ".*"); each {
		tests = fork(tests, max(figures/len(tests), 1), func(t *test, k int) string {
			t.subject.metric = fmt.Sprint(list, ".", k)
			return fmt.Sprint("item ", k)
		})
	}
	return tests
}

const maxTests = 10_000

// fork makes n copies of each test. If n is more than 1, their names say how they differ.
func fork(tests []test, n int, vary func(t *test, k int) (name string)) (forked []test) {
	for _, original := range tests {
		for k := range n {
			t := original
			if name := vary(&t, k); n > 1 {
				t.name = strings.TrimPrefix(t.name+", "+name, ", ")
			}
			forked = append(forked, t)
		}
	}
	return forked
}

func (r *reader) axisNamed(name *input.Value, axes []sweep.Axis) int {
	var names []string
	for _, axis := range axes {
		names = append(names, axis.Name)
	}
	return r.among(name, names, "is not varied")
}

// among returns the index of a name. For an unknown name, it records the mistake and returns 0.
func (r *reader) among(v *input.Value, names []string, problem string) int {
	i := slices.Index(names, valueName(v))
	if i < 0 {
		r.fail(v, "the choices are: "+cmp.Or(strings.Join(names, ", "), "none"), "%s %s", input.Quote(valueName(v)), problem)
	}
	return max(i, 0)
}

// choices returns the places of some values on an axis, or of all if none is given.
func (r *reader) choices(v *input.Value, axis sweep.Axis) (places []int) {
	var names []string
	for i, value := range axis.Values {
		names = append(names, value.Name)
		if v.IsNull() {
			places = append(places, i)
		}
	}
	for _, item := range r.list(v) {
		places = append(places, r.among(item, names, "is not a value of "+axis.Name))
	}
	return places
}

func (r *reader) searched(v *input.Value, metric string, axes []sweep.Axis) term {
	key, how := r.atMostOne(v, "least", "reaching")
	if key != "reaching" {
		return term{metric: metric, search: r.search(v.Get("least"), axes)}
	}
	fields := r.fields(how)
	if len(fields) != 1 || r.number(fields[0].Value) <= 0 {
		r.fail(how, "write it as in {load: 0.001}", "reaching needs one axis, and a level above 0")
		return term{search: noSearch}
	}
	return term{metric: metric, search: r.search(fields[0].Key, axes), level: r.number(fields[0].Value)}
}

func (r *reader) search(v *input.Value, axes []sweep.Axis) int {
	if v.IsNull() {
		return noSearch
	}
	i := r.axisNamed(v, axes)
	if r.err != nil {
		return noSearch
	}
	if numbers, _ := axes[i].Numbers(); numbers == nil {
		r.fail(v, "choose an axis of numbers", "the values of %s have no order", axes[i].Name)
	}
	return i
}

// versus returns the term to compare with: the subject, with the changes that a mapping states.
func (r *reader) versus(v *input.Value, subject term, axes []sweep.Axis) term {
	t := term{subject.metric, slices.Clone(subject.place), subject.search, subject.level}
	for _, f := range r.fields(v) {
		switch f.Key.Text {
		case "metric":
			t.metric = r.text(f.Value)
		case "least":
			t.search = r.search(f.Value, axes)
		default:
			i := r.axisNamed(f.Key, axes)
			if r.err != nil {
				break
			}
			if places := r.choices(f.Value, axes[i]); len(places) == 1 {
				t.place[i] = places[0]
			} else {
				r.keepError(f.Value.Expected("one value", "make a claim for each"))
			}
		}
	}
	if i := subject.search; i != noSearch && r.err == nil {
		if numbers, _ := axes[i].Numbers(); t.search != i || slices.Min(numbers) <= 0 {
			r.fail(v, "search one axis on both sides, with values above 0", "there is no ratio of these two places")
		}
	}
	return t
}

// bound reads the range of a test: within some distance of the stated figure, or strictly between limits.
func (r *reader) bound(v *input.Value, t *test) {
	r.atMostOne(v, "within", "above")
	r.atMostOne(v, "within", "below")
	within, above, below := v.Get("within"), v.Get("above"), v.Get("below")
	switch {
	case !within.IsNull() && t.paper != nil:
		distance := r.number(within)
		if strings.HasSuffix(within.Text, "%") {
			distance *= math.Abs(*t.paper)
		}
		distance *= 1 + 1e-9 // allows for rounding, so that 0.95 is within 0.01 of 0.94
		t.low, t.high = *t.paper-distance, *t.paper+distance
		return
	case above.IsNull() && below.IsNull():
		r.fail(v, `give "paper" and "within", or "above", or "below"`, "the claim has nothing to judge it by")
	}
	t.low, t.high = math.Inf(-1), math.Inf(1)
	var limits []string
	if !above.IsNull() {
		t.low = math.Nextafter(r.number(above), t.high)
		limits = append(limits, "above "+above.Text)
	}
	if !below.IsNull() {
		t.high = math.Nextafter(r.number(below), math.Inf(-1))
		limits = append(limits, "below "+below.Text)
	}
	t.stated = cmp.Or(t.stated, strings.Join(limits, ", "))
}
