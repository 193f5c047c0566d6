//go:build unix

package cli

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/lab"
)

// labProcess is an "orchestrator up" on a free port, in a process group of its own.
type labProcess struct {
	*exec.Cmd
	t     *testing.T
	url   string
	ended chan struct{}
}

var listening = regexp.MustCompile(`listening on (\S+)\n`)

// startLab returns once the lab listens. What it prints goes to up.out and up.err in its folder.
func startLab(t *testing.T, cmd *exec.Cmd) *labProcess {
	t.Helper()
	create := func(name string) *os.File {
		file, err := os.Create(filepath.Join(cmd.Dir, name))
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { file.Close() })
		return file
	}
	cmd.Stdout, cmd.Stderr = create("up.out"), create("up.err")
	cmd.Env, cmd.SysProcAttr = append(cmd.Environ(), listenVariable+"=127.0.0.1:0"), &syscall.SysProcAttr{Setpgid: true}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	p := &labProcess{Cmd: cmd, t: t, ended: make(chan struct{})}
	go func() {
		_ = cmd.Wait() // its state is looked at instead
		close(p.ended)
	}()
	t.Cleanup(func() {
		_ = cmd.Process.Kill() // its workers follow it
		<-p.ended
	})
	p.await("it listens", listening.MatchString)
	p.url = listening.FindStringSubmatch(p.printed("up.err"))[1]
	return p
}

func (p *labProcess) printed(name string) string {
	text, _ := os.ReadFile(filepath.Join(p.Dir, name))
	return string(text)
}

func (p *labProcess) await(what string, done func(stderr string) bool) {
	p.t.Helper()
	testenv.Until(p.t, what, func() bool {
		select {
		case <-p.ended:
			p.t.Fatalf("the lab ended before %s:\n%s", what, p.printed("up.err"))
		default:
		}
		return done(p.printed("up.err"))
	})
}

// status waits for the lab to end, and checks that it has left no process behind.
func (p *labProcess) status() int {
	p.t.Helper()
	<-p.ended
	if err := syscall.Kill(-p.Process.Pid, 0); !errors.Is(err, syscall.ESRCH) {
		p.t.Errorf("its process group is still there: %v", err)
	}
	return p.ProcessState.ExitCode()
}

// nobodyHome returns an address that refuses connections, and that no other program can take.
func nobodyHome(t *testing.T) string {
	t.Helper()
	socket, err := syscall.Socket(syscall.AF_INET, syscall.SOCK_STREAM, 0)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { syscall.Close(socket) })
	err = syscall.Bind(socket, &syscall.SockaddrInet4{Addr: [4]byte{127, 0, 0, 1}})
	bound, nameErr := syscall.Getsockname(socket)
	if err != nil || nameErr != nil {
		t.Fatal(err, nameErr)
	}
	return fmt.Sprint("127.0.0.1:", bound.(*syscall.SockaddrInet4).Port)
}

// TestLabScripts adds these commands:
//
//	up ARGS...  starts a lab, and points ROADMLAB_LAB at it
//	term        sends it SIGTERM
//	ended N     waits for it, and checks its exit status
func TestLabScripts(t *testing.T) {
	type key struct{}
	current := func(ts *testscript.TestScript) *labProcess { return ts.Value(key{}).(*labProcess) }
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "lab"),
		Setup: func(env *testscript.Env) error {
			env.Values[key{}] = &labProcess{t: t}
			env.Setenv(labVariable, nobodyHome(t))
			env.Setenv(listenVariable, "127.0.0.1:0")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": status, "field": field,
			"up": func(ts *testscript.TestScript, _ bool, args []string) {
				cmd := exec.Command("orchestrator", append([]string{"up"}, args...)...)
				cmd.Dir, cmd.Env = ts.MkAbs("."), []string{"PATH=" + ts.Getenv("PATH")}
				*current(ts) = *startLab(t, cmd)
				ts.Setenv(labVariable, current(ts).url)
				ts.Setenv("ADDRESS", strings.TrimPrefix(current(ts).url, "http://"))
			},
			"term": func(ts *testscript.TestScript, _ bool, _ []string) {
				ts.Check(current(ts).Process.Signal(syscall.SIGTERM))
			},
			"ended": func(ts *testscript.TestScript, _ bool, args []string) {
				if got := current(ts).status(); strconv.Itoa(got) != args[0] {
					ts.Fatalf("exit status %d:\n%s", got, current(ts).printed("up.err"))
				}
			},
		},
	})
}

// step is a command of the tutorial, and what it is shown to print.
type step struct{ command, output string }

func readTutorial(t *testing.T) (steps []step) {
	manual, err := os.ReadFile(filepath.Join(testenv.Root(), "docs", "tutorials", "lab.md"))
	if err != nil {
		t.Fatal(err)
	}
	for _, block := range regexp.MustCompile("(?s)```console\n(.*?)```").FindAllStringSubmatch(string(manual), -1) {
		for line := range strings.Lines(block[1]) {
			if command, ok := strings.CutPrefix(line, "$ "); ok {
				steps = append(steps, step{command: strings.TrimSpace(command)})
			} else {
				steps[len(steps)-1].output += line
			}
		}
	}
	return steps
}

// matches allows for other spacing, for other times, and for anything in place of "…".
func (s step) matches(output string) bool {
	times := regexp.MustCompile(`[\d,.]+ ms|\d+\.\d+`)
	plain := func(text string) string { return strings.Join(strings.Fields(times.ReplaceAllString(text, "T")), " ") }
	return regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(plain(s.output)), "…", ".*") + "$").MatchString(plain(output))
}

func TestTheTutorial(t *testing.T) {
	t.Parallel()
	steps, dir := readTutorial(t), t.TempDir()
	shell := func(s step) *exec.Cmd {
		cmd := exec.CommandContext(t.Context(), "sh", "-c", "exec "+s.command)
		cmd.Dir = dir
		return cmd
	}
	p := startLab(t, shell(steps[0]))
	p.await("it has printed as much as is shown", func(stderr string) bool { return strings.Count(stderr, "\n") >= strings.Count(steps[0].output, "\n") })
	if got := strings.ReplaceAll(p.printed("up.err"), p.url, "http://"+lab.DefaultAddress); got != steps[0].output {
		t.Fatalf("$ %s\n%s", steps[0].command, got)
	}
	down := ""
	for _, s := range steps[1:] {
		cmd := shell(s)
		cmd.Env = append(cmd.Environ(), labVariable+"="+p.url)
		output, err := cmd.CombinedOutput()
		if err != nil || !s.matches(string(output)) {
			t.Fatalf("$ %s\n%s%v, where the manual has:\n%s", s.command, output, err, s.output)
		}
		if strings.HasSuffix(s.command, "ctl down") {
			down = string(output)
		}
	}
	if down == "" || p.status() != 0 || p.printed("up.out") != down {
		t.Errorf("the lab's own terminal has:\n%s%s", p.printed("up.out"), p.printed("up.err"))
	}
}

func TestATutorialStepCanFail(t *testing.T) {
	s := step{output: "c1  up, set up in 24.8 ms\n…\nchannels 0 1\n"}
	for output, want := range map[string]bool{
		"c1 up, set up in 1,024 ms\nmore\nchannels 0 1\n": true, "c1 lost, set up in 24.8 ms\nmore\nchannels 0 1\n": false,
		"c1 up, set up in 24.8 ms\nmore\nchannels 0 2\n": false, "c1 up, set up in 24.8 ms\nmore\nchannels 0 1\nmore\n": false,
	} {
		if s.matches(output) != want {
			t.Errorf("%q: %v", output, !want)
		}
	}
}
