package scenario

import (
	"path/filepath"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/model/dimension"
	"github.com/roadmlab/roadmlab/topology"
)

// formatVersion is the newest version of the scenario format.
const formatVersion = 1

// Options says what a scenario may refer to, and what to change in it.
type Options struct {
	// Builtin finds a built-in network. It may be nil.
	Builtin      func(name string) (*topology.Network, bool)
	BuiltinNames []string // the names to suggest for a misspelt one
	// Set holds changes of the form KEY=VALUE, which apply in order.
	Set []string
}

// file is the state of reading or writing one scenario file.
type file struct {
	*Scenario
	Options
	path  string
	paths *dimension.Graph // built on first use, by graph
	nodes *topology.Index  // nil until the domains are read
}

// Parse reads a scenario in YAML or JSON. Network files are relative to path.
// A mistake comes back as an *input.Error.
func Parse(path string, data []byte, opt Options) (*Scenario, error) {
	doc, err := parseDocument(path, data)
	if err != nil {
		return nil, err
	}
	if doc.Kind != input.Mapping {
		return nil, doc.Expected("a scenario", `begin with "domains:", or let "orchestrator new" write one`)
	}
	for _, change := range opt.Set {
		if err := set(doc, change); err != nil {
			return nil, err
		}
	}
	// The version is checked first, since a newer version may have keys that are unknown here.
	if err := checkVersion(doc.Get("version")); err != nil {
		return nil, err
	}
	f := file{Scenario: &Scenario{Recovery: Recovery{Service: Service{Units: 1}}}, Options: opt, path: path}
	if err := readKeys(doc, f.keys()); err != nil {
		return nil, err
	}
	f.Routing.Settings.Holding = f.Traffic.Holding
	if f.DrawsWhenRead() {
		f.reread = rereader(*f.Scenario, path, data, opt)
	}
	return f.Scenario, nil
}

// YAML writes the scenario with every default filled in and every network file
// in place. Parse reads it back to an equal scenario, warnings aside.
func (s *Scenario) YAML() []byte {
	f := file{Scenario: s}
	return []byte(writeKeys(f.keys()))
}

func parseDocument(path string, data []byte) (*input.Value, error) {
	text, err := input.Text(path, data)
	if err != nil {
		return nil, err
	}
	return input.ParseYAML(path, text)
}

func checkVersion(v *input.Value) error {
	if v.IsNull() {
		return nil
	}
	version, err := v.AsInt()
	if err == nil && version > formatVersion {
		return v.Errorf("upgrade roadmlab", "the scenario is in version %d of the format, newer than %d", version, formatVersion)
	}
	return err
}

// stem is a file's name without its folder and extension.
func stem(path string) string {
	return strings.ToValidUTF8(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), "?")
}
