package compose

import (
	"fmt"
	"io"
	"maps"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/compose-spec/compose-go/v2/types"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
)

// engine does for a Compose project what a container engine would, as far as
// our files ask. It runs in the test's sandbox, which plays the host and has no route out.
type engine struct {
	t           *testing.T
	project     *types.Project
	images, dir string
	hosts       string
	containers  map[string]*container
}

// container has a network namespace and a root of its own, which outlast its process.
type container struct {
	types.ServiceConfig
	address, root, namespace, log string
	process                       *exec.Cmd
	ended                         chan struct{}
}

// newEngine creates a project's containers, and starts none.
func newEngine(t *testing.T, images string, project *types.Project) *engine {
	e := &engine{t: t, project: project, images: images, dir: t.TempDir(), containers: map[string]*container{}}
	e.ip("link add lab0 up type bridge", "address add 172.30.0.1/24 dev lab0")
	t.Cleanup(func() { e.ip("link delete lab0") })
	e.hosts = "127.0.0.1 localhost\n"
	for i, name := range project.ServiceNames() {
		c := &container{ServiceConfig: project.Services[name], address: fmt.Sprint("172.30.0.", i+2), namespace: fmt.Sprint(project.Name, i)}
		c.root, c.log = filepath.Join(e.dir, name), filepath.Join(e.dir, name+".log")
		e.containers[name], e.hosts = c, e.hosts+c.address+" "+name+"\n"
	}
	for _, name := range project.ServiceNames() {
		e.connect(e.containers[name])
		e.assemble(e.containers[name])
	}
	t.Cleanup(e.killAll)
	return e
}

func (e *engine) ip(commands ...string) {
	for _, command := range commands {
		run(e.t, "", strings.Fields("ip "+command)...)
	}
}

func (e *engine) connect(c *container) {
	inside, link := "-n "+c.namespace+" ", "v"+c.address
	e.ip("netns add "+c.namespace, inside+"link set lo up")
	e.t.Cleanup(func() { e.ip("netns delete " + c.namespace) })
	if c.NetworkMode == "none" {
		return
	}
	e.ip("link add "+link+" up master lab0 type veth peer name eth0 netns "+c.namespace,
		inside+"address add "+c.address+"/24 dev eth0", inside+"link set eth0 up")
	e.t.Cleanup(func() { e.ip("link delete " + link) })
	for _, port := range c.Ports {
		listener, err := net.Listen("tcp", net.JoinHostPort(port.HostIP, port.Published))
		check(e.t, err)
		e.t.Cleanup(func() { listener.Close() })
		go forward(listener, fmt.Sprint(c.address, ":", port.Target))
	}
}

// forward publishes a port, as Docker's proxy does.
func forward(listener net.Listener, target string) {
	for {
		outer, err := listener.Accept()
		if err != nil {
			return
		}
		inner, err := net.Dial("tcp", target)
		if err != nil {
			outer.Close()
			continue
		}
		for _, ends := range [][2]net.Conn{{outer, inner}, {inner, outer}} {
			go func() {
				_, _ = io.Copy(ends[0], ends[1]) // however it ends, it is over
				ends[0].Close()
			}()
		}
	}
}

// assemble makes a container's root from its image and its mounts.
func (e *engine) assemble(c *container) {
	run(e.t, "", "cp", "-al", filepath.Join(e.images, c.Image), c.root)
	check(e.t, os.Mkdir(c.root+"/etc", 0o755))
	check(e.t, os.WriteFile(c.root+"/etc/hosts", []byte(e.hosts), 0o644))
	run(e.t, "", "mount", "--bind", c.root, c.root)
	e.t.Cleanup(func() { check(e.t, syscall.Unmount(c.root, syscall.MNT_DETACH)) })
	e.bind(c, types.ServiceVolumeConfig{Source: "/proc", Target: "/proc"})
	for _, v := range c.Volumes {
		if v.Type == types.VolumeTypeVolume {
			v.Source = e.volume(v)
		}
		e.bind(c, v)
	}
	for _, tmpfs := range c.Tmpfs {
		target, options, _ := strings.Cut(tmpfs, ":")
		run(e.t, "", "mount", "-t", "tmpfs", "-o", options, "tmpfs", c.root+target)
	}
	if c.ReadOnly {
		run(e.t, "", "mount", "-o", "remount,bind,ro", c.root)
	}
}

