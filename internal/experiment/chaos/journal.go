package chaos

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"

	"github.com/roadmlab/roadmlab/internal/experiment/jobs"
	"github.com/roadmlab/roadmlab/internal/experiment/journal"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// record is all that is kept of a run. It is a line of the journal.
type record struct {
	Name        string        `json:"name"`
	Seed        uint64        `json:"seed"`
	FaultsDrawn int           `json:"faults_drawn"`
	Finding     *jobs.Finding `json:"finding,omitempty"` // nil if it passed
	Figures     *figures      `json:"figures,omitempty"` // nil if it could not finish
}

func (r record) Key() string { return r.Name }

// figures are what a run adds to the totals.
type figures struct {
	Faults       int     `json:"faults"`
	Blocked      int     `json:"blocked"`
	Availability float64 `json:"availability"`
	Affected     int     `json:"affected"`
	Rerouted     int     `json:"rerouted"`
	Restored     int     `json:"restored"`
	Lost         int     `json:"lost"`
	// Nodes has each node's requests offered and blocked before any cut, those while a fibre was cut, and its regenerations.
	Nodes [][5]int32 `json:"nodes"`
}

func figuresOf(r *result.Result) *figures {
	f := &figures{
		Faults: r.FaultsInjected, Blocked: r.Requests.Blocked, Availability: r.Availability,
		Affected: r.Restoration.Affected, Rerouted: r.Restoration.Rerouted, Restored: r.Restoration.Restored, Lost: r.Restoration.Lost,
	}
	for _, n := range r.Nodes {
		f.Nodes = append(f.Nodes, [5]int32{
			int32(n.BeforeCut.Offered), int32(n.BeforeCut.Blocked), int32(n.AfterCut.Offered), int32(n.AfterCut.Blocked), int32(n.Regenerations),
		})
	}
	return f
}

// openJournal opens the journal, if the campaign keeps one. A trial's name must say all that sets it apart from the
// others, so that a campaign of another length can use the same journal.
func (c *campaign) openJournal() (err error) {
	if c.Journal == "" {
		return nil
	}
	c.journal, err = journal.Open(c.Journal, journal.Format[string, record]{
		Owner:       journal.Campaign,
		Fingerprint: fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, c.base.Digest(), c.Exhaustive, c.Depth))),
		Inputs:      "the scenario, its files, the seed or the faults to try",
		Valid: func(r record) bool {
			if r.Figures == nil {
				return r.Finding != nil
			}
			return len(r.Figures.Nodes) == len(c.base.Network.Nodes)
		},
		Compare: func(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) },
	}, c.Afresh)
	if err == nil && c.Resuming != nil {
		c.Resuming(c.journal.Len())
	}
	return err
}

func (c *campaign) closeJournal() error {
	if c.journal == nil {
		return nil
	}
	return c.journal.Close()
}

// recordOf returns a trial's record from the journal, or else plays the trial. It returns false if ctx ends first.
func (c *campaign) recordOf(ctx context.Context, t trial) (record, bool) {
	if rec, found := c.recall(t.name); found {
		return rec, true
	}
	rec, ended := playAndRecord(ctx, t, c.play)
	if ended {
		c.remember(rec)
	}
	return rec, ended
}

func playAndRecord(ctx context.Context, t trial, play func(context.Context, *scenario.Scenario) (*result.Result, error)) (record, bool) {
	sc := t.scenario()
	r, wrong := evaluateBy(ctx, sc, play)
	if r == nil && wrong == nil {
		return record{}, false
	}
	rec := record{Name: t.name, Seed: sc.Seed, FaultsDrawn: len(sc.Faults)}
	if len(wrong) > 0 {
		rec.Finding = new(wrong[0])
	}
	if r != nil {
		rec.Figures = figuresOf(r)
	}
	return rec, true
}

func (c *campaign) recall(name string) (record, bool) {
	if c.journal == nil {
		return record{}, false
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.journal.Find(name)
}

// remember leaves out a run that did not fit, so that a campaign that resumes with more memory plays it again.
func (c *campaign) remember(rec record) {
	if c.journal == nil || rec.Finding != nil && rec.Finding.Cause == jobs.OutOfMemory {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := c.journal.Add(rec); err != nil {
		c.abort(err)
	}
}
