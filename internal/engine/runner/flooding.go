package runner

import (
	"context"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/actors"
	"github.com/roadmlab/roadmlab/faults"
)

const (
	// floodingCheckInterval is well short of the half hour after which a refresh would hide a stale database.
	floodingCheckInterval = 5 * time.Minute
	// secondLookDelay is the time between a suspect finding and the look that confirms it.
	secondLookDelay = time.Second
)

// floodingCheck remembers what faults.Checker.Unflooded has found from one look to the next.
type floodingCheck struct {
	// due is the time of the next check, while the script plays.
	due      time.Duration
	suspects []faults.Finding
	recorded []faults.Finding
}

// checkFlooding looks at the databases in the middle of a run. Only a fault of the control plane can leave them stale.
func (d *driver) checkFlooding(ctx context.Context) error {
	d.flooding.due = d.now + floodingCheckInterval
	if !d.lossy {
		return nil
	}
	nodes, err := d.host.Inspect(ctx, true)
	if err != nil {
		return err
	}
	for _, f := range d.confirmUnflooded(nodes) {
		if !slices.Contains(d.flooding.recorded, f) {
			d.flooding.recorded = append(d.flooding.recorded, f)
			d.checker.Record(d.now, f)
		}
	}
	if len(d.flooding.suspects) > 0 {
		d.flooding.due = d.now + secondLookDelay
	}
	return nil
}

// confirmUnflooded returns the stale databases that the previous look found too, and keeps the others as suspects.
func (d *driver) confirmUnflooded(nodes []actors.Snapshot) (confirmed []faults.Finding) {
	previous := d.flooding.suspects
	d.flooding.suspects = nil
	for _, f := range d.checker.Unflooded(nodes) {
		if slices.Contains(previous, f) {
			confirmed = append(confirmed, f)
		} else {
			d.flooding.suspects = append(d.flooding.suspects, f)
		}
	}
	return confirmed
}
