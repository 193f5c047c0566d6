package cli

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/roadmlab/roadmlab/internal/base/output"
	"github.com/roadmlab/roadmlab/internal/experiment/study"
	"github.com/roadmlab/roadmlab/internal/experiment/sweep"
	"github.com/roadmlab/roadmlab/internal/render/report"
)

func reportIn(dir string) string { return filepath.Join(dir, report.FileName) }

// createReport starts a folder's report, if there is a folder.
func createReport(dir string, force bool) (*output.File, error) {
	if dir == "" {
		return nil, nil
	}
	return output.Create(reportIn(dir), force)
}

func finishReport(file *output.File, page func() []byte) error {
	if file == nil {
		return nil
	}
	_, err := file.Write(page())
	return finish(file, err)
}

// checkReportAbsent refuses to replace a report, unless the command's own JSON file lies beside it: the command is
// then resuming.
func checkReportAbsent(dir, json string, force bool) error {
	if _, err := os.Lstat(filepath.Join(dir, json)); err != nil && dir != "" && !force {
		return sweep.CheckNoneExist(dir, []sweep.File{{Name: report.FileName}})
	}
	return nil
}

func saveSweepReport(cmd *cobra.Command, dir string, spec sweep.Spec, r *sweep.Report) error {
	var changes []string
	for _, axis := range spec.Axes {
		changes = append(changes, axis.Values[0].Changes...)
	}
	first, err := spec.Load(changes)
	if err != nil {
		return err
	}
	return output.WriteFile(reportIn(dir), report.Sweep(first, r, commandLine(cmd)), true)
}

func saveStudyReport(cmd *cobra.Command, dir string, r *study.Report) error {
	return output.WriteFile(reportIn(dir), report.Study(r, commandLine(cmd)), true)
}

// commandLine returns the words of a command, less the flags that only say where its output goes.
func commandLine(cmd *cobra.Command) []string {
	words := append(strings.Fields(cmd.CommandPath()), cmd.Flags().Args()...)
	cmd.Flags().Visit(func(f *pflag.Flag) {
		values := []string{f.Value.String()}
		if list, ok := f.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			switch {
			case slices.Contains([]string{"out", "junit", "json", "force"}, f.Name):
			case f.Value.Type() != "bool":
				words = append(words, "--"+f.Name, value)
			case value == "true":
				words = append(words, "--"+f.Name)
			}
		}
	})
	return words
}
