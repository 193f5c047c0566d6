// Package testbeds holds the networks and scenarios that are built into roadmlab.
package testbeds

import (
	"embed"
	"io/fs"
	"path"
	"slices"
	"strings"
)

//go:embed scenarios/*.yaml
var scenarioFiles embed.FS

// ScenarioNames returns the names of the built-in scenarios, sorted.
func ScenarioNames() []string {
	entries, _ := fs.ReadDir(scenarioFiles, "scenarios") // The folder is embedded, so reading it cannot fail.
	var names []string
	for _, entry := range entries {
		names = append(names, strings.TrimSuffix(entry.Name(), path.Ext(entry.Name())))
	}
	slices.Sort(names)
	return names
}

// Scenario returns the text of a built-in scenario, if there is one of that name.
func Scenario(name string) ([]byte, bool) {
	data, err := scenarioFiles.ReadFile("scenarios/" + name + ".yaml")
	return data, err == nil
}
