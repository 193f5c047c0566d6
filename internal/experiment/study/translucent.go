package study

import (
	"context"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/serviceplan"
	"github.com/roadmlab/roadmlab/internal/plan/provision"
	"github.com/roadmlab/roadmlab/internal/plan/wavelengthservice"
)

type equipmentMeasures struct {
	// Overhead is the share by which the cost exceeds that of the tight mode.
	Overhead float64            `json:"overhead"`
	Blocking provision.Blocking `json:"blocking"`
}

// measureEquipment sizes the equipment for the scenario's traffic, and measures the blocking at a share of that load.
func measureEquipment(sc *scenario.Scenario) (any, error) {
	plan, err := provision.Dimension(context.Background(), sc)
	if err != nil {
		return nil, err
	}
	trial := sc.Optics.Trial
	mode := provision.Mode(trial.Mode)
	return equipmentMeasures{plan.Cost(mode)/plan.Cost(provision.Tight) - 1, plan.Blocking(mode, trial.Load, trial.Requests)}, nil
}

type matrices struct {
	Total   int64 `json:"total"`
	Maximal int64 `json:"maximal"`
	Reduced int64 `json:"reduced"`
}

func measureMatrices(sc *scenario.Scenario) (any, error) {
	c := serviceplan.Count(sc.Customer.Ports)
	if c.All == nil || !c.All.IsInt64() {
		return nil, &input.Error{Problem: "the demand matrices are too many to count", Remedy: "give fewer service.ports"}
	}
	return matrices{c.All.Int64(), c.Maximal.Int64(), c.Reduced.Int64()}, nil
}

type serviceMeasures struct {
	Cost       float64 `json:"cost"`
	LowerBound float64 `json:"lower_bound"`
	Excess     float64 `json:"excess"`
}

func measureService(sc *scenario.Scenario) (any, error) { return serve(sc, sc.Problem()) }

// measureExtraPort gives the customer one more port. The seed picks the node, so that successive runs try each node in
// turn.
func measureExtraPort(sc *scenario.Scenario) (any, error) {
	p := sc.Problem()
	p.Ports = slices.Clone(p.Ports)
	if p.Ports != nil {
		p.Ports[(sc.Seed-1)%uint64(len(p.Ports))]++
	}
	return serve(sc, p)
}

func serve(sc *scenario.Scenario, p *serviceplan.Problem) (any, error) {
	found, err := wavelengthservice.Solve(context.Background(), p, wavelengthservice.Search{Method: sc.Customer.Method, Effort: sc.Customer.Effort, Seed: sc.Seed, Cores: 1})
	if err != nil {
		return nil, &input.Error{Problem: err.Error(), Remedy: "change service.ports"}
	}
	bill, err := p.Verify(found.Plan)
	return serviceMeasures{bill.Cost, found.Bound, wavelengthservice.Excess(bill.Cost, found.Bound)}, err
}
