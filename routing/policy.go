package routing

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
)

// Policy chooses routes. Each node has its own, and the ideal engine one for each domain.
// For the engines to agree, an answer must not depend on which requests came before.
type Policy interface {
	// Choose returns an available path from r.From to r.To, or nil to refuse the request.
	Choose(r *Request) Path
}

// PolicyFunc is a policy that needs no memory.
type PolicyFunc func(r *Request) Path

// Choose calls f.
func (f PolicyFunc) Choose(r *Request) Path { return f(r) }

// Sampler is a policy that also looks at the network at fixed times, which are the same on every engine.
type Sampler interface {
	Policy
	// Interval is the time from one sample to the next, in mean holding times.
	Interval() float64
	// Sample shows the network to the policy. It stands for times consecutive samples, between which nothing
	// changed.
	Sample(g *Graph, times int)
}

// Parameter is a number that a policy takes from the routing section of a scenario.
type Parameter struct {
	Name     string
	Default  float64
	Min, Max float64 // if both are 0, any number will do
	Whole    bool
}

// Values holds the value of each of a policy's parameters.
type Values map[string]float64

// Check returns an error unless the parameter can have the value.
func (p Parameter) Check(x float64) error {
	bounded := p.Min != 0 || p.Max != 0
	if !math.IsNaN(x) && (!bounded || p.Min <= x && x <= p.Max) && (!p.Whole || x == math.Trunc(x)) {
		return nil
	}
	wanted := "a number"
	if p.Whole {
		wanted = "a whole number"
	}
	if bounded {
		wanted += fmt.Sprintf(" from %v to %v", p.Min, p.Max)
	}
	return fmt.Errorf("%s must be %s", p.Name, wanted)
}

type definition struct {
	create     func(Values) Policy
	parameters []Parameter
}

var (
	// policies changes only before it is first read: see Register.
	policies = maps.Clone(builtIn)

	policyName    = regexp.MustCompile(`^[a-z][a-z0-9+_-]*$`)
	parameterName = regexp.MustCompile(`^[a-z][a-z0-9_]*$`)
	// reserved are the other keys of a scenario's routing section.
	reserved = []string{"policy", "wavelength", "interdomain", "slack"}
)

// Register adds a policy that scenarios can name. Call it from init or at the
// start of main, as it is not safe for concurrent use. create is called for each
// node, perhaps for several at once, and should be quick.
//
// Register panics if the name is taken or not in lower case, or a parameter makes no sense.
func Register(name string, create func(Values) Policy, parameters ...Parameter) {
	d := definition{create, slices.Clone(parameters)}
	if err := d.check(name); err != nil {
		panic(fmt.Sprintf("routing.Register(%q): %v", name, err))
	}
	policies[name] = d
}

func (d definition) check(name string) error {
	switch {
	case !policyName.MatchString(name):
		return fmt.Errorf("the name must match %v", policyName)
	case policies[name].create != nil:
		return errors.New("there is already a policy of that name")
	case d.create == nil:
		return errors.New("the function that creates the policy is nil")
	}
	taken := slices.Clone(reserved)
	for _, p := range d.parameters {
		if !parameterName.MatchString(p.Name) || slices.Contains(taken, p.Name) {
			return fmt.Errorf("a parameter cannot be called %q: use lower case, and none of %s", p.Name, strings.Join(taken, ", "))
		}
		if err := p.Check(p.Default); err != nil {
			return fmt.Errorf("the default of %w", err)
		}
		taken = append(taken, p.Name)
	}
	return nil
}

// Policies returns the names of the policies, built in and registered, in order.
func Policies() []string { return slices.Sorted(maps.Keys(policies)) }

// Parameters returns the parameters that a policy takes.
func Parameters(policy string) []Parameter { return slices.Clone(policies[policy].parameters) }

// values fills in the defaults.
func (d definition) values(given map[string]float64) (Values, error) {
	values := Values{}
	for _, p := range d.parameters {
		x, ok := given[p.Name]
		if !ok {
			x = p.Default
		}
		if err := p.Check(x); err != nil {
			return nil, err
		}
		values[p.Name] = x
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if _, ok := values[name]; !ok {
			return nil, fmt.Errorf("it has no parameter %q", name)
		}
	}
	return values, nil
}

// PolicyError is what a Planner panics with when a registered policy breaks the rules.
type PolicyError struct {
	Policy   string
	From, To NodeID
	Problem  string
}

func (e *PolicyError) Error() string {
	return fmt.Sprintf("asked for a path from %v to %v, the routing policy %q %s", e.From, e.To, e.Policy, e.Problem)
}

func (r *Request) fail(problem string, args ...any) {
	panic(&PolicyError{r.policy, r.ids[r.From], r.ids[r.To], fmt.Sprintf(problem, args...)})
}

// check panics with a PolicyError unless a path is one that the request could have found.
func (r *Request) check(p Path) {
	at := r.From
	r.startAt(at)
	for i, number := range p {
		if number < 0 || int(number) >= len(r.edges) {
			r.fail("returned the edge %d, but the graph has only %d", number, len(r.edges))
		}
		switch e := &r.edges[number]; {
		case e.from != at:
			r.fail("returned a broken path: hop %d leaves %v, not %v", i+1, r.ids[e.from], r.ids[at])
		case r.hops[e.to] != unreached:
			r.fail("returned a path with a loop: it comes back to %v", r.ids[e.to])
		case !r.filter.passes(e):
			r.fail("returned a path over the link %v, which cannot carry the connection; try Request.Available first", e.link.ID)
		default:
			at, r.hops[e.to] = e.to, int32(i+1)
		}
	}
	if at != r.To {
		r.fail("returned a path that ends at %v", r.ids[at])
	}
	if !r.filter.meetsContinuity(r.Graph, p) {
		r.fail("returned a path with no wavelength free from end to end; try Request.Available first")
	}
}
