package study

import (
	"context"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/model/dimension"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/plan/survivability"
	"github.com/roadmlab/roadmlab/multidomain"
)

// measures are what an experiment may do in place of a run. Each returns a struct, into which metrics are paths.
var measures = map[string]func(*scenario.Scenario) (any, error){
	"ties":          measureTies,
	"capacity":      measureCapacity,
	"equipment":     measureEquipment,
	"matrices":      measureMatrices,
	"service":       measureService,
	"extra-port":    measureExtraPort,
	"survivability": func(sc *scenario.Scenario) (any, error) { return survivability.Plan(context.Background(), sc) },
}

// ties counts the paths of fewest hops between two nodes of a domain.
type ties struct {
	Paths     float64 `json:"paths"`
	TiedShare float64 `json:"tied_share"`
}

func measureTies(sc *scenario.Scenario) (any, error) {
	paths, tied := dimension.NewGraph(sc.Network).Ties()
	return ties{paths, tied}, nil
}

type capacity struct {
	Domains []sizedDomain `json:"domains"`
	// These are the mean square differences, before rounding, from the channels that other methods give (Zhang,
	// equation 3.7).
	FromMean    float64 `json:"msd_from_mean"`
	FromUniform float64 `json:"msd_from_uniform"`
}

type sizedDomain struct {
	Name     string `json:"name"`
	Channels []int  `json:"channels"`
	// Penalty is equation 7.7 for the borders that the plan expects, with an Erlang for each pair.
	Penalty float64 `json:"penalty"`
}

func measureCapacity(sc *scenario.Scenario) (any, error) {
	sizing, sized := sc.Sizing()
	if !sized {
		return nil, &input.Error{Problem: "the scenario has no plan of capacity to measure", Remedy: "set capacity.dimension"}
	}
	var c capacity
	penalties := dimension.NewGraph(sc.Network).Penalties(sizing.External, multidomain.NewPenalty(plant.New(sc.Network)).Of)
	for i, name := range sc.Network.Domains {
		d := sizedDomain{Name: name, Penalty: penalties[i]}
		for _, link := range sc.Domain(i).Links {
			d.Channels = append(d.Channels, link.Channels)
		}
		c.Domains = append(c.Domains, d)
	}
	for method, msd := range map[dimension.Method]*float64{dimension.Mean: &c.FromMean, dimension.Uniform: &c.FromUniform} {
		other, err := catalog.Parse(sc.Name, sc.YAML(), []string{"capacity.dimension=" + string(method)})
		if err != nil {
			return nil, err
		}
		plan, _ := other.Sizing()
		*msd = dimension.MSD(sizing.Exact, plan.Exact)
	}
	return c, nil
}
