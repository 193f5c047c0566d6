// Package journal keeps the finished runs of a sweep or a campaign in a folder, so that it can resume after a kill.
// The file has a line of JSON for a header, and then one for each run.
package journal

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/base/output"
)

// FileName is the journal's name in its folder.
const FileName = "journal.jsonl"

const version = 1

// Owner is the kind of experiment that keeps a journal.
type Owner string

// These are the owners.
const (
	Sweep    Owner = "sweep"
	Campaign Owner = "campaign"
)

// Line is the record of one run, which K identifies.
type Line[K comparable] interface{ Key() K }

// Format says whose journal it is, and what its lines must be like.
type Format[K comparable, L Line[K]] struct {
	Owner Owner
	// Fingerprint is a hash of everything that decides a run's result, and Inputs names those things.
	Fingerprint, Inputs string
	Valid               func(L) bool
	// Compare gives the order of the lines in a closed journal.
	Compare func(a, b K) int
}

// Journal is an open journal. It is not safe for concurrent use.
type Journal[K comparable, L Line[K]] struct {
	format Format[K, L]
	lines  map[K]L
	path   string
	file   *os.File // nil if the journal is only in memory
}

// header is the first line. Either Sweep or Campaign holds the fingerprint.
type header struct {
	Version  int    `json:"version"`
	Build    string `json:"build"`
	Sweep    string `json:"sweep,omitempty"`
	Campaign string `json:"campaign,omitempty"`
}

func (j *Journal[K, L]) header() header {
	h := header{Version: version}
	if info, ok := debug.ReadBuildInfo(); ok {
		h.Build = info.Main.Version
	}
	if j.format.Owner == Sweep {
		h.Sweep = j.format.Fingerprint
	} else {
		h.Campaign = j.format.Fingerprint
	}
	return h
}

// Exists reports whether a folder has a journal.
func Exists(dir string) bool {
	_, err := os.Lstat(filepath.Join(dir, FileName))
	return err == nil
}

// Open returns the journal in a folder, or one in memory if dir is empty. It refuses a journal of something else,
// unless afresh is set: that replaces it.
func Open[K comparable, L Line[K]](dir string, format Format[K, L], afresh bool) (*Journal[K, L], error) {
	j := &Journal[K, L]{format: format, lines: map[K]L{}}
	if dir == "" {
		return j, nil
	}
	j.path = filepath.Join(dir, FileName)
	if !afresh {
		if err := j.read(); err != nil {
			return nil, err
		}
	}
	// Rewriting drops a half-written last line, so that the next line is not appended to it.
	err := j.rewrite()
	if err != nil {
		return nil, err
	}
	j.file, err = os.OpenFile(j.path, os.O_WRONLY|os.O_APPEND, 0)
	return j, err
}

func (j *Journal[K, L]) read() error {
	data, err := os.ReadFile(j.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	refuse := func(problem string, args ...any) error {
		return &input.Error{Problem: j.path + " " + fmt.Sprintf(problem, args...), Remedy: "choose another folder, or add --force to start afresh"}
	}
	lines, owner := bytes.Split(data, []byte("\n")), j.format.Owner
	var h header
	switch want, err := j.header(), json.Unmarshal(lines[0], &h); {
	case err != nil || h.Version == 0 || (h.Sweep == "") != (want.Sweep == ""):
		return refuse("is not the journal of a %s", owner)
	case h.Version != want.Version || h.Build != want.Build:
		return refuse("was written by another version of roadmlab")
	case h != want:
		return refuse("belongs to another %s: %s differ", owner, j.format.Inputs)
	}
	// What follows the last newline is nothing, or was being written when the process was killed.
	for n := 1; n < len(lines)-1; n++ {
		var l L
		if json.Unmarshal(lines[n], &l) != nil || !j.format.Valid(l) {
			return refuse("is damaged at line %d", n+1)
		}
		j.lines[l.Key()] = l
	}
	return nil
}

// Len counts the finished runs.
func (j *Journal[K, L]) Len() int { return len(j.lines) }

// Find returns the line of a run, if that has finished.
func (j *Journal[K, L]) Find(key K) (L, bool) {
	l, found := j.lines[key]
	return l, found
}

// Add records a finished run.
func (j *Journal[K, L]) Add(l L) error {
	j.lines[l.Key()] = l
	if j.file == nil {
		return nil
	}
	return json.NewEncoder(j.file).Encode(l) // Encode writes the line in a single call
}

// rewrite replaces the file, with the runs in order.
func (j *Journal[K, L]) rewrite() error {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	if err := encoder.Encode(j.header()); err != nil {
		return err
	}
	for _, key := range slices.SortedFunc(maps.Keys(j.lines), j.format.Compare) {
		if err := encoder.Encode(j.lines[key]); err != nil {
			return err
		}
	}
	return output.WriteFile(j.path, out.Bytes(), true)
}

// Close rewrites and closes the file, so that its content does not depend on the order in which the runs ended.
func (j *Journal[K, L]) Close() error {
	if j.file == nil {
		return nil
	}
	return errors.Join(j.file.Close(), j.rewrite())
}
