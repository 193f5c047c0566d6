package compose

import (
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
)

// run runs a command in a folder, and returns what it printed.
func run(t *testing.T, dir string, command ...string) string {
	t.Helper()
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir = dir
	printed, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%q: %v\n%s", command, err, printed)
	}
	return string(printed)
}

// buildImage follows the Dockerfile, with this machine's Go in place of the
// builder's, and leaves the last stage in root. It knows only the instructions that are used.
func buildImage(t *testing.T, root string) {
	builder := t.TempDir()
	stage, workdir, environment := builder, "", []string{"env"}
	for line := range strings.Lines(strings.ReplaceAll(read(t, "Dockerfile"), "\\\n", "")) {
		words := strings.Fields(line)
		if len(words) == 0 || strings.HasPrefix(line, "#") {
			continue
		}
		instruction, words, flags := words[0], words[1:], map[string]string{}
		for ; strings.HasPrefix(words[0], "--"); words = words[1:] {
			name, value, _ := strings.Cut(words[0], "=")
			flags[name] = value
		}
		switch {
		case instruction == "FROM" && words[0] == "scratch":
			stage = root
		case instruction == "WORKDIR":
			workdir = filepath.Join(stage, words[0])
		case instruction == "ENV":
			environment = append(environment, words...)
		case instruction == "RUN":
			run(t, workdir, append(environment, "sh", "-c", strings.Join(words, " "))...)
		case instruction == "COPY" && flags["--from"] == "":
			copyContext(t, filepath.Join(testenv.Root(), words[0]), filepath.Join(workdir, words[1]))
		case instruction == "COPY":
			run(t, "", "cp", "-aT", filepath.Join(builder, words[0]), filepath.Join(stage, words[1]))
			if owner := flags["--chown"]; owner != "" {
				run(t, "", "chown", "-R", owner, filepath.Join(stage, words[1]))
			}
		case !slices.Contains([]string{"FROM", "USER", "CMD"}, instruction): // the Compose files overrule the last two
			t.Fatalf("the test cannot follow %q", line)
		}
	}
}

// copyContext copies what .dockerignore lets through.
func copyContext(t *testing.T, from, to string) {
	patterns := strings.Split(read(t, from, ".dockerignore"), "\n")
	check(t, fs.WalkDir(os.DirFS(from), ".", func(name string, entry fs.DirEntry, err error) error {
		ignored := slices.ContainsFunc(patterns, func(pattern string) bool {
			last, anywhere := strings.CutPrefix(pattern, "**/")
			matched, _ := path.Match(last, path.Base(name))
			return anywhere && matched || pattern == name
		})
		switch {
		case ignored && entry.IsDir():
			return fs.SkipDir
		case ignored || err != nil:
			return err
		case entry.IsDir():
			return os.MkdirAll(filepath.Join(to, name), 0o755)
		}
		return os.WriteFile(filepath.Join(to, name), []byte(read(t, from, name)), 0o644)
	}))
}

// buildNATS stands in for the official image: the server from the module that go.mod pins, and BusyBox's wget.
func buildNATS(t *testing.T, root, busybox string) {
	run(t, "", "env", "CGO_ENABLED=0", "go", "build", "-trimpath", "-ldflags=-s -w", "-o", root+"/bin/nats-server", "github.com/nats-io/nats-server/v2")
	run(t, "", "cp", busybox, root+"/bin/wget")
}