// volume returns a named volume's folder. A new one is a copy of what it covers in our image.
func (e *engine) volume(v types.ServiceVolumeConfig) string {
	dir := filepath.Join(e.dir, "volume-"+v.Source)
	if _, err := os.Stat(dir); err != nil {
		run(e.t, "", "cp", "-a", filepath.Join(e.images, Image, v.Target), dir)
	}
	return dir
}

func (e *engine) bind(c *container, v types.ServiceVolumeConfig) {
	info, err := os.Stat(v.Source)
	check(e.t, err)
	if info.IsDir() {
		check(e.t, os.MkdirAll(c.root+v.Target, 0o755))
	} else {
		check(e.t, os.WriteFile(c.root+v.Target, nil, 0o644))
	}
	options := "bind"
	if v.ReadOnly {
		options += ",ro"
	}
	run(e.t, "", "mount", "-o", options, v.Source, c.root+v.Target)
}

// command prepares one to run in the container, with its user and environment. A user other than root has no capabilities.
func (c *container) command(words ...string) *exec.Cmd {
	uid, gid, _ := strings.Cut(c.User, ":")
	nsenter, _ := exec.LookPath("nsenter") // found before the sandbox was made
	cmd := exec.Command("setpriv", append([]string{
		"--no-new-privs", nsenter, "--net=/run/netns/" + c.namespace, "--root=" + c.root, "--wd=" + c.root, "--setuid=" + uid, "--setgid=" + gid, "--",
	}, words...)...)
	cmd.Env = []string{"PATH=/bin"}
	for name, value := range c.Environment {
		cmd.Env = append(cmd.Env, name+"="+*value)
	}
	return cmd
}

// start runs a container's command, unless it has been run, once what it depends on is ready.
func (e *engine) start(c *container) {
	if c.process != nil {
		return
	}
	for name := range c.DependsOn {
		e.start(e.containers[name])
	}
	for name, dependency := range c.DependsOn {
		if dependency.Condition == types.ServiceConditionHealthy {
			e.awaitHealth(e.containers[name])
		} else if status := e.wait(e.containers[name]); status != 0 {
			e.t.Fatalf("%s ended with status %d", name, status)
		}
	}
	log, err := os.OpenFile(c.log, os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o644)
	check(e.t, err)
	defer log.Close()
	process, ended := c.command(c.Command...), make(chan struct{})
	process.Stdout, process.Stderr = log, log
	if c.Init == nil || !*c.Init { // then the command is process 1, for which signals work differently
		process.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWPID}
	}
	check(e.t, process.Start())
	c.process, c.ended = process, ended
	go func() {
		_ = process.Wait() // wait reads the status
		close(ended)
	}()
}

// restart starts a container again, once it has ended.
func (e *engine) restart(c *container) {
	e.wait(c)
	c.process = nil
	e.start(c)
}

// wait returns a container's exit status, which is -1 after a signal.
func (e *engine) wait(c *container) int {
	e.t.Helper()
	testenv.Until(e.t, c.Name+" has ended", c.hasEnded)
	return c.process.ProcessState.ExitCode()
}

func (c *container) hasEnded() bool {
	select {
	case <-c.ended:
		return true
	default:
		return false
	}
}

func (c *container) healthy() bool { return c.command(c.HealthCheck.Test[1:]...).Run() == nil }

func (e *engine) awaitHealth(c *container) {
	e.t.Helper()
	testenv.Until(e.t, c.Name+" is healthy", func() bool {
		if c.hasEnded() {
			e.t.Fatalf("%s has ended: %v", c.Name, c.process.ProcessState)
		}
		return c.healthy()
	})
}

// stop ends a container as 'docker compose down' does, after those that depend on it. All must end cleanly.
func (e *engine) stop(c *container) {
	for _, name := range e.project.GetDependentsForService(c.ServiceConfig) {
		e.stop(e.containers[name])
	}
	if c.process == nil || c.hasEnded() {
		return
	}
	check(e.t, c.process.Process.Signal(syscall.SIGTERM))
	if status := e.wait(c); status != 0 {
		e.t.Errorf("%s stopped with status %d", c.Name, status)
	}
}

func (e *engine) killAll() {
	for _, name := range slices.Sorted(maps.Keys(e.containers)) {
		c := e.containers[name]
		if c.process != nil {
			_ = c.process.Process.Kill() // it may have ended already
			<-c.ended
		}
		if log, err := os.ReadFile(c.log); err == nil && e.t.Failed() {
			e.t.Logf("log of %s:\n%s", name, log)
		}
	}
}
