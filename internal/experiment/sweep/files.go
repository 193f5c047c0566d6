package sweep

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/output"
	"github.com/roadmlab/roadmlab/internal/base/sheet"
)

// File is an output, whose content is made when it is needed.
type File struct {
	Name    string
	Content func() []byte
}

// Files lists what a report is saved as: JSON, a table, CSV and charts.
func (r *Report) Files() []File {
	files := []File{
		{"sweep.json", func() []byte { return sheet.JSON(r) }},
		{"sweep.txt", func() []byte { return []byte(r.Text()) }},
		{"sweep.csv", r.estimatesCSV},
		{"runs.csv", r.runsCSV},
	}
	for _, f := range r.Figures() {
		files = append(files, File{f.Name + ".svg", f.SVG})
	}
	return files
}

// CheckNoneExist returns an error if any of the files already exists in dir.
func CheckNoneExist(dir string, files []File) error {
	for _, f := range files {
		path := filepath.Join(dir, f.Name)
		if _, err := os.Lstat(path); err == nil {
			return mistake("choose another folder, or add --force to replace it", "%s already exists", path)
		}
	}
	return nil
}

// Save writes as many of the files as it can, replacing any that exist.
func Save(dir string, files []File) (err error) {
	for _, f := range files {
		err = errors.Join(err, output.WriteFile(filepath.Join(dir, f.Name), f.Content(), true))
	}
	return err
}

// estimatesCSV has a row for each metric in each cell.
func (r *Report) estimatesCSV() []byte {
	rows := [][]string{append(r.axisNames(), "metric", "unit", "mean", "low", "high", "runs", "stopped")}
	for _, c := range r.Cells {
		for _, m := range r.Metrics {
			var mean, low, high string
			if e, measured := c.Metrics[m.Path]; measured {
				mean = sheet.Exact(e.Mean)
				if e.HalfWidth != nil {
					l, h := e.Bounds()
					low, high = sheet.Exact(l), sheet.Exact(h)
				}
			}
			rows = append(rows, append(r.valueNames(c), m.Path, m.Unit, mean, low, high, fmt.Sprint(c.Runs), string(c.Stopped)))
		}
	}
	return sheet.CSV(rows)
}

// runsCSV has a row for each run.
func (r *Report) runsCSV() []byte {
	rows := [][]string{slices.Concat(r.axisNames(), []string{"run_seed"}, r.paths())}
	for _, c := range r.Cells {
		finished := 0
		for run := range c.Runs {
			seed := c.Seed + uint64(run)
			row := append(r.valueNames(c), fmt.Sprint(seed))
			if slices.ContainsFunc(c.Failures, func(f Failure) bool { return f.Unfinished && f.Seed == seed }) {
				rows = append(rows, append(row, make([]string, len(r.Metrics))...))
				continue
			}
			for _, m := range r.Metrics {
				row = append(row, sheet.Exact(c.Metrics[m.Path].Values[finished]))
			}
			finished++
			rows = append(rows, row)
		}
	}
	return sheet.CSV(rows)
}

func (r *Report) axisNames() (names []string) {
	for _, axis := range r.Axes {
		names = append(names, axis.Name)
	}
	return names
}

func (r *Report) valueNames(c Cell) (names []string) {
	for _, axis := range r.Axes {
		names = append(names, c.At[axis.Name])
	}
	return names
}

func (r *Report) paths() (paths []string) {
	for _, m := range r.Metrics {
		paths = append(paths, m.Path)
	}
	return paths
}
