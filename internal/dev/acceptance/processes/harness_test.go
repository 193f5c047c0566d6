//go:build linux

package processes

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"

	_ "github.com/roadmlab/roadmlab/internal/cli" // so that a change to the programs voids a cached result
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

const diamond = "testdata/diamond.yaml"

// programs is the folder in which the orchestrator and the node program are built.
var programs string

func TestMain(m *testing.M) {
	// These tests mostly wait, so many can run at once. The command line overrules this.
	_ = flag.Set("test.parallel", "8")
	var err error
	programs, err = os.MkdirTemp("", "roadmlab-programs")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(programs)
	// A test binary is not stamped with the commit, and must pass for a worker of the same version.
	build := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s", "-o", programs)
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		build.Args = append(build.Args, "-race")
	}
	build.Args, build.Dir = append(build.Args, "./cmd/orchestrator", "./cmd/node"), testenv.Root()
	if output, err := build.CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%v\n%s", err, output))
	}
	m.Run()
}

// process is a program in a process group of its own, as a shell would start it.
type process struct {
	t      *testing.T
	cmd    *exec.Cmd
	stdout bytes.Buffer
	stderr logBuffer
	ended  chan struct{}
}

func start(t *testing.T, environment []string, program string, args ...string) *process {
	t.Helper()
	p := &process{t: t, cmd: exec.Command(filepath.Join(programs, program), args...), ended: make(chan struct{})}
	p.cmd.Env = append([]string{"GORACE=atexit_sleep_ms=0"}, environment...)
	p.cmd.Stdout, p.cmd.Stderr = &p.stdout, &p.stderr
	p.cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
	if err := p.cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = p.cmd.Wait() // it returns once the children, which share standard error, have gone too
		close(p.ended)
	}()
	t.Cleanup(func() {
		if !p.over() {
			_ = syscall.Kill(-p.pid(), syscall.SIGKILL)
		}
		<-p.ended
		if _, race, found := strings.Cut(p.stderr.String(), "DATA RACE"); found {
			t.Errorf("a data race:%.6000s", race)
		} else if t.Failed() {
			t.Logf("%v said:\n%s", p.cmd.Args, p.stderr.outline())
		}
	})
	return p
}

func run(t *testing.T, scenario string, args ...string) *process {
	t.Helper()
	return start(t, nil, "orchestrator", append([]string{"run", scenario, "--json", "--log-level", "debug"}, args...)...)
}

func (p *process) pid() int { return p.cmd.Process.Pid }

func (p *process) over() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

func (p *process) signal(pid int, signal syscall.Signal) {
	p.t.Helper()
	if err := syscall.Kill(pid, signal); err != nil {
		p.t.Fatal(err)
	}
}

// group lists the live processes of its group: itself and its workers.
func (p *process) group() (pids []int) {
	files, _ := filepath.Glob("/proc/[0-9]*/stat")
	for _, file := range files {
		stat, _ := os.ReadFile(file)
		// After the name come the state, the parent and the group: see proc_pid_stat(5).
		fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
		if len(fields) > 2 && fields[0] != "Z" && fields[2] == strconv.Itoa(p.pid()) {
			pid, _ := strconv.Atoi(filepath.Base(filepath.Dir(file)))
			pids = append(pids, pid)
		}
	}
	return pids
}

// exits waits for the process to end with a status, or -1 for a signal, and for its whole group to be gone.
func (p *process) exits(status int) {
	p.t.Helper()
	testenv.Until(p.t, "it has ended, and left no process behind", func() bool { return p.over() && len(p.group()) == 0 })
	if p.cmd.ProcessState.ExitCode() != status {
		p.t.Fatalf("%v, and not %d, after %.3000s", p.cmd.ProcessState, status, p.verdict())
	}
}

func (p *process) verdict() string {
	var r result.Result
	_ = json.Unmarshal(p.stdout.Bytes(), &r) // The process may have printed no result.
	return fmt.Sprintf("violations %+v, expectations %+v, wall %+v", r.Violations, r.Expectations, r.Wall)
}

func (p *process) result(status int) (r result.Result) {
	p.t.Helper()
	p.exits(status)
	if err := json.Unmarshal(p.stdout.Bytes(), &r); err != nil {
		p.t.Fatal(err)
	}
	return r
}

// passes waits for a run to end without violations, and with no named connection blocked or dark.
func (p *process) passes() result.Result {
	p.t.Helper()
	r := p.result(0)
	if len(r.Violations) > 0 || r.Interrupted || r.Requests.Accepted == 0 ||
		slices.ContainsFunc(r.Connections, func(c result.Connection) bool { return c.State == result.Blocked || c.State == result.Lost }) {
		p.t.Fatalf("requests %+v, connections %+v, %s", r.Requests, r.Connections, p.verdict())
	}
	return r
}

// refuses waits for the process to give up on its input, in the given words.
func (p *process) refuses(words ...string) {
	p.t.Helper()
	p.exits(2)
	_, message, _ := strings.Cut(p.stderr.String(), "error: ")
	for _, word := range words {
		if !strings.Contains(message, word) {
			p.t.Errorf("%q does not say %q", message, word)
		}
	}
}

// awaitLog waits for a line of the log with the given message, and for which match holds if it is not nil.
func (p *process) awaitLog(message string, match func(entry) bool) (found entry) {
	p.t.Helper()
	testenv.Until(p.t, "it says "+message, func() bool {
		over, entries := p.over(), p.stderr.entries(message)
		i := slices.IndexFunc(entries, func(e entry) bool { return match == nil || match(e) })
		if i >= 0 {
			found = entries[i]
		} else if over {
			p.t.Fatalf("it ended without saying %q", message)
		}
		return i >= 0
	})
	return found
}

// hostOf returns the first worker to be given a node.
func (p *process) hostOf(node string) entry {
	p.t.Helper()
	return p.awaitLog("placed nodes", func(e entry) bool { return bytes.Contains(e.Nodes, []byte(`"`+node+`"`)) })
}

// established waits until a run of the diamond has set up its named connections.
func (p *process) established() {
	p.t.Helper()
	for connection := range 3 {
		p.awaitLog("established", func(e entry) bool { return e.Connection == connection+1 })
	}
}

// entry is a line of a log.
type entry struct {
	Level, Message, Run, Gossip, Worker, Node, What, Uptime string
	PID, Connection                                         int
	Nodes                                                   json.RawMessage
}

// logBuffer is a standard error that may be read while it is written.
type logBuffer struct {
	mu        sync.Mutex
	text      bytes.Buffer
	parsed    int
	byMessage map[string][]entry
}

func (j *logBuffer) Write(b []byte) (int, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.text.Write(b)
}

func (j *logBuffer) String() string {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.text.String()
}

func (j *logBuffer) entries(message string) []entry {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.byMessage == nil {
		j.byMessage = map[string][]entry{}
	}
	for line := range bytes.Lines(j.text.Bytes()[j.parsed : bytes.LastIndexByte(j.text.Bytes(), '\n')+1]) {
		var e entry
		j.parsed += len(line)
		if json.Unmarshal(line, &e) == nil {
			j.byMessage[e.Message] = append(j.byMessage[e.Message], e)
		}
	}
	return j.byMessage[message]
}

// outline leaves out the everyday lines of nodes and of gossip.
func (j *logBuffer) outline() string {
	lines := slices.DeleteFunc(slices.Collect(strings.Lines(j.String())), func(line string) bool {
		return strings.Contains(line, `"connection":`) || strings.Contains(line, `"level":"debug"`) || strings.Contains(line, `"level":"trace"`)
	})
	return strings.Join(lines[:min(len(lines), 100)], "")
}
