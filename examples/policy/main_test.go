package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/routing"
)

// buildOutside builds the example as a user would, in a module of its own, from which no internal package can be named.
func buildOutside(t *testing.T) (program string) {
	t.Helper()
	const module = "github.com/roadmlab/roadmlab"
	read := func(name string) string {
		data, err := os.ReadFile(filepath.Join(testenv.Root(), name))
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	// It requires just what we do, so all that it needs is in the module cache.
	goMod := strings.Replace(read("go.mod"), "module "+module, "module example.org/mine", 1) +
		fmt.Sprintf("\nrequire %[1]s v0.0.0\nreplace %[1]s => %[2]q\n", module, testenv.Root())
	dir := t.TempDir()
	for name, text := range map[string]string{"go.mod": goMod, "go.sum": read("go.sum"), "main.go": read("examples/policy/main.go")} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	build := exec.CommandContext(t.Context(), "go", "build", "-o", "mine.exe", ".")
	build.Dir, build.Env = dir, append(os.Environ(), "GOPROXY=off", "GOWORK=off")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return filepath.Join(dir, "mine.exe")
}

// ASPF would take the long link. Thrifty goes round it while that leaves more than the reserve free.
const triangle = `
domains:
  - name: d
    network:
      links: [{between: [A, C], km: 500}, {between: [A, B], km: 10}, {between: [B, C], km: 10}]
capacity: {channels: 3}
routing: {policy: thrifty}
connections: [{from: A, to: C}, {from: A, to: C, at: 200ms}, {from: A, to: C, at: 400ms}]
`

func TestThePolicyWorksFromAnotherModule(t *testing.T) {
	testenv.Long(t)
	program, file := buildOutside(t), filepath.Join(t.TempDir(), "triangle.yaml")
	if err := os.WriteFile(file, []byte(triangle), 0o600); err != nil {
		t.Fatal(err)
	}
	run := func(verb, flags string) []byte {
		t.Helper()
		cmd := exec.CommandContext(t.Context(), program, append([]string{verb, file, "--json"}, strings.Fields(flags)...)...)
		cmd.Dir, cmd.Stderr = filepath.Dir(file), t.Output()
		out, err := cmd.Output()
		if err != nil {
			t.Fatalf("%s %s: %v\n%s", verb, flags, err, out)
		}
		return out
	}
	for flags, want := range map[string]string{
		"--engine ideal": "2 1 1",
		"--engine virtual --set layer=transparent":          "2 1 1",
		"--engine live --workers 2 --set routing.reserve=1": "2 2 1",
	} {
		var result roadmlab.Result
		if err := json.Unmarshal(run("run", flags), &result); err != nil {
			t.Fatal(err)
		}
		var hops []any
		for _, c := range result.Connections {
			hops = append(hops, len(c.Route)-1)
		}
		if got := fmt.Sprint(hops...); got != want {
			t.Errorf("%s: routes of %s hops, want %s", flags, got, want)
		}
	}
	table := run("sweep", "--engine ideal --vary routing.policy=aspf,thrifty --runs 2 --set traffic.erlangs=5 --set traffic.requests=100")
	if !strings.Contains(string(table), "thrifty") {
		t.Errorf("the sweep leaves the policy out:\n%s", table)
	}
}

// A user's program must outlive a bug in their policy, and be told of it.
func TestAPolicyThatPanicsFailsTheRunOnEveryEngine(t *testing.T) {
	routing.Register("buggy", func(routing.Values) routing.Policy {
		return routing.PolicyFunc(func(*routing.Request) routing.Path { panic("out of ideas") })
	})
	s, err := roadmlab.Load("tiny", "routing.policy=buggy")
	if err != nil {
		t.Fatal(err)
	}
	for _, engine := range []string{"ideal", "virtual", "live"} {
		if _, err := roadmlab.Run(t.Context(), s, roadmlab.Options{Engine: engine}); err == nil || !strings.Contains(err.Error(), "out of ideas") {
			t.Errorf("%s: got %v", engine, err)
		}
	}
}
