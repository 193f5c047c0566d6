package scenario

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/routing"
)

func parseRouting(section string) (*Scenario, error) {
	const network = "domains: [{name: a, network: {nodes: [X, Y], links: [{between: [X, Y], km: 1}]}}]\n"
	return Parse("s.yaml", []byte(network+"traffic: {erlangs: 1, holding: 7s, requests: 1}\nrouting: "+section), Options{})
}

func TestPolicyParametersAreReadAndWritten(t *testing.T) {
	for section, want := range map[string]routing.Settings{
		"{policy: CAR-M}":                      {Policy: "car-m", Wavelength: "first-fit"},
		"{policy: wsp+1, wavelength: random}":  {Policy: "wsp+1", Wavelength: "random"},
		"{threshold: 0.9, policy: car, k: ~}":  {Policy: "car", Wavelength: "first-fit", Parameters: map[string]float64{"threshold": 0.9}},
		"{policy: col-orig, base: 1e30}":       {Policy: "col-orig", Wavelength: "first-fit", Parameters: map[string]float64{"base": 1e30}},
		"{policy: hop-limited, extra_hops: 0}": {Policy: "hop-limited", Wavelength: "first-fit", Parameters: map[string]float64{"extra_hops": 0}},
	} {
		want.Holding = 7 * time.Second
		s, err := parseRouting(section)
		if err == nil {
			s, err = Parse("s.yaml", s.YAML(), Options{})
		}
		if err != nil {
			t.Errorf("%s: %v", section, err)
		} else if !reflect.DeepEqual(s.Routing.Settings, want) {
			t.Errorf("%s: got %+v, want %+v", section, s.Routing.Settings, want)
		}
	}
}

func TestMistakesInRoutingAreExplained(t *testing.T) {
	for section, want := range map[string]string{
		"{threshold: 0.9}":               "it takes none",
		"{policy: sdr, k: 2}":            "it takes threshold (default 1), interval (default 0.05), samples (default 50)",
		"{policy: car, threshold: 94}":   "for car, threshold must be a number from 0 to 1",
		"{policy: ksp, k: 2.5}":          "k must be a whole number",
		"{policy: car, treshold: 0.9}":   `did you mean "threshold"`,
		"{policy: car, threshold: high}": "expected a number",
		"{policy: carm}":                 "car-m",
		"{wavelength: best-fit}":         "first-fit, last-fit, least-used",
	} {
		if _, err := parseRouting(section); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "s.yaml:3") {
			t.Errorf("%s: got %v, want line 3 and %s", section, err, want)
		}
	}
}
