package roadmlab

import (
	"context"

	"github.com/roadmlab/roadmlab/internal/experiment/chaos"
)

// ChaosOptions say what campaign to run. The zero value tries 100 seeds, and
// shrinks up to 5 failures. The scenario's chaos section tunes the faults.
type ChaosOptions = chaos.Options

// ChaosReport is the outcome of a campaign. Its fields are those of docs/reference/campaigns.md.
type ChaosReport = chaos.Report

// ChaosFailure is a run that failed, with a scenario that replays it.
type ChaosFailure = chaos.Failure

// Chaos runs a scenario many times under faults, in virtual time and on all
// cores. It writes no files unless ChaosOptions.Journal is set.
// A failed run is no error: see ChaosReport.Failures.
// If ctx ends first, Chaos returns the report so far, marked as interrupted.
func Chaos(ctx context.Context, s *Scenario, opt ChaosOptions) (*ChaosReport, error) {
	return chaos.Run(ctx, s.resolved, opt)
}
