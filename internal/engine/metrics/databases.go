package metrics

import (
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/host/dataplane"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

// listedFaults bounds the steps of faults that a result lists.
const listedFaults = 1000

// databases measures how the nodes' link-state databases keep up with the truth.
type databases struct {
	faults      []result.FaultStep
	convergence sample
	// The latest step of a fault, and the last change of any database since.
	faultAt, settledAt time.Duration
	// listed says that the latest step is the last entry of faults.
	listed bool

	samples, entries, wrong, misleading, errors int
}

func (d *databases) fault(e *event.Event, elapsed time.Duration) {
	d.closeFault()
	d.faultAt, d.settledAt = e.At, e.At
	d.listed = len(d.faults) < listedFaults
	if d.listed {
		d.faults = append(d.faults, result.FaultStep{AtS: elapsed.Seconds(), What: e.Text})
	}
}

func (d *databases) changed(at time.Duration) {
	d.settledAt = max(d.settledAt, at)
	if d.listed {
		d.faults[len(d.faults)-1].ConvergenceMs = result.Milliseconds(d.settledAt - d.faultAt)
	}
}

// closeFault records the convergence time of the latest step of a fault, if any database noticed it.
func (d *databases) closeFault() {
	if len(d.faults) > 0 && d.settledAt > d.faultAt {
		d.convergence.add(d.settledAt - d.faultAt)
	}
}

func (d *databases) compare(e *event.Event, p *plant.Plant, plane *dataplane.Plane) {
	d.samples++
	for _, l := range e.Links {
		node, known := p.NodeAt(l.ID.Node)
		if !known || l.ID.Port == 0 || int(l.ID.Port) > len(p.Fibres[node]) {
			continue // an outsider's advertisement
		}
		f := p.Leaving(node, l.ID.Port)
		free := plane.Free(f)
		believed, actual := l.Free, free.Len()
		if !l.Up {
			believed = 0
		}
		if plane.Cut(f.Reverse()) { // a node sees only the light that comes in
			actual = 0
		}
		off := max(believed-actual, actual-believed)
		if believed > 0 && actual > 0 && l.Wavelengths != nil {
			off = l.Wavelengths.Difference(free)
		}
		d.entries++
		d.errors += off
		d.wrong += min(off, 1)
		if (believed == 0) != (actual == 0) {
			d.misleading++
		}
	}
}

// fill works on a copy, so that the run may go on.
func (d databases) fill(r *result.Result) {
	d.convergence.kept = slices.Clone(d.convergence.kept)
	d.closeFault()
	r.Faults, r.ConvergenceMs = append([]result.FaultStep{}, d.faults...), d.convergence.spread()
	entries := float64(max(d.entries, 1))
	r.Staleness = result.Staleness{
		Samples: d.samples, Wrong: float64(d.wrong) / entries, MeanError: float64(d.errors) / entries, Misleading: float64(d.misleading) / entries,
	}
}
