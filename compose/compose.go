// Package compose writes the files that run a lab in containers: NATS, the
// orchestrator, and a worker for each domain. See docs/how-to/compose.md.
package compose

//go:generate go test -run TestReadyFileIsUpToDate -update

import (
	"bytes"
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"text/template"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/roadmlab/roadmlab/internal/engine/catalog"
)

// Image is the name under which a Compose file expects the image that the Dockerfile builds.
const Image = "roadmlab"

// apiPort is where ctl looks for a lab unless it is told otherwise, in the container or on the host.
const apiPort = 7070

//go:embed compose.yaml.tmpl
var composeText string

var composeTemplate = template.Must(template.New("compose.yaml").Funcs(template.FuncMap{"literal": literal}).Parse(composeText))

// Write fills a folder with a Compose file, fresh secrets, and a copy of a
// scenario's text that stands alone. Unless force is set, it replaces no file.
func Write(dir string, scenario []byte, force bool) error {
	s, err := catalog.Parse("scenario", scenario, nil)
	if err != nil {
		return err
	}
	whole, err := filepath.Abs(dir)
	if err != nil {
		return err
	}
	secrets, err := newSecrets()
	if err != nil {
		return err
	}
	// Compose mounts files with the owner and mode that they have here, and the
	// containers' user is nobody that the host knows. So the secrets are readable
	// by all, in a folder that only its owner can enter; the mounts start below it.
	private := filepath.Join(dir, "secrets")
	files := append([]file{
		{filepath.Join(dir, "compose.yaml"), newStack(filepath.Base(whole), s.Network.Domains).render()},
		{filepath.Join(dir, "scenario.yaml"), s.YAML()},
		{filepath.Join(private, ".gitignore"), []byte("*\n")},
	}, under(private, secrets)...)
	folders := []folder{{private, privateFolder}}
	for _, group := range secretGroups {
		folders = append(folders, folder{filepath.Join(private, group), openFolder})
	}
	return writeAll(folders, files, openFile, force)
}

// Source returns the folder that this program was built from, if the image can still be built there.
func Source() (dir string, ok bool) {
	_, self, _, _ := runtime.Caller(0)
	here := filepath.Dir(self)
	_, err := os.Stat(filepath.Join(here, "Dockerfile"))
	return filepath.Dir(here), err == nil && filepath.IsAbs(here)
}

// stack is what varies between Compose files.
type stack struct {
	Project, Image, NATSImage string
	Port                      int
	Workers                   []worker
	// Builtin, if set, names the scenario of a stand-alone Compose file. Such a file builds the image itself, and
	// makes its secrets in volumes.
	Builtin string
}

type worker struct{ Service, Domain string }

func newStack(name string, domains []string) stack {
	s := stack{Project: label("roadmlab", name), Image: Image, NATSImage: "nats:" + server.VERSION + "-alpine", Port: apiPort}
	taken := map[string]bool{}
	for _, domain := range domains {
		stem := label("worker", domain)
		service := stem
		for n := 2; taken[service]; n++ {
			service = fmt.Sprint(stem, "-", n)
		}
		taken[service] = true
		s.Workers = append(s.Workers, worker{service, domain})
	}
	return s
}

// Mount returns the mount that gives a service one group of secrets. The option z lets it read them under SELinux.
func (s stack) Mount(group string) string {
	if s.Builtin != "" {
		return fmt.Sprintf("%[1]s-secrets:/secrets/%[1]s:ro", group)
	}
	return fmt.Sprintf("./secrets/%[1]s:/secrets/%[1]s:ro,z", group)
}

func (s stack) render() []byte {
	var text bytes.Buffer
	if err := composeTemplate.Execute(&text, s); err != nil {
		panic(err) // No input can cause this error.
	}
	return text.Bytes()
}

var notInLabel = regexp.MustCompile(`[^a-z0-9]+`)

// label makes a name that suits both Compose and DNS, with room to add a number.
func label(prefix, text string) string {
	const longest = 56
	name := notInLabel.ReplaceAllString(prefix+"-"+strings.ToLower(text), "-")
	return strings.TrimRight(name[:min(len(name), longest)], "-")
}

// literal quotes text for YAML, whose escapes include Go's, and hides it from Compose's interpolation.
func literal(text string) string { return strconv.Quote(strings.ReplaceAll(text, "$", "$$")) }
