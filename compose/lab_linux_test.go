package compose

import (
	"encoding/json"
	"errors"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/compose-spec/compose-go/v2/types"

	"github.com/roadmlab/roadmlab/internal/base/secret"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

func testReadyFile(t *testing.T, images string) {
	project := load(t, ".")
	addStranger(project, "wrong-token", secret.NATSToken)
	addStranger(project, "wrong-key", secret.GossipKey)
	e := newEngine(t, images, project)
	e.up()
	e.awaitWorkers(map[string]int{"worker-nsf": 14, "worker-arpa": 20})
	e.ctl("connect", "nsf/Boulder", "nsf/Seattle", "--id", "mine")

	// A second 'docker compose up' makes no new secrets under a running lab.
	volume := filepath.Join(e.dir, "volume-cluster-secrets")
	secrets := contents(t, volume)
	e.restart(e.containers["secrets"])
	if status := e.wait(e.containers["secrets"]); status != 0 || !maps.Equal(contents(t, volume), secrets) {
		t.Errorf("the secrets were not kept; status %d", status)
	}

	for name, advice := range map[string]string{"wrong-token": secret.NATSToken, "wrong-key": secret.GossipKey} {
		stranger := e.containers[name]
		e.start(stranger)
		if status, log := e.wait(stranger), read(t, stranger.log); status != 2 || !strings.Contains(log, "refused") || !strings.Contains(log, advice) {
			t.Errorf("%s ended with status %d: %s", name, status, log)
		}
	}
	if slices.ContainsFunc(e.workers(), func(w result.Worker) bool { return strings.HasPrefix(w.Name, "wrong") }) {
		t.Errorf("a stranger has joined: %v", e.workers())
	}

	// A worker that stays dead leaves its nodes to the other.
	check(t, e.containers["worker-arpa"].process.Process.Kill())
	e.awaitWorkers(map[string]int{"worker-nsf": 34})
	e.ctl("wait", "connections.mine.state == up")

	e.down()
	for _, name := range []string{"nats", "orchestrator", "worker-nsf", "worker-arpa", "secrets"} {
		for file, text := range secrets {
			if strings.Contains(read(t, e.containers[name].log), strings.TrimSpace(text)) {
				t.Errorf("the log of %s shows %s", name, file)
			}
		}
	}
}

// addStranger adds a worker that has one secret wrong.
func addStranger(project *types.Project, name, variable string) {
	stranger := project.Services["worker-nsf"]
	stranger.Name, stranger.Command = name, append(slices.Clone(stranger.Command), "--name="+name)
	stranger.Environment = maps.Clone(stranger.Environment)
	stranger.Environment[variable] = new(string(secret.New()))
	project.Services[name] = stranger
}

func testGeneratedFiles(t *testing.T, images string) {
	mask := syscall.Umask(0o077) // which must not keep the containers from their files
	dir := generate(t, "tiny", "faults=[{at: 1s, kill_worker: east/X, for: 3s}]", "expect=null")
	syscall.Umask(mask)
	e := newEngine(t, images, load(t, dir, "ROADMLAB_PORT=7171"))
	e.up()

	// The fault ends the worker's container, which joins anew when it is started again.
	east := e.containers["worker-east"]
	if status := e.wait(east); status != -1 {
		t.Errorf("the worker ended with status %d, not by a signal", status)
	}
	e.restart(east)
	testenv.Until(t, "the worker is back, and every node has a home", func() bool {
		nodes := e.living()
		return len(nodes) == 2 && nodes["worker-west"]+nodes["worker-east"] == 6 && len(e.workers()) > 2
	})
	e.ctl("wait", "--settled")
	e.ctl("connect", "A", "Z", "--id", "mine")

	check(t, e.containers["nats"].process.Process.Kill())
	e.restart(e.containers["nats"])
	e.awaitHealth(e.containers["nats"])
	e.ctl("cut", "B", "X")
	e.ctl("wait", "--settled", "connections.mine.state == up", "connections.mine.outage_ms > 0")

	// From the host, it takes the token.
	onHost := []string{filepath.Join(images, Image, "bin", "orchestrator"), "ctl", "--lab", "127.0.0.1:7171", "down"}
	if printed, err := exec.Command(onHost[0], onHost[1:]...).CombinedOutput(); err == nil || !strings.Contains(string(printed), "token is missing") {
		t.Errorf("without the token: %v: %s", err, printed)
	}
	run(t, dir, append(onHost, "--api-token-file", "secrets/api/token")...)
	e.wait(e.containers["orchestrator"])
	e.down()
}

func TestOnlyTheOwnerCanReachTheSecrets(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0))
	volumes := t.TempDir()
	_, err := FillVolumes(volumes)
	check(t, err)
	guards := []string{filepath.Join(generate(t, "tiny"), "secrets")}
	for _, group := range secretGroups {
		guards = append(guards, filepath.Join(volumes, group))
	}
	for _, dir := range guards {
		info, err := os.Stat(dir)
		check(t, err)
		if info.Mode().Perm() != 0o700 {
			t.Errorf("%s has mode %v", dir, info.Mode())
		}
	}
}

// up is 'docker compose up --wait'. Every other service is one that the orchestrator depends on.
func (e *engine) up() {
	for _, c := range e.containers {
		if c.Name != "orchestrator" && c.HealthCheck != nil && c.healthy() {
			e.t.Errorf("%s is healthy before it has started", c.Name)
		}
	}
	e.start(e.containers["orchestrator"])
	e.awaitHealth(e.containers["orchestrator"])
}

// down is 'docker compose down', after which the lab must have given a good report.
func (e *engine) down() {
	e.stop(e.containers["nats"])
	if log := read(e.t, e.containers["orchestrator"].log); !strings.Contains(log, "passed (0 violations)") {
		e.t.Error("the lab did not pass")
	}
}

// ctl is 'docker compose exec orchestrator orchestrator ctl'.
func (e *engine) ctl(words ...string) []byte {
	e.t.Helper()
	printed, err := e.containers["orchestrator"].command(append([]string{"orchestrator", "ctl"}, words...)...).Output()
	if failure, ok := errors.AsType[*exec.ExitError](err); ok {
		e.t.Fatalf("ctl %q: %v\n%s%s", words, err, printed, failure.Stderr)
	}
	check(e.t, err)
	return printed
}

func (e *engine) workers() (workers []result.Worker) {
	check(e.t, json.Unmarshal(e.ctl("show", "workers", "--json"), &workers))
	return workers
}

// living returns how many nodes each living worker hosts.
func (e *engine) living() map[string]int {
	nodes := map[string]int{}
	for _, w := range e.workers() {
		if !w.Lost {
			nodes[w.Name] = w.Nodes
		}
	}
	return nodes
}

func (e *engine) awaitWorkers(want map[string]int) {
	e.t.Helper()
	testenv.Until(e.t, "the nodes are where they belong", func() bool { return maps.Equal(e.living(), want) })
}
