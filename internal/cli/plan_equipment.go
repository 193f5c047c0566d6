package cli

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/internal/base/output"
	"github.com/roadmlab/roadmlab/internal/base/parallel"
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/plan/provision"
)

// equipmentPlan is what "plan capacity" finds on the translucent layer.
type equipmentPlan struct {
	Mode     provision.Mode  `json:"mode"`
	Erlangs  float64         `json:"erlangs"`
	Load     float64         `json:"load"` // the load at which the modes' blocking was measured
	Modes    []plannedMode   `json:"modes"`
	NodeList []equippedNode  `json:"node_list"`
	LinkList []inspectedLink `json:"link_list"`
}

type plannedMode struct {
	Mode     provision.Mode     `json:"mode"`
	Cost     float64            `json:"cost"`
	Blocking provision.Blocking `json:"blocking"`
}

type equippedNode struct {
	Name         string `json:"name"`
	Transponders int    `json:"transponders"`
	Regenerators int    `json:"regenerators"`
}

func (f *capacityFlags) equip(cmd *cobra.Command, sc *scenario.Scenario) error {
	trial := sc.Optics.Trial
	mode := provision.Mode(strings.ToLower(cmp.Or(f.mode, trial.Mode)))
	switch {
	case !slices.Contains(provision.Modes, mode):
		return usageError(cmd, fmt.Errorf("--mode %q: use tight, bound, loose or free", f.mode))
	case f.out != "" && (mode == provision.Tight || mode == provision.Loose):
		return usageError(cmd, errors.New("--out needs --mode bound or free, as a scenario's links may use all their channels"))
	}
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	plan, err := provision.Dimension(ctx, sc)
	if err != nil && ctx.Err() == nil {
		return classify(err)
	}
	shown := equipmentPlan{Mode: mode, Erlangs: sc.Traffic.Erlangs, Load: trial.Load, Modes: make([]plannedMode, len(provision.Modes))}
	parallel.Each(ctx, len(provision.Modes), runtime.GOMAXPROCS(0), func(i int) {
		m := provision.Modes[i]
		shown.Modes[i] = plannedMode{m, plan.Cost(m), plan.Blocking(m, trial.Load, trial.Requests)}
	}, nil)
	if ctx.Err() != nil {
		return exit{status: statusInterrupted}
	}
	if plan.Unserved > 0.001 {
		warn(cmd, []string{textfmt.Percent(plan.Unserved) + " of the traffic finds no route even with unlimited equipment, and is not planned for"})
	}
	if f.out != "" {
		if err := output.WriteFile(f.out, plan.Scenario(mode).YAML(), f.force); err != nil {
			return err
		}
	}
	shown.LinkList = inspect(sc.Domain(0)).LinkList
	for i := range shown.LinkList {
		shown.LinkList[i].Channels = plan.Channels(i, mode)
	}
	for i, node := range sc.Network.Nodes {
		shown.NodeList = append(shown.NodeList, equippedNode{node.Name, plan.Transponders[i], plan.Regenerators[i]})
	}
	return show(cmd, f.json, shown, shown.text())
}

func (p equipmentPlan) text() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%-25s %-25s %9s\n", "from", "to", "channels")
	for _, l := range p.LinkList {
		if l.Channels > 0 {
			fmt.Fprintf(&b, "%s %s %9d\n", textfmt.Pad(l.A, 25), textfmt.Pad(l.B, 25), l.Channels)
		}
	}
	fmt.Fprintf(&b, "\n%-25s %13s %13s\n", "node", "transponders", "regenerators")
	for _, n := range p.NodeList {
		if n.Transponders+n.Regenerators > 0 {
			fmt.Fprintf(&b, "%s %13d %13d\n", textfmt.Pad(n.Name, 25), n.Transponders, n.Regenerators)
		}
	}
	const row = "%-7s %10s %9s %17s %13s %12s\n"
	fmt.Fprintf(&b, "\n"+row, "mode", "cost", "blocking", "for transponders", "regenerators", "wavelengths")
	for _, m := range p.Modes {
		k, percent := m.Blocking, textfmt.Percent
		fmt.Fprintf(&b, row, m.Mode, textfmt.Figure(m.Cost), percent(k.All), percent(k.Transponders), percent(k.Regenerators), percent(k.Wavelengths))
	}
	fmt.Fprintf(&b, "sized in the %s mode for %s Erlangs; blocking is at %g of that load\n", p.Mode, textfmt.Figure(p.Erlangs), p.Load)
	return b.String()
}
