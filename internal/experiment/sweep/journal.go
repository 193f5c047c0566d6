package sweep

import (
	"cmp"
	"crypto/sha256"
	"fmt"

	"github.com/roadmlab/roadmlab/internal/experiment/journal"
)

// Journal holds the finished runs of one sweep.
type Journal struct {
	*journal.Journal[job, journalLine]
	// unfinished holds the runs that did not fit in memory. They stay out of the file, so that a sweep that resumes
	// tries them again.
	unfinished map[job]sample
}

type journalLine struct {
	job
	sample
}

func (l journalLine) Key() job { return l.job }

// fingerprint is a hash of everything that decides a job's result. The number of runs is not part of it.
func (p *Plan) fingerprint() string {
	hash := sha256.New()
	for _, v := range p.variants {
		hash.Write(v.digest[:])
	}
	for _, m := range p.Metrics {
		fmt.Fprintf(hash, "%q\n", m.Path)
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

// Open returns the sweep's journal in a folder, or one in memory if dir is empty. It refuses a
// folder with another sweep's journal, or with files that this sweep would replace but did not
// write, unless force is set: that starts afresh.
func (p *Plan) Open(dir string, force bool) (*Journal, error) {
	if dir != "" && !force && !journal.Exists(dir) {
		empty, err := p.Open("", false)
		if err == nil {
			err = CheckNoneExist(dir, p.report(empty).Files())
		}
		if err != nil {
			return nil, err
		}
	}
	j, err := journal.Open(dir, journal.Format[job, journalLine]{
		Owner:       journal.Sweep,
		Fingerprint: p.fingerprint(),
		Inputs:      "the scenario, its files, the seed, the variants or the metrics",
		Valid: func(l journalLine) bool {
			return l.Cell >= 0 && l.Cell < len(p.variants) && l.Run >= 0 && len(l.Values) == len(p.Metrics)
		},
		Compare: func(a, b job) int { return cmp.Or(a.Cell-b.Cell, a.Run-b.Run) },
	}, force)
	if err != nil {
		return nil, err
	}
	return &Journal{Journal: j, unfinished: map[job]sample{}}, nil
}

// sample returns what a run gave, if it has ended.
func (j *Journal) sample(at job) (sample, bool) {
	if s, found := j.unfinished[at]; found {
		return s, true
	}
	l, found := j.Find(at)
	return l.sample, found
}

func (j *Journal) add(at job, s sample) error {
	if s.unfinished() {
		j.unfinished[at] = s
		return nil
	}
	return j.Add(journalLine{at, s})
}

// finished returns a cell's runs up to the first that is missing. Skipping that one would bias the sample towards runs
// that end quickly.
func (j *Journal) finished(cell int) (samples []sample) {
	for {
		s, done := j.sample(job{cell, len(samples)})
		if !done {
			return samples
		}
		samples = append(samples, s)
	}
}
