package cli

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab"
	"github.com/roadmlab/roadmlab/internal/base/output"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/experiment/journal"
	"github.com/roadmlab/roadmlab/internal/render/report"
)

// failuresDir gets the failures' scenarios when there is no --out. It is made only if there are any.
const failuresDir = "chaos-failures"

// chaosFiles are the outputs of a campaign. They are written only at its end, so that a kill leaves no drafts behind.
type chaosFiles struct {
	dir               string
	json, page, junit outputFile
}

// outputFile is a file to write, unless its path is empty.
type outputFile struct {
	path    string
	replace bool
}

// check tests that the file can be written. It does not open a pipe, whose reader would take the close for the end.
func (o outputFile) check() error {
	if info, err := os.Stat(o.path); o.path == "" || err == nil && info.Mode()&os.ModeNamedPipe != 0 {
		return nil
	}
	file, err := output.Create(o.path, o.replace)
	file.Discard()
	return err
}

func (o outputFile) write(content func(*output.File) error) error {
	if o.path == "" {
		return nil
	}
	file, err := output.Create(o.path, o.replace)
	if err != nil {
		return err
	}
	defer file.Discard()
	return finish(file, content(file))
}

// files checks the outputs before the campaign, so that none is wasted on a name that is taken. A campaign that resumes
// may replace what it wrote before.
func (f *chaosFlags) files() (chaosFiles, error) {
	if f.junit == "-" {
		return chaosFiles{}, errors.New("--junit -: standard output carries the result; give a file")
	}
	files := chaosFiles{dir: f.out, junit: outputFile{f.junit, f.force}}
	if f.out != "" {
		resuming := journal.Exists(f.out)
		files.json = outputFile{filepath.Join(f.out, "chaos.json"), f.force || resuming}
		_, noJSON := os.Lstat(files.json.path)
		files.page = outputFile{reportIn(f.out), f.force || resuming && noJSON == nil}
		junit := filepath.Clean(cmp.Or(f.junit, filepath.Join(f.out, "junit.xml")))
		if junit == files.json.path || junit == files.page.path || junit == filepath.Join(f.out, journal.FileName) {
			return files, fmt.Errorf("--junit %s: --out writes that file; choose another name", junit)
		}
		files.junit = outputFile{junit, f.force || resuming && isCampaignJUnit(junit)}
	}
	return files, cmp.Or(files.json.check(), files.junit.check(), files.page.check())
}

func isCampaignJUnit(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	text, _ := os.ReadFile(path)
	return bytes.Contains(text, []byte(`<testsuites name="chaos.`))
}

// save writes as many of the files as it can.
func (files chaosFiles) save(cmd *cobra.Command, s *roadmlab.Scenario, r *roadmlab.ChaosReport) error {
	files.removeInterimFailures()
	return errors.Join(
		saveFailures(cmp.Or(files.dir, failuresDir), r.Failures),
		files.json.write(func(file *output.File) error { return writeJSON(file, r) }),
		files.junit.write(func(file *output.File) error { return r.WriteJUnit(file) }),
		files.page.write(func(file *output.File) error {
			resolved, err := catalog.Parse("scenario", s.YAML(), nil)
			if err == nil {
				_, err = file.Write(report.Chaos(resolved, r, commandLine(cmd)))
			}
			return err
		}),
	)
}

// removeInterimFailures removes the scenarios that an interrupted campaign wrote before it had shrunk them, so that
// the shrunk ones get their names. A file that has been edited since stays.
func (files chaosFiles) removeInterimFailures() {
	written, err := os.Stat(files.json.path)
	if err != nil || !written.Mode().IsRegular() {
		return
	}
	var interim roadmlab.ChaosReport
	if text, err := os.ReadFile(files.json.path); err != nil || json.Unmarshal(text, &interim) != nil || !interim.Interrupted {
		return
	}
	for _, f := range interim.Failures {
		path := filepath.Join(files.dir, filepath.Base(f.Scenario))
		if info, err := os.Lstat(path); err == nil && filepath.Ext(path) == ".yaml" && !info.ModTime().After(written.ModTime()) {
			_ = os.Remove(path) // If the old file stays, the new one gets a number.
		}
	}
}

// saveFailures writes the scenarios that replay failures, and notes where.
func saveFailures(dir string, failures []roadmlab.ChaosFailure) error {
	for i, f := range failures {
		if f.Replay == nil {
			continue
		}
		path, err := output.Keep(filepath.Join(dir, f.Name+".yaml"), f.Replay)
		if err != nil {
			return err
		}
		failures[i].Scenario = path
	}
	return nil
}
