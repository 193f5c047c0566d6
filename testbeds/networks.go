package testbeds

import (
	"embed"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/topology"
)

//go:embed networks/*.yaml
var networkFiles embed.FS

// NetworkNames returns the names of the built-in networks, sorted.
func NetworkNames() []string {
	names, _ := fs.Glob(networkFiles, "networks/*.yaml") // fails only on a malformed pattern
	for i, file := range names {
		names[i] = strings.TrimSuffix(path.Base(file), ".yaml")
	}
	slices.Sort(names)
	return names
}

// Network returns a fresh copy of a built-in network, if there is one of that name.
func Network(name string) (*topology.Network, bool) {
	file := "networks/" + name + ".yaml"
	data, err := networkFiles.ReadFile(file)
	if err != nil {
		return nil, false
	}
	network, err := topology.Parse(file, data)
	if err != nil {
		panic("a built-in network is broken: " + err.Error())
	}
	return network, true
}
