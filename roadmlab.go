// Package roadmlab emulates the control plane of multi-domain optical networks:
// load a scenario, run it once or in a chaos campaign, and read the result.
package roadmlab

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/host/cluster"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/render/report"
	"github.com/roadmlab/roadmlab/internal/render/summary"
)

// Scenario is a checked scenario. It never changes, so it may be run many times, even concurrently.
type Scenario struct{ resolved *scenario.Scenario }

// Load reads a scenario, by its built-in name or from a file. Each change has
// the form KEY=VALUE, as in "routing.interdomain=CSR".
func Load(nameOrFile string, changes ...string) (*Scenario, error) {
	s, err := catalog.Scenario(nameOrFile, changes)
	if err != nil {
		return nil, err
	}
	return &Scenario{s}, nil
}

// Parse is Load for the text of a scenario. Network files are relative to the working directory.
func Parse(text string, changes ...string) (*Scenario, error) {
	s, err := catalog.Parse("scenario", []byte(text), changes)
	if err != nil {
		return nil, err
	}
	return &Scenario{s}, nil
}

// Warnings say what was assumed or dropped in reading the scenario, and what looks like a mistake.
func (s *Scenario) Warnings() []string {
	return append(s.resolved.Warnings(), summary.Split(s.resolved.Network)...)
}

// YAML returns a scenario file that stands alone, with every default written out.
func (s *Scenario) YAML() []byte { return s.resolved.YAML() }

// Result is the outcome of a run. Its fields are those of docs/reference/results.md.
type Result = result.Result

// Deployment names a NATS server and worker processes: see docs/how-to/deployment.md. The zero value needs neither.
type Deployment = cluster.Deployment

// Options say how to run a scenario. The zero value runs it in silence, and in real time if it is live.
type Options struct {
	// Engine is "live", "virtual" or "ideal". By default it is the scenario's, or else "live".
	Engine string
	// Speed is how many times faster than the wall clock the live engine's clocks run.
	Speed float64
	// Deployment says where the live engine hosts the nodes.
	Deployment Deployment
	// Capture gets a pcap file with a frame for each control message.
	Capture io.Writer
	// Log gets the nodes' logs. On the live engine its writer must be safe for concurrent use.
	Log zerolog.Logger
	// Progress is told from time to time what share of the scenario has been played.
	Progress func(done float64)
	// Explain is a connection's id, or a request's number. Story gets a line
	// for each of its messages and decisions and for each fault, as they happen.
	Explain string
	Story   io.Writer
	// Report gets the run as a page of HTML: see docs/reference/reports.md.
	Report io.Writer
}

// Run plays a scenario. A broken invariant or an unmet expectation is no error:
// see Result.Passed. If ctx ends first, Run returns the result so far, marked as interrupted.
func Run(ctx context.Context, s *Scenario, opt Options) (*Result, error) {
	speed := cmp.Or(opt.Speed, 1)
	if !(speed > 0 && speed <= runner.MaxSpeed) {
		return nil, fmt.Errorf("the speed must be a number above 0 and up to %d, not %v", runner.MaxSpeed, speed)
	}
	options := runner.Options{
		Engine:     cmp.Or(opt.Engine, s.resolved.Engine, runner.Live),
		Speed:      speed,
		Deployment: opt.Deployment,
		Capture:    opt.Capture,
		Log:        opt.Log,
		Progress:   opt.Progress,
	}
	run := func() (*Result, error) {
		if opt.Explain != "" {
			return runExplained(ctx, s.resolved, options, opt.Explain, opt.Story)
		}
		return runner.Run(ctx, s.resolved, options)
	}
	if opt.Report == nil {
		return run()
	}
	ladders := report.NewLadders(s.resolved)
	if options.Engine != runner.Ideal { // the ideal engine has no messages to watch
		options.Watch = ladders.Watch
	}
	r, err := run()
	if err != nil {
		return nil, err
	}
	if _, err := opt.Report.Write(report.Run(s.resolved, r, ladders)); err != nil {
		return nil, fmt.Errorf("cannot write the report: %w", err)
	}
	return r, nil
}
