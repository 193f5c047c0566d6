// Package study reads study files, which restate a paper's experiments as
// sweeps and its results as claims, and judges the claims.
package study

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/base/sheet"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/experiment/sweep"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/testbeds"
)

// version is the format version of study files, and of a report's JSON form.
const version = 1

// Heading says what a study is.
type Heading struct {
	Name     string `json:"name"`
	Title    string `json:"title"`
	Citation string `json:"citation"`
}

// Study is a study file that has been read. Its scenarios are checked by Plan.
type Study struct {
	Heading
	source      sweep.Source
	common      []string
	experiments []experiment
	// origins tells where in the file each change was written.
	origins map[string]*input.Value
}

// Load reads a study, by its built-in name or from a file.
func Load(nameOrFile string) (*Study, error) {
	if text, ok := testbeds.Study(nameOrFile); ok {
		return parse(nameOrFile, nameOrFile, text)
	}
	if _, err := os.Stat(nameOrFile); errors.Is(err, fs.ErrNotExist) {
		remedy := `"orchestrator reproduce" lists the built-in studies`
		if near := input.Suggest(nameOrFile, testbeds.StudyNames()); near != "" {
			remedy = fmt.Sprintf("did you mean %q?", near)
		}
		return nil, &input.Error{Problem: input.Quote(nameOrFile) + " is neither a file nor a built-in study", Remedy: remedy}
	}
	text, err := input.ReadFile(nameOrFile)
	if err != nil {
		return nil, err
	}
	return parse(strings.TrimSuffix(filepath.Base(nameOrFile), filepath.Ext(nameOrFile)), nameOrFile, text)
}

func parse(name, path string, data []byte) (*Study, error) {
	text, err := input.Text(path, data)
	if err != nil {
		return nil, err
	}
	doc, err := input.ParseYAML(path, text)
	if err != nil {
		return nil, err
	}
	r := reader{origins: map[string]*input.Value{}}
	switch v := doc.Get("version"); {
	// The version is checked first, since a newer one may have unknown keys.
	case !v.IsNull() && r.count(v) > version:
		return nil, v.Errorf("upgrade roadmlab", "the study is in version %s of the format, newer than %d", v.Text, version)
	case doc.Get("domains") != nil:
		return nil, doc.Errorf(`use "orchestrator sweep", or name it in a study file`, "this is a scenario, not a study")
	}
	r.keys(doc, "version", "title", "citation", "scenario", "experiments")
	r.require(doc, "version")
	s := &Study{Heading: Heading{name, r.text(r.require(doc, "title")), r.text(doc.Get("citation"))}, origins: r.origins}
	s.source, s.common = r.scenario(r.require(doc, "scenario"), name, path)
	for _, v := range r.list(r.require(doc, "experiments")) {
		e := r.experiment(v)
		for _, other := range s.experiments {
			if other.name == e.name {
				r.fail(v, "give each a name of its own", "two experiments are called %s", input.Quote(e.name))
			}
		}
		s.experiments = append(s.experiments, e)
	}
	return s, r.err
}

// scenario reads a built-in name, a file name, or a scenario written in place. The last is returned as changes to an
// empty scenario.
func (r *reader) scenario(v *input.Value, studyName, study string) (sweep.Source, []string) {
	if v != nil && v.Kind == input.Mapping {
		empty := sheet.JSON(map[string]string{"name": studyName})
		return func(changes []string) (*scenario.Scenario, error) { return catalog.Parse(study, empty, changes) }, r.changes(v)
	}
	name := r.text(v)
	if _, builtin := testbeds.Scenario(name); !builtin && !filepath.IsAbs(name) {
		name = filepath.Join(filepath.Dir(study), name)
	}
	return sweep.Named(name), nil
}

// locate gives an error in a change the position where the change was written. An error with no position gets that of
// otherwise.
func (s *Study) locate(err error, otherwise *input.Value) error {
	if e, ok := errors.AsType[*input.Error](err); ok {
		if at := s.origins[strings.TrimPrefix(e.File, "--set ")]; at != nil || e.File == "" {
			at = cmp.Or(at, otherwise)
			e.File = at.File
			e.Line = at.Line
			e.Column = at.Column
		}
	}
	return err
}
