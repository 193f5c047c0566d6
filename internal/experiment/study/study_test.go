package study

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/testbeds"
)

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

func carryOut(ctx context.Context, s *Study, quick bool) (*Report, error) {
	p, err := s.Plan(quick)
	if err != nil {
		return nil, err
	}
	must(p.Open("", false))
	return p.Run(ctx, func(string, float64) {})
}

func TestBuiltInStudiesAreSound(t *testing.T) {
	for _, name := range testbeds.StudyNames() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := must(Load(name))
			// These studies take seconds to plan.
			testenv.LongUnless(t, !slices.Contains([]string{"shen-uniform", "shen-non-uniform", "zhang-table-6.1", "zhang-modes", "zhang-service"}, name))
			if _, err := s.Plan(true); err != nil || s.Citation == "" {
				t.Errorf("%v, citing %q", err, s.Citation)
			}
		})
	}
}

func TestTheTablesAreReproduced(t *testing.T) {
	for _, name := range []string{"zhang-table-3.1", "zhang-table-4.1", "zhang-tables-7.1-7.2", "zhang-penalty", "zhang-table-8.1"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			testenv.LongUnless(t, name == "zhang-table-4.1" || name == "zhang-tables-7.1-7.2")
			if r := must(carryOut(t.Context(), must(Load(name)), true)); !r.Passed() {
				t.Error(r.Text())
			}
		})
	}
}

const head = `version: 1
title: T
scenario: {domains: [{name: d, network: {links: [[A, B]]}}]}
experiments:
  - name: e
    runs: 2
    metrics: [y]
    vary:
      - {name: x, key: capacity.channels, values: [1, 2, 3, 4]}
      - {name: centre, cases: {two: {duration: 2s}, three: {duration: 3s}}}
`

type parabola struct {
	Y    float64   `json:"y"`
	Zero float64   `json:"zero"`
	List []float64 `json:"list"`
}

// judged tests claims on y = 10 (x - centre)² + 10, less 0.1 in one run and plus 0.1 in the other. Its half-width is 1.27.
func judged(ctx context.Context, text string, quick bool) (*Report, error) {
	s, err := parse("s", "s.yaml", []byte(text))
	if err != nil {
		return nil, err
	}
	s.experiments[0].spec.Measure = func(sc *scenario.Scenario) (any, error) {
		x := float64(sc.Network.Links[0].Channels)
		return parabola{Y: 10*math.Pow(x-sc.Duration.Seconds(), 2) + 10 + 0.2*(float64(sc.Seed)-1.5), List: []float64{x, 7}}, nil
	}
	return carryOut(ctx, s, quick)
}

func claiming(claim string) string { return head + "    claims: [{says: S, " + claim + "}]" }

func TestVerdicts(t *testing.T) {
	holds, barely, nearly, fails := Outcome{true, false}, Outcome{true, true}, Outcome{false, true}, Outcome{}
	const one = "at: {x: 1, centre: two}, "
	for claim, want := range map[string]struct {
		Outcome
		ours string
	}{
		one + "paper: 21, within: 3":                                                   {holds, "20"},
		one + "paper: 21, within: 10%":                                                 {barely, "20"},
		one + "checked: 21, within: 0.5":                                               {nearly, "20"},
		one + "paper: 25, within: 10%":                                                 {fails, "20"},
		one + "above: 10, below: 30":                                                   {holds, "20"},
		one + "below: 10":                                                              {fails, "20"},
		one + "saving_on: {centre: three}, above: 50%":                                 {holds, "0.6"},
		one + "saving_on: {x: 1}, above: 0":                                            {fails, "0"},
		one + "ratio_to: {least: x}, paper: 2, within: 10%":                            {holds, "2"},
		one + "ratio_to: {metric: list.1}, below: 2":                                   {fails, "2.86"},
		one + "ratio_to: {metric: zero}, above: 1":                                     {nearly, "none"},
		"at: {x: [4, 1]}, paper: [50, 20, 20, 50], within: 2":                          {holds, "50 20 20 50"},
		"at: {centre: two}, below: 30":                                                 {fails, "20 10 20 50"},
		"at: {centre: two, x: [2, 3]}, metric: list.*, paper: [2, 7, 3, 7], within: 0": {holds, "2 7 3 7"},
		"least: x, paper: [2, 3], within: 0":                                           {holds, "2 3"},
		"least: x, metric: zero, at: {centre: two}, paper: 1, within: 1":               {barely, "1"},
		"least: x, at: {centre: three}, ratio_to: {centre: two}, above: 1":             {holds, "1.5"},
	} {
		r := must(judged(t.Context(), claiming(claim), false))
		v := r.Experiments[0].Claims[0]
		var ours []string
		for _, f := range v.Figures {
			ours = append(ours, "none")
			if f.Ours != nil {
				ours[len(ours)-1] = fmt.Sprintf("%.3g", f.Ours.Mean)
			}
		}
		if v.Outcome != want.Outcome || strings.Join(ours, " ") != want.ours || r.Passed() != want.Holds {
			t.Errorf("%s:\n%s", claim, r.Text())
		}
	}
}

