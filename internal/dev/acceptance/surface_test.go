package acceptance

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/cli"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

var promise = flag.Bool("promise", false, "add what is new to testdata/surface.txt")

// surface has a line for each thing that users may rely on.
type surface map[string]bool

func (s surface) add(format string, args ...any) {
	s[fmt.Sprintf(format, args...)] = true
}

// TestNoPromiseIsBroken fails if a line of the record has gone or changed. No flag takes one out.
func TestNoPromiseIsBroken(t *testing.T) {
	t.Parallel()
	const record = "testdata/surface.txt"
	text, err := os.ReadFile(record)
	if err != nil {
		t.Fatal(err)
	}
	now, promised := surface{}, surface{}
	now.addPackages(t)
	now.addCommand(t, "orchestrator")
	now.addRoutes(t)
	var schema map[string]any
	if err := json.Unmarshal(scenario.Schema(), &schema); err != nil {
		t.Fatal(err)
	}
	now.addKeys("scenario ", schema)
	for line := range strings.Lines(string(text)) {
		line = strings.TrimSpace(line)
		if !now[line] {
			t.Errorf("this is promised, and is gone: %s", line)
		}
		promised[line] = true
	}
	for line := range now {
		if !promised[line] && !*promise {
			t.Errorf("this is new; to promise it, run with -promise: %s", line)
		}
	}
	if *promise {
		maps.Copy(promised, now)
		if err := os.WriteFile(record, []byte(strings.Join(slices.Sorted(maps.Keys(promised)), "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

var (
	helpFlag    = regexp.MustCompile(`(?m)^ +(-\w, )?(--[\w-]+)`)
	helpCommand = regexp.MustCompile(`(?m)^  ([a-z][\w-]*) `)
)

func (s surface) addCommand(t *testing.T, command string) {
	var help strings.Builder
	if cli.Main(t.Context(), append(strings.Fields(command)[1:], "--help"), &help, &help) != 0 {
		t.Fatalf("%s --help: %s", command, &help)
	}
	_, flags, _ := strings.Cut(help.String(), "\nFlags:")
	for _, f := range helpFlag.FindAllStringSubmatch(flags, -1) {
		s.add("command %s %s", command, f[2])
	}
	_, commands, _ := strings.Cut(help.String(), "\nAvailable Commands:")
	commands, _, _ = strings.Cut(commands, "\n\n")
	for _, c := range helpCommand.FindAllStringSubmatch(commands, -1) {
		s.addCommand(t, command+" "+c[1])
	}
}

func (s surface) addRoutes(t *testing.T) {
	text, err := os.ReadFile(filepath.Join(testenv.Root(), "internal", "lab", "openapi.yaml")) // a test there holds the server to it
	if err != nil {
		t.Fatal(err)
	}
	path := ""
	for _, line := range regexp.MustCompile(`(?m)^  (/\S*):$|^    (get|post|delete):$`).FindAllStringSubmatch(string(text), -1) {
		if line[1] != "" {
			path = line[1]
		} else {
			s.add("route %s %s", line[2], path)
		}
	}
}

// addKeys takes in each key's choices and default, as a stored scenario would change with either.
func (s surface) addKeys(path string, schema map[string]any) {
	properties, _ := schema["properties"].(map[string]any)
	for name, inner := range properties {
		s.add("%s.%s", path, name)
		s.addKeys(path+"."+name, inner.(map[string]any))
	}
	if fallback, ok := schema["default"]; ok {
		s.add("%s defaults to %v", path, fallback)
	}
	choices, _ := schema["enum"].([]any)
	for _, choice := range choices {
		s.add("%s may be %v", path, choice)
	}
	forms, _ := schema["anyOf"].([]any)
	for _, form := range append(forms, schema["items"]) {
		if form, ok := form.(map[string]any); ok && form["not"] == nil {
			s.addKeys(path, form)
		}
	}
}
