package sweep

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/output"
)

const (
	journalName    = "journal.jsonl"
	journalVersion = 1
)

// Journal holds the finished runs of one sweep. In a folder it is a file of
// JSON lines, a header and then one for each run, from which the sweep resumes.
type Journal struct {
	header  header
	samples map[job]sample
	path    string
	file    *os.File // nil if the journal is only in memory
}

type header struct {
	Version int    `json:"version"`
	Build   string `json:"build"`
	Sweep   string `json:"sweep"`
}

type journalLine struct {
	job
	sample
}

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

func build() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		return info.Main.Version
	}
	return ""
}

// Open returns the sweep's journal in a folder, or one in memory if dir is empty. It refuses a
// folder with another sweep's journal, or with files that this sweep would replace but did not
// write, unless force is set: that starts afresh.
func (p *Plan) Open(dir string, force bool) (*Journal, error) {
	j := &Journal{header: header{journalVersion, build(), p.fingerprint()}, samples: map[job]sample{}}
	if dir == "" {
		return j, nil
	}
	j.path = filepath.Join(dir, journalName)
	data, err := os.ReadFile(j.path)
	switch {
	case force:
		err = nil
	case errors.Is(err, fs.ErrNotExist):
		err = CheckNoneExist(dir, p.report(j).Files())
	case err == nil:
		err = j.read(data, len(p.variants), len(p.Metrics))
	}
	if err != nil {
		return nil, err
	}
	// Rewriting drops a half-written last line, so that the next line is not appended to it.
	if err := j.rewrite(); err != nil {
		return nil, err
	}
	j.file, err = os.OpenFile(j.path, os.O_WRONLY|os.O_APPEND, 0)
	return j, err
}

// HasJournal reports whether a folder has a journal.
func HasJournal(dir string) bool {
	_, err := os.Lstat(filepath.Join(dir, journalName))
	return err == nil
}

func (j *Journal) read(data []byte, cells, metrics int) error {
	refuse := func(problem string, args ...any) error {
		return mistake("choose another folder, or add --force to start afresh", "%s %s", j.path, fmt.Sprintf(problem, args...))
	}
	lines := bytes.Split(data, []byte("\n"))
	var h header
	switch err := json.Unmarshal(lines[0], &h); {
	case err != nil || h.Version == 0:
		return refuse("is not the journal of a sweep")
	case h.Version != j.header.Version || h.Build != j.header.Build:
		return refuse("was written by another version of roadmlab")
	case h != j.header:
		return refuse("belongs to another sweep: the scenario, its files, the seed, the variants or the metrics differ")
	}
	// What follows the last newline is nothing, or was being written when the sweep was killed.
	for n := 1; n < len(lines)-1; n++ {
		var l journalLine
		if json.Unmarshal(lines[n], &l) != nil || l.Cell < 0 || l.Cell >= cells || l.Run < 0 || len(l.Values) != metrics {
			return refuse("is damaged at line %d", n+1)
		}
		j.samples[l.job] = l.sample
	}
	return nil
}

// Len counts the finished runs.
func (j *Journal) Len() int { return len(j.samples) }

// finished returns a cell's runs up to the first that is missing. Skipping that one would bias the sample towards runs
// that end quickly.
func (j *Journal) finished(cell int) (samples []sample) {
	for {
		s, done := j.samples[job{cell, len(samples)}]
		if !done {
			return samples
		}
		samples = append(samples, s)
	}
}

func (j *Journal) add(at job, s sample) error {
	j.samples[at] = s
	if j.file == nil {
		return nil
	}
	return json.NewEncoder(j.file).Encode(journalLine{at, s}) // Encode writes the line in a single call
}

// rewrite replaces the file, with the runs in order.
func (j *Journal) rewrite() error {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	err := encoder.Encode(j.header)
	inOrder := func(a, b job) int { return cmp.Or(a.Cell-b.Cell, a.Run-b.Run) }
	for _, at := range slices.SortedFunc(maps.Keys(j.samples), inOrder) {
		err = errors.Join(err, encoder.Encode(journalLine{at, j.samples[at]}))
	}
	if err != nil {
		return err
	}
	return output.WriteFile(j.path, out.Bytes(), true)
}

// Close rewrites and closes the file, so that its content does not depend on the order in which the runs ended.
func (j *Journal) Close() error {
	if j.file == nil {
		return nil
	}
	return errors.Join(j.file.Close(), j.rewrite())
}
