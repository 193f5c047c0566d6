package scenario

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/routing"
)

// Interdomain is a way to choose borders.
type Interdomain string

// These are the schemes of Zhang, "Resource Management for Dynamic Optical Networks", section 7.3: concatenated
// shortest-path routing, end-to-end shortest paths, and end-to-end paths normalised by domain.
const (
	CSR  Interdomain = "CSR"
	E2E  Interdomain = "E2E"
	NE2E Interdomain = "nE2E"
)

// Routing says how routes are chosen.
type Routing struct {
	Settings    routing.Settings
	Interdomain Interdomain
	Slack       int // border crossings allowed beyond the fewest possible
}

func (r *Routing) keys() []key {
	keys := []key{optional("policy", &r.Settings.Policy, choice("a routing policy", routing.Policies()...), "aspf")}
	// The policy is not known yet, so every policy's parameters get a key.
	for _, policy := range routing.Policies() {
		for _, p := range routing.Parameters(policy) {
			if !slices.ContainsFunc(keys, func(k key) bool { return k.name == p.Name }) {
				keys = append(keys, r.parameter(p.Name))
			}
		}
	}
	return append(keys,
		optional("wavelength", &r.Settings.Wavelength, choice("a way to choose wavelengths", routing.WavelengthChoices()...), "first-fit"),
		optional("interdomain", &r.Interdomain, choice("an inter-domain scheme", CSR, E2E, NE2E), NE2E),
		optional("slack", &r.Slack, integer(0, 16), 1),
	)
}

// parameter is the key of a policy's parameter. It is written only if it was given, so that a saved scenario can be
// run with another policy.
func (r *Routing) parameter(name string) key {
	read := func(mapping *input.Value) error {
		if v := mapping.Get(name); !v.IsNull() {
			return r.readParameter(name, v)
		}
		return nil
	}
	write := func() string {
		if x, given := r.Settings.Parameters[name]; given {
			return strconv.FormatFloat(x, 'g', -1, 64)
		}
		return ""
	}
	return key{name: name, read: read, write: write}
}

func (r *Routing) readParameter(name string, v *input.Value) error {
	s := &r.Settings
	taken := routing.Parameters(s.Policy)
	i := slices.IndexFunc(taken, func(p routing.Parameter) bool { return p.Name == name })
	if i < 0 {
		return v.Errorf("remove it; "+describeParameters(taken), "the policy %s has no parameter %q", s.Policy, name)
	}
	x, err := v.AsFloat()
	if err != nil {
		return err
	}
	if err := taken[i].Check(x); err != nil {
		return v.Errorf(fmt.Sprintf("for %s, %v", s.Policy, err), "%s is out of range", input.Quote(v.Text))
	}
	if s.Parameters == nil {
		s.Parameters = map[string]float64{}
	}
	s.Parameters[name] = x
	return nil
}

func describeParameters(parameters []routing.Parameter) string {
	if len(parameters) == 0 {
		return "it takes none"
	}
	var each []string
	for _, p := range parameters {
		each = append(each, fmt.Sprintf("%s (default %v)", p.Name, p.Default))
	}
	return "it takes " + strings.Join(each, ", ")
}
