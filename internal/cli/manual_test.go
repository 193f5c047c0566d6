//go:build unix

package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/dev/testenv/natstest"
)

// manual returns the text of the README and of every page, by path.
func manual(t *testing.T) map[string]string {
	files, _ := filepath.Glob(filepath.Join(testenv.Root(), "docs", "*", "*.md"))
	pages := map[string]string{}
	for _, file := range append(files, filepath.Join(testenv.Root(), "README.md")) {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		pages[file] = string(text)
	}
	return pages
}

var (
	// exhibit is a file that a page shows with its name, the lab's own tutorial, or a command.
	exhibit = regexp.MustCompile("(?m)^```yaml\n# (\\S+)\n((?s:.*?))^```$|^```console\n(?s:.*?)^```$|" +
		`^ *(?:\$ )?(?:go run \./cmd/)?((?:orchestrator|roadmlab-node) (?:.*\\\n)*.*)`)
	synopsis = regexp.MustCompile(`SCENARIO`)
	remark   = regexp.MustCompile(` +# .*| &$| \| dot .*`)
	// elsewhere marks a command that needs other hosts or containers. Only its flags are checked here; the tests of processes and Compose do the like.
	elsewhere = regexp.MustCompile(`nats\.example|control\.pcap --for`)
)

// shortcuts are added to the commands that they match, to make them quick. The tutorials get none.
var shortcuts = [][2]string{
	{`^orchestrator run .*(--workers|--placement)`, " --speed 5 --set traffic.erlangs=5"},
	{`^orchestrator run .*--nats`, " --speed 50 --set traffic.erlangs=5"},
	{`^orchestrator run `, " --engine virtual"},
	{`^orchestrator up two-domain --out`, " --speed 20 --set traffic=null"},
	{`^orchestrator up `, " --set traffic=null"},
	{`^orchestrator chaos .*--exhaustive`, " --set traffic=null --set control.rsvp.hello=0 --shrink 0"},
	{`^orchestrator (chaos|sweep) `, " --runs 1"},
	{`^orchestrator reproduce \w`, " --quick"},
	{`^orchestrator plan service `, " --time 10ms"},
	{`^orchestrator plan upgrade `, " --stages 1"},
	{`^orchestrator plan oracle `, " --set traffic.requests=20"},
	{`^orchestrator plan survivability `, " --set traffic.erlangs=50"},
}

// supplies makes the files that the manual speaks of as the reader's own.
const supplies = `
orchestrator new mine
orchestrator convert geant2012 --to graphml > Geant2012.gml
echo '{"nodes": [{"id": "A"}, {"id": "B"}], "links": [{"source": "A", "target": "B"}]}' > mine.json
printf 'from,to,erlangs\nA,B,5\n' | tee day.csv > night.csv
printf 'from,to\nA,B\n' > links.csv
printf 'name,lat,lon\nA,50,8\nB,52,13\n' > nodes.csv
orchestrator run tiny --engine virtual --pcap router.pcapng
mkdir chaos-failures
orchestrator new chaos-failures/seed-7 --from two-domain`

func TestEveryCommandOfTheManualRuns(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	supplied := &reader{T: t, dir: t.TempDir()}
	if output, err := supplied.shell("set -e" + supplies).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	for file, text := range manual(t) {
		t.Run(filepath.Base(file), func(t *testing.T) {
			t.Parallel()
			r := &reader{T: t, dir: t.TempDir(), tutorial: filepath.Base(filepath.Dir(file)) == "tutorials"}
			if err := os.CopyFS(r.dir, os.DirFS(supplied.dir)); err != nil {
				t.Fatal(err)
			}
			for _, found := range exhibit.FindAllStringSubmatch(text, -1) {
				if found[1] != "" {
					if err := os.WriteFile(filepath.Join(r.dir, found[1]), []byte(found[2]), 0o600); err != nil {
						t.Fatal(err)
					}
					r.statuses = append(r.statuses, -1)
				} else if found[3] != "" && !synopsis.MatchString(found[3]) {
					r.follow(remark.ReplaceAllString(strings.ReplaceAll(found[3], "\\\n", ""), ""))
				}
			}
			if filepath.Base(file) == "chaos-in-ci.md" && !slices.Equal(r.statuses, []int{-1, 1, 1, -1, 0, 0}) {
				t.Errorf("the design should fail until it is mended: %v", r.statuses)
			}
		})
	}
}

// reader follows one page.
type reader struct {
	*testing.T
	dir      string
	lab      string
	tutorial bool
	// statuses holds the exit status of each command so far, and -1 for each file that the page showed.
	statuses []int
}

func (r *reader) shell(command string) *exec.Cmd {
	cmd := exec.CommandContext(r.Context(), "sh", "-c", command)
	cmd.Dir = r.dir
	cmd.Env = append(cmd.Environ(), labVariable+"="+r.lab)
	return cmd
}

var replaces = regexp.MustCompile(`^orchestrator (new|convert \S+ \w|compose)|^orchestrator [^u].* --out `)

func (r *reader) follow(command string) {
	command = strings.Replace(command, "roadmlab-node", "orchestrator worker", 1)
	if i := slices.IndexFunc(shortcuts, func(s [2]string) bool { return regexp.MustCompile(s[0]).MatchString(command) }); i >= 0 && !r.tutorial {
		command += shortcuts[i][1]
	}
	if replaces.MatchString(command) {
		command += " --force"
	}
	switch {
	case elsewhere.MatchString(command):
		command += " --help"
	case strings.Contains(command, "plan oracle"):
		testenv.Tool(r, "cbc")
	case strings.Contains(command, "nats://127.0.0.1:4222"):
		command = strings.Replace(command, "nats://127.0.0.1:4222", natstest.Start(r, server.Options{}).ClientURL(), 1)
	case strings.HasPrefix(command, "orchestrator up "):
		r.lab = startLab(r.T, r.shell("exec "+command)).url
		return
	case strings.HasPrefix(command, "orchestrator ctl ") && r.lab == "":
		r.follow("orchestrator up rerouted --set faults=null")
		r.follow("orchestrator ctl wait --settled")
	}
	cmd := r.shell(command)
	output, _ := cmd.CombinedOutput()
	status := cmd.ProcessState.ExitCode()
	// Some are there to show a failure, and a shortcut may leave an expectation unmet.
	mayFail := regexp.MustCompile(`^orchestrator (run|chaos|sweep|reproduce) `).MatchString(command) && !strings.Contains(string(output), "violation:")
	r.statuses = append(r.statuses, status)
	if status != 0 && (status != statusFailed || !mayFail) {
		r.Errorf("$ %s\nstatus %d: %.2000s", command, status, output)
	}
}