func TestWhatExcusesAClaim(t *testing.T) {
	const nearly, fails = "at: {x: 2, centre: two}, above: 10.5", "above: 99"
	for _, c := range []struct {
		claim         string
		quick, passes bool
	}{{nearly, true, true}, {fails, true, false}, {fails + ", reason: R", false, true}} {
		if r := must(judged(t.Context(), claiming(c.claim), c.quick)); r.Passed() != c.passes || !strings.Contains(r.Text(), "DOES NOT HOLD") {
			t.Errorf("%+v:\n%s", c, r.Text())
		}
	}
}

func TestAnInterruptedExperimentIsNotJudged(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	r := must(judged(ctx, claiming("above: 0"), false))
	for _, f := range r.Files() {
		f.Content()
	}
	if !r.Interrupted || len(r.Experiments[0].Claims) > 0 {
		t.Error(r.Text())
	}
}

func TestTheIntervalOfARatioCoversIt(t *testing.T) {
	const trials, runs = 2000, 5
	random, covered := rand.New(rand.NewPCG(1, 1)), 0
	for range trials {
		var a, b []float64
		for range runs {
			common := random.NormFloat64()
			a, b = append(a, 5+common+0.2*random.NormFloat64()), append(b, 10+1.5*common+0.2*random.NormFloat64())
		}
		if e := ratio(a, b); math.Abs(e.Mean-0.5) <= *e.HalfWidth {
			covered++
		}
	}
	if share := float64(covered) / trials; share < 0.93 || share > 0.97 {
		t.Errorf("%.1f%% are covered", 100*share)
	}
}

func TestMistakesHaveAPlaceAndARemedy(t *testing.T) {
	edit := func(old, edited string) string { return strings.Replace(head, old, edited, 1) }
	for text, want := range map[string]string{
		"":            `1:1: expected a mapping`,
		"domains: []": `1:1: this is a scenario`,
		edit("version: 1", "version: 2\nnews: 1"):              `1:10: the study is in version 2`,
		edit("title", "titel"):                                 `2:1: unknown key "titel"`,
		edit("name: e", "name: ../e"):                          `5:11: an experiment cannot be called`,
		edit("runs: 2", "runs: 0"):                             `6:11: expected a number from 1`,
		edit("runs: 2", "precision: 5"):                        `6:16: expected a share`,
		edit("runs: 2", "measure: guess"):                      `6:14: there is no measure "guess"`,
		edit("runs: 2", "set: {layr: x}"):                      `6:17: unknown key "layr"`,
		edit("[y]", "[z]"):                                     `unknown key "z"`,
		edit("3, 4]", "3, 0]"):                                 `9:61: `,
		edit("3, 4]", "3, 3]"):                                 `9:61: "3" is repeated`,
		edit("name: centre", "name: x"):                        `5:5: "x" is varied twice`,
		edit("[1, 2, 3, 4]", "[]"):                             `the list is empty`,
		head + "  - name: e":                                   `11:5: two experiments are called "e"`,
		claiming("paper: 1"):                                   `nothing to judge it by`,
		claiming("within: 1"):                                  `nothing to judge it by`,
		claiming("paper: [1, 2], within: 1"):                   `2 figures for 8 cases`,
		claiming("at: {y: 1}, above: 0"):                       `"y" is not varied`,
		claiming("at: {x: 5}, above: 0"):                       `"5" is not a value of x; the choices are: 1, 2, 3, 4`,
		claiming("above: much"):                                `expected a number`,
		claiming("least: centre, above: 0"):                    `have no order`,
		claiming("ratio_to: {x: [1, 2]}, above: 0"):            `expected one value`,
		claiming("ratio_to: {}, saving_on: {}, above: 0"):      `cannot go with`,
		claiming("metric: list.*, paper: [1, 2, 3], above: 0"): `3 figures for 8 cases`,
	} {
		_, err := judged(t.Context(), text, false)
		if e, ok := errors.AsType[*input.Error](err); !ok || e.File != "s.yaml" || e.Line == 0 || e.Remedy == "" || !strings.Contains(err.Error(), want) ||
			!strings.HasPrefix(err.Error(), "s.yaml:") {
			t.Errorf("got %v, want %s, for:\n%s", err, want, text)
		}
	}
}

func FuzzStudies(f *testing.F) {
	f.Add(claiming("least: x, at: {centre: three}, ratio_to: {centre: two}, above: 1"))
	f.Add(claiming("at: {centre: two, x: [2, 3]}, metric: list.*, paper: [2, 7, 3, 7], within: 0"))
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := parse("s", "s.yaml", []byte(text)); err != nil && !strings.HasPrefix(err.Error(), "s.yaml") {
			t.Errorf("an error with no place: %v", err)
		}
	})
}
