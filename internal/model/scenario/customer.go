package scenario

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/model/serviceplan"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// Customer describes the user of a dynamic wavelength service.
type Customer struct {
	// These say what to plan for, and how.
	Ports       []int // by node
	Nonvolatile bool
	Method      serviceplan.Method
	Effort      float64

	// Plan, unless nil, is run: the customer's demands, which change Changes times, replace any other traffic.
	Plan    *serviceplan.Plan
	Changes int
	Every   time.Duration
	Mode    string
}

const planVersion = 1

// Problem returns what is to be planned for the customer.
func (s *Scenario) Problem() *serviceplan.Problem {
	return &serviceplan.Problem{Network: s.Network, Optics: s.Optics.Optics, Ports: s.Customer.Ports, Nonvolatile: s.Customer.Nonvolatile}
}

// PlanYAML writes a plan for the scenario's network as a file that service.plan reads.
func (s *Scenario) PlanYAML(p *serviceplan.Plan) []byte {
	f := file{Scenario: s}
	return []byte(strings.Join(writePairs(f.planKeys(p)), "\n") + "\n")
}

func (f *file) customerKeys() []key {
	c := &f.Customer
	return []key{
		optional("ports", &c.Ports, f.ports(), nil).writtenIf(c.Ports != nil),
		optional("nonvolatile", &c.Nonvolatile, boolean, false),
		optional("method", &c.Method, choice("a way to plan", serviceplan.Methods...), serviceplan.Rebuild),
		optional("effort", &c.Effort, number("an effort", 0.0001, 1000), 1),
		optional("plan", &c.Plan, f.servicePlan(), nil).writtenIf(c.Plan != nil),
		optional("changes", &c.Changes, integer(1, 1_000_000), 100),
		optional("every", &c.Every, duration(time.Millisecond, 20*time.Second), time.Second),
		optional("mode", &c.Mode, choice("a way for demands to change", "individual", "maximal"), "individual"),
	}
}

func (f *file) ports() codec[[]int] { return f.byNode(integer(0, 1000), new(0)) }

func (f *file) planKeys(p *serviceplan.Plan) []key {
	segment := record(func(g *serviceplan.Segment) []key {
		return []key{required("via", &g.Nodes, oneOrMore(f.node()), "[A, B, C]"), required("wavelength", &g.Wavelength, integer(0, spectrum.MaxChannels-1), "0")}
	})
	route := record(func(r *serviceplan.Route) []key {
		return []key{sparse("matrix", &r.Matrix, integer(1, maxRequests)), required("segments", &r.Segments, listOf(segment), "[{via: [A, B], wavelength: 0}]")}
	})
	return []key{
		required("version", new(planVersion), integer(1, planVersion), "1"),
		required("ports", &p.Ports, f.ports(), "{A: 2, B: 2}"),
		required("nonvolatile", &p.Nonvolatile, boolean, "true"),
		required("regenerators", &p.Regenerators, f.byNode(amountInStock, new(0)), "{}"),
		required("routes", &p.Routes, listOf(route), "[]"),
	}
}

// servicePlan is the codec of a plan in a file, or in place.
func (f *file) servicePlan() codec[*serviceplan.Plan] {
	read := func(v *input.Value) (*serviceplan.Plan, error) {
		if v.Kind == input.Scalar {
			path := f.resolvePath(v.Text)
			if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
				return nil, v.Errorf(`"orchestrator plan service" writes one, and files are relative to the scenario`, "there is no file %q", path)
			}
			data, err := input.ReadFile(path)
			if err == nil {
				v, err = input.ParseYAML(path, data)
			}
			if err != nil {
				return nil, err
			}
		}
		p := &serviceplan.Plan{}
		return p, readKeys(v, f.planKeys(p))
	}
	return newCodec(read, func(p *serviceplan.Plan) string { return writeKeys(f.planKeys(p)) })
}

// serveCustomer puts the plan's equipment in place, and makes the traffic.
func (f *file) serveCustomer(doc *input.Value) error {
	c, at := &f.Customer, doc.Get("service").Get("plan")
	switch {
	case c.Plan == nil:
		return nil
	case f.Layer != Translucent || len(f.Network.Domains) > 1:
		return at.Errorf("set layer: translucent, and keep one domain", "a plan is for one translucent domain")
	case !c.Plan.Nonvolatile:
		return at.Errorf("plan again with --nonvolatile", "a volatile plan has no pools of routes for head ends to take from")
	case f.Recovery.Scheme.Protects() || f.Rerouting.On() || len(f.Connections) > 0:
		return at.Errorf("remove the connections, any rerouting and any protection", "a plan has room for nothing but the customer's own routes")
	}
	c.Ports, c.Nonvolatile = c.Plan.Ports, true
	if _, err := f.Problem().Verify(c.Plan); err != nil {
		return at.Errorf("plan again for this network and its optics", "the plan does not hold: %v", err)
	}
	transponders := slices.Clone(c.Ports)
	for node, ports := range transponders {
		transponders[node] += min(ports, 1) // Bridge-and-roll needs one more transponder at each node with ports.
	}
	f.Optics.Transponders, f.Optics.Regenerators, f.Optics.Pairing = Stock{At: transponders}, Stock{At: c.Plan.Regenerators}, true
	f.Traffic = Traffic{Direction: Bidirectional, Trace: c.calls(f.Seed), Erlangs: 1, Holding: c.Every}
	f.Traffic.Requests = len(f.Traffic.Trace)
	return nil
}

// calls turns the demands into calls. At each change the departures come first, and the arrivals half an interval later.
func (c *Customer) calls(seed uint64) (calls []Call) {
	changes := serviceplan.OneAtATime
	if c.Mode == "maximal" {
		changes = serviceplan.AllAtOnce
	}
	for _, d := range changes(c.Ports, c.Changes, seed) {
		at := time.Duration(d.From)*c.Every - c.Every/2
		calls = append(calls, Call{From: d.Ends[0], To: d.Ends[1], At: at, For: max(time.Duration(d.Until-1)*c.Every-at, 0)})
	}
	return calls
}
