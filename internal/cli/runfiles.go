package cli

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/roadmlab/roadmlab"
	"github.com/roadmlab/roadmlab/internal/base/output"
	"github.com/roadmlab/roadmlab/internal/render/report"
)

// runFiles are the files that a run was asked to write. They are all created
// before it starts, so that no run is wasted on a name that is taken.
type runFiles struct {
	result, scenario, pcap, report *output.File
	// capture buffers the writes to pcap.
	capture *bufio.Writer
	// page holds the report until the end, so that a full disk does not cost the result.
	page bytes.Buffer
}

func (f *runFiles) create(dir, pcap string, force bool) (err error) {
	open := func(path string) (file *output.File) {
		if err == nil {
			file, err = output.Create(path, force)
		}
		return file
	}
	if dir != "" {
		result := filepath.Join(dir, "result.json")
		scenario := filepath.Join(dir, "scenario.yaml")
		if clean := filepath.Clean(pcap); clean == result || clean == scenario || clean == filepath.Join(dir, report.FileName) {
			return fmt.Errorf("--pcap %s: --out writes that file; choose another name", pcap)
		}
		f.result, f.scenario = open(result), open(scenario)
	}
	if pcap == "-" {
		return errors.New("--pcap -: standard output carries the result; give a file or a named pipe")
	}
	if pcap != "" {
		f.pcap = open(pcap)
		f.capture = bufio.NewWriter(f.pcap)
	}
	return err
}

// commit finishes every file that it can.
func (f *runFiles) commit(s *roadmlab.Scenario, r *roadmlab.Result) error {
	var failures []error
	if f.pcap != nil {
		failures = append(failures, finish(f.pcap, f.capture.Flush()))
	}
	if f.result != nil {
		_, err := f.scenario.Write(s.YAML())
		failures = append(failures, finish(f.scenario, err), finish(f.result, writeJSON(f.result, r)))
	}
	return errors.Join(append(failures, finishReport(f.report, f.page.Bytes))...)
}

// finish commits a file, unless there was an error in writing it.
func finish(file *output.File, err error) error {
	if err != nil {
		return err
	}
	return file.Commit()
}

func (f *runFiles) discard() {
	f.result.Discard()
	f.scenario.Discard()
	f.pcap.Discard()
	f.report.Discard()
}
