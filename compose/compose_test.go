package compose

import (
	"encoding/json"
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/compose-spec/compose-go/v2/cli"
	"github.com/compose-spec/compose-go/v2/types"

	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/testbeds"
)

var update = flag.Bool("update", false, "rewrite compose.yaml")

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	check(t, err)
	return string(data)
}

// load reads a folder's Compose file with Docker Compose's own loader, which checks it against the specification.
func load(t *testing.T, dir string, environment ...string) *types.Project {
	t.Helper()
	options, err := cli.NewProjectOptions([]string{filepath.Join(dir, "compose.yaml")}, cli.WithEnv(environment))
	check(t, err)
	project, err := options.LoadProject(t.Context())
	check(t, err)
	return project
}

// generate returns a folder that holds the files for a built-in scenario.
func generate(t *testing.T, testbed string, changes ...string) string {
	t.Helper()
	s, err := catalog.Scenario(testbed, changes)
	check(t, err)
	dir := filepath.Join(t.TempDir(), testbed)
	check(t, Write(dir, s.YAML(), false))
	return dir
}

// contents returns the text of every file in a folder.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	texts := map[string]string{}
	check(t, fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			texts[path] = read(t, dir, path)
		}
		return err
	}))
	return texts
}

func TestReadyFileIsUpToDate(t *testing.T) {
	s, err := catalog.Scenario("two-domain", nil)
	check(t, err)
	ready := newStack(s.Name, s.Network.Domains)
	ready.Builtin = s.Name
	if *update {
		check(t, os.WriteFile("compose.yaml", ready.render(), 0o666))
	}
	if read(t, "compose.yaml") != string(ready.render()) {
		t.Error("compose.yaml is out of date: run 'go generate ./compose'")
	}
}

func TestImagesAreOfTheVersionsInGoMod(t *testing.T) {
	pinned := func(pattern string) string {
		return regexp.MustCompile(pattern).FindStringSubmatch(read(t, "..", "go.mod"))[1]
	}
	if got, want := load(t, ".").Services["nats"].Image, "nats:"+pinned(`nats-server/v2 v(\S+)`)+"-alpine"; got != want {
		t.Errorf("NATS is %s, want %s", got, want)
	}
	if want := "\nFROM golang:" + pinned(`(?m)^go (\d+\.\d+)`) + "."; !strings.Contains(read(t, "Dockerfile"), want) {
		t.Errorf("the Dockerfile lacks %q", want)
	}
}

func TestEveryServiceIsConfined(t *testing.T) {
	dirs := []string{"."}
	for _, testbed := range testbeds.ScenarioNames() {
		dirs = append(dirs, generate(t, testbed))
	}
	for _, dir := range dirs {
		for name, s := range load(t, dir).Services {
			if s.User != "65532:65532" || !s.ReadOnly || !slices.Equal(s.CapDrop, []string{"ALL"}) || !slices.Contains(s.SecurityOpt, "no-new-privileges:true") {
				t.Errorf("%s: %s is not confined", dir, name)
			}
			if name != "secrets" && (s.HealthCheck == nil || slices.ContainsFunc(s.Volumes, func(v types.ServiceVolumeConfig) bool { return !v.ReadOnly })) {
				t.Errorf("%s: %s has no health check, or can change its files", dir, name)
			}
			if slices.ContainsFunc(s.Ports, func(p types.ServicePortConfig) bool { return name != "orchestrator" || p.HostIP != "127.0.0.1" }) {
				t.Errorf("%s: %s publishes %v", dir, name, s.Ports)
			}
			if strings.HasPrefix(name, "worker") && (len(s.Volumes) != 1 || s.Volumes[0].Target != "/secrets/cluster") {
				t.Errorf("%s: %s is given %v", dir, name, s.Volumes)
			}
		}
	}
}

func TestDomainNamesStayText(t *testing.T) {
	domains := []string{
		"a", "A", "a-2", "a 2", "東京", "大阪", "$HOME", "${HOME:?}", "$$", "--help", `"a": [\n], #`, "it's", "{{.Port}}", "*worker",
		"nats", "orchestrator", "a\u2028b\u00a0c\U000e0001", strings.Repeat("x", 200), strings.Repeat("x", 199), strings.Repeat("y-", 100),
	}
	var listed []any
	for _, name := range domains {
		listed = append(listed, map[string]any{"name": name, "network": "nsfnet"})
	}
	text, err := json.Marshal(map[string]any{"domains": listed})
	check(t, err)
	dir := filepath.Join(t.TempDir(), "Été: $lab")
	check(t, Write(dir, text, false))

	project := load(t, dir, "HOME=interpolated")
	hostname := regexp.MustCompile(`^[a-z]([a-z0-9-]{0,61}[a-z0-9])?$`) // RFC 1035 §2.3.1
	var asked []string
	for name, s := range project.Services {
		if !hostname.MatchString(name) {
			t.Errorf("%q is no host name", name)
		}
		for _, argument := range s.Command {
			if domain, ok := strings.CutPrefix(argument, "--domain="); ok {
				asked = append(asked, domain)
			}
		}
	}
	slices.Sort(asked)
	slices.Sort(domains)
	if !slices.Equal(asked, domains) {
		t.Errorf("the workers ask for\n%q, want\n%q", asked, domains)
	}
}

func TestSecretsAreFreshAndKeptApart(t *testing.T) {
	first, second := contents(t, generate(t, "tiny")), contents(t, generate(t, "tiny"))
	for path, text := range first {
		isSecret := strings.Count(path, "/") == 2
		if same := text == second[path]; same == isSecret {
			t.Errorf("%s: the same in two labs: %v", path, same)
		}
		for other, otherText := range first {
			allowed := other == path || path == "secrets/cluster/nats-token" && other == "secrets/nats/nats.conf"
			if isSecret && strings.Contains(otherText, strings.TrimSpace(text)) != allowed {
				t.Errorf("%s holds %s: %v", other, path, !allowed)
			}
		}
	}
}

func TestAnyFileInTheWayStopsAll(t *testing.T) {
	tiny, _ := testbeds.Scenario("tiny")
	for path := range contents(t, generate(t, "tiny")) {
		dir := t.TempDir()
		mine := filepath.Join(dir, path)
		check(t, os.MkdirAll(filepath.Dir(mine), 0o777))
		check(t, os.WriteFile(mine, []byte("mine"), 0o666))
		err := Write(dir, tiny, false)
		if left := contents(t, dir); err == nil || len(left) != 1 || left[path] != "mine" {
			t.Errorf("with %s in the way: error %v, and %d files", path, err, len(left))
		}
	}
}
