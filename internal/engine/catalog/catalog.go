// Package catalog finds a scenario or a network by its built-in name or its
// file. A built-in name comes first: ./tiny is the file, and tiny the testbed.
package catalog

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/testbeds"
	"github.com/roadmlab/roadmlab/topology"
)

// Scenario loads a scenario, with changes of the form KEY=VALUE.
func Scenario(nameOrFile string, set []string) (*scenario.Scenario, error) {
	if slices.Contains(testbeds.NetworkNames(), nameOrFile) {
		return nil, notAScenario(nameOrFile)
	}
	text, err := read(nameOrFile, "scenario", testbeds.ScenarioNames())
	if err != nil {
		return nil, err
	}
	s, err := Parse(nameOrFile, text, set)
	if err != nil && isNetwork(nameOrFile, text) {
		return nil, notAScenario(nameOrFile)
	}
	return s, err
}

// Network loads a network, or the one that a scenario puts together, under the scenario's name.
func Network(nameOrFile string) (*topology.Network, error) {
	if network, ok := testbeds.Network(nameOrFile); ok {
		return network, nil
	}
	text, err := read(nameOrFile, "network or scenario", slices.Concat(testbeds.ScenarioNames(), testbeds.NetworkNames()))
	if err != nil {
		return nil, err
	}
	if len(bytes.TrimSpace(text)) == 0 {
		return nil, &input.Error{File: nameOrFile, Problem: "the file is empty", Remedy: "check that it was saved or downloaded in full"}
	}
	if isNetwork(nameOrFile, text) {
		return topology.Parse(nameOrFile, text)
	}
	s, err := Parse(nameOrFile, text, nil)
	if err != nil {
		return nil, err
	}
	return s.FullNetwork(), nil
}

// Parse reads a scenario from text. The network files that it names are relative to file.
func Parse(file string, text []byte, set []string) (*scenario.Scenario, error) {
	return scenario.Parse(file, text, scenario.Options{Builtin: testbeds.Network, BuiltinNames: testbeds.NetworkNames(), Set: set})
}

// read returns the text of a built-in scenario or of a file.
func read(nameOrFile, what string, builtin []string) ([]byte, error) {
	if text, ok := testbeds.Scenario(nameOrFile); ok {
		return text, nil
	}
	info, err := os.Stat(nameOrFile)
	if !errors.Is(err, fs.ErrNotExist) && (err != nil || !info.IsDir()) {
		return input.ReadFile(nameOrFile)
	}
	mistake := &input.Error{
		Problem: fmt.Sprintf("%q is neither a file nor a built-in %s", nameOrFile, what),
		Remedy:  `"orchestrator testbeds" lists what is built in`,
	}
	if near := suggest(nameOrFile, builtin); near != "" {
		mistake.Remedy = fmt.Sprintf("did you mean %q?", near)
	}
	return nil, mistake
}

func suggest(name string, builtin []string) string {
	for _, file := range []string{name + ".yaml", name + ".yml", name + ".json", filepath.Join(name, "scenario.yaml")} {
		if _, err := os.Stat(file); err == nil {
			return file
		}
	}
	return input.Suggest(strings.TrimSuffix(name, filepath.Ext(name)), builtin)
}

var (
	scenarioKey = regexp.MustCompile(`(?m)^\W*domains\W? *:`)
	networkKey  = regexp.MustCompile(`^(nodes|links|edges|elements|gnpy-.*)$`)
)

// isNetwork tells the two kinds of file apart by their syntax, and then by their keys.
func isNetwork(file string, text []byte) bool {
	switch input.SyntaxOf(text) {
	case input.Document:
	case input.Rows:
		return !scenarioKey.Match(text) // Text with a scenario's key is a scenario that is too broken to look like YAML.
	default:
		return true
	}
	doc, err := input.ParseYAML(file, text)
	return err == nil && doc.Get("domains") == nil && slices.ContainsFunc(doc.Fields, func(f input.Field) bool { return networkKey.MatchString(f.Key.Text) })
}

func notAScenario(name string) error {
	return &input.Error{
		Problem: fmt.Sprintf("%q is a network, not a scenario", name),
		Remedy:  fmt.Sprintf(`use it in one, as in domains: [{network: %q}]; "orchestrator new NAME" writes a start`, name),
	}
}
