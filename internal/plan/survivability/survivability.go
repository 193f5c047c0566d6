// Package survivability works out what each way to survive a cut costs in line
// cards, as in chapter 6 of Zhang, "Resource Management for Dynamic Optical Networks" (2011).
package survivability

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/base/parallel"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/model/dimension"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/topology"
)

// Table is Zhang's Table 6.1.
type Table struct {
	Erlangs     float64 `json:"erlangs"`
	None        Cost    `json:"none"`
	DPP         Cost    `json:"dpp"`
	SPPCheapest Cost    `json:"spp_cheapest"`
	SPPShortest Cost    `json:"spp_shortest"`
	// WorstCase gives each node the cards that its worst cut needs. Mobile ships cards to where they are needed.
	WorstCase Cost `json:"worst_case"`
	Mobile    Cost `json:"mobile"`
	// Unprotectable is the share of requests that have no backup in this network, and so are in no cost of protection.
	Unprotectable float64 `json:"unprotectable"`
}

// Cost is one row of the table.
type Cost struct {
	LineCards float64 `json:"line_cards"` // two for each channel
	// Overhead is the extra line cards, as a share of the number needed without protection.
	Overhead float64 `json:"overhead"`
}

const (
	// These periods are in mean holding times.
	warmup, measured = 8, 40
	leastRequests    = 20_000
	// headroom is how many times the busiest link's basic capacity stands in for no limit.
	headroom = 8
)

// Plan makes the table for a scenario's network and traffic. Its channels, faults and routing policy play no part.
func Plan(ctx context.Context, sc *scenario.Scenario) (*Table, error) {
	switch {
	case len(sc.Network.Domains) > 1:
		return nil, &input.Error{Problem: "line cards are planned for one domain, and the scenario has several", Remedy: "plan for each domain's network"}
	case sc.Traffic.Erlangs == 0:
		return nil, &input.Error{Problem: "the scenario has no traffic to plan for", Remedy: "set traffic.erlangs"}
	}
	matrix := dimension.Tabulate(len(sc.Network.Nodes), traffic.Erlangs(sc))
	oneWay := sc.Traffic.Direction == scenario.Unidirectional
	basic := dimension.NewGraph(sc.Network).Basic(matrix, oneWay)
	switch total := floats.Sum(basic); {
	case total == 0:
		return nil, &input.Error{Problem: "no pair of nodes with traffic has a path", Remedy: "check the links and the matrix"}
	case 4*slices.Max(basic) > spectrum.MaxChannels:
		return nil, &input.Error{Problem: "with backups, the busiest link might need more channels than one can have", Remedy: "plan for less traffic"}
	}
	t := &Table{Erlangs: sc.Traffic.Erlangs, None: Cost{LineCards: 2 * floats.Sum(basic)}}
	worst, mobile := redimension(ctx, sc.Network, matrix, oneWay)
	t.WorstCase, t.Mobile = t.cost(worst/t.None.LineCards), t.cost(mobile/t.None.LineCards)
	err := t.protect(ctx, unlimited(sc, int(min(headroom*slices.Max(basic)+64, spectrum.MaxChannels))))
	return t, err
}

func (t *Table) cost(ratio float64) Cost { return Cost{ratio * t.None.LineCards, ratio - 1} }

// redimension sizes the network anew without each link in turn (section 6.3).
func redimension(ctx context.Context, n *topology.Network, m dimension.Matrix, oneWay bool) (worst, mobile float64) {
	most := make([]float64, len(n.Nodes))
	for cut := -1; cut < len(n.Links) && ctx.Err() == nil; cut++ {
		left := *n
		if cut >= 0 {
			left.Links = slices.Delete(slices.Clone(n.Links), cut, cut+1)
		}
		cards := make([]float64, len(n.Nodes))
		for i, channels := range dimension.NewGraph(&left).Basic(m, oneWay) {
			cards[left.Links[i].A] += channels
			cards[left.Links[i].B] += channels
		}
		for node := range most {
			most[node] = max(most[node], cards[node])
		}
		mobile = max(mobile, floats.Sum(cards))
	}
	return floats.Sum(most), mobile
}

// unlimited returns the scenario's traffic alone, on shortest paths over links that never fill.
func unlimited(sc *scenario.Scenario, channels int) scenario.Scenario {
	network := *sc.Network
	network.Links = slices.Clone(network.Links)
	for i := range network.Links {
		network.Links[i].Channels = channels
	}
	t := sc.Traffic
	return scenario.Scenario{
		Seed: sc.Seed, Network: &network, Layer: scenario.Opaque, RiskGroups: sc.RiskGroups, Control: sc.Control,
		Recovery: scenario.Recovery{Service: sc.Recovery.Service, Reallocate: scenario.Reallocation{Method: scenario.NoReallocation}},
		Traffic: scenario.Traffic{
			Erlangs: t.Erlangs, Shares: t.Shares, Holding: t.Holding, Direction: t.Direction,
			Warmup: int(math.Ceil(warmup * t.Erlangs)), Requests: max(int(measured*t.Erlangs), leastRequests),
		},
	}
}

// protect compares the mean channels in use under each scheme with those that the same requests take unprotected.
func (t *Table) protect(ctx context.Context, sc scenario.Scenario) error {
	variants := []struct {
		scheme scenario.Scheme
		backup scenario.BackupChoice
		cost   *Cost
	}{
		{scenario.Restore, "", &t.None}, {scenario.DPP, "", &t.DPP},
		{scenario.SPP, scenario.Cheapest, &t.SPPCheapest}, {scenario.SPP, scenario.Shortest, &t.SPPShortest},
	}
	results, errs := make([]*result.Result, len(variants)), make([]error, len(variants))
	parallel.Each(ctx, len(variants), runtime.GOMAXPROCS(0), func(i int) {
		variant := sc
		variant.Recovery.Scheme, variant.Recovery.Backup = variants[i].scheme, variants[i].backup
		results[i], errs[i] = runner.Run(ctx, &variant, runner.Options{Engine: runner.Ideal})
	}, nil)
	if err := errors.Join(append(errs, ctx.Err())...); err != nil {
		return err
	}
	for i, v := range variants {
		*v.cost = t.cost(results[i].Protection.ChannelsInUse / results[0].Protection.ChannelsInUse)
	}
	t.Unprotectable = results[1].Requests.Blocking.Blocking
	return nil
}
