package cluster

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/secret"
)

// RunVariable tells a worker that it was started for one run. It then ends when
// its standard input does, which is whenever its parent is gone.
const RunVariable = "ROADMLAB_RUN"

// Children are the workers that an orchestrator has started on its own machine.
type Children struct {
	stop context.CancelFunc
	done sync.WaitGroup
	// running holds the process IDs of the children that have not ended.
	running sync.Map
}

// StartChildren starts n workers for a run, and starts again any that is
// killed. One that gives up by itself is reported to failed.
func StartChildren(command []string, n int, run string, a Access, failed func(error)) (*Children, error) {
	if n > 0 && len(command) == 0 {
		return nil, errors.New("there is no command to start workers with")
	}
	c := &Children{}
	var ctx context.Context
	ctx, c.stop = context.WithCancel(context.Background())
	for i := range n {
		name := fmt.Sprint("worker-", i+1)
		c.done.Go(func() {
			runtime.LockOSThread() // see dieWithParent
			defer runtime.UnlockOSThread()
			for ctx.Err() == nil {
				if err := c.run(ctx, slices.Concat(command, a.arguments(name)), a.environment(run)); err != nil && ctx.Err() == nil {
					failed(fmt.Errorf("%s gave up: %w", name, err))
					return
				}
				select {
				case <-ctx.Done():
				case <-time.After(retryEvery):
				}
			}
		})
	}
	return c, nil
}

// run returns nil if the child was killed, or told to stop.
func (c *Children) run(ctx context.Context, command, environment []string) error {
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Env = environment
	cmd.Stderr = os.Stderr
	dieWithParent(cmd)
	if _, err := cmd.StdinPipe(); err != nil { // Wait holds it open
		return err
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	c.running.Store(cmd.Process.Pid, true)
	defer c.running.Delete(cmd.Process.Pid)
	err := cmd.Wait()
	// Windows has no signals, and gives a killed process status 1. A worker's own are 2 and 3.
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && (exit.ExitCode() < 0 || runtime.GOOS == "windows" && exit.ExitCode() == 1) {
		return nil
	}
	return err
}

func (a Access) arguments(name string) []string {
	arguments := []string{"--name", name, "--nats", a.NATS, "--join", strings.Join(a.Join, ",")}
	if host, _, err := net.SplitHostPort(a.Gossip); err == nil {
		arguments = append(arguments, "--gossip", net.JoinHostPort(host, "0"))
	}
	if host, _, err := net.SplitHostPort(a.Advertise); err == nil {
		arguments = append(arguments, "--advertise", net.JoinHostPort(host, "0"))
	}
	if a.CredsFile != "" {
		arguments = append(arguments, "--nats-creds", a.CredsFile)
	}
	if a.CAFile != "" {
		arguments = append(arguments, "--nats-ca", a.CAFile)
	}
	return arguments
}

func (a Access) environment(run string) []string {
	return append(os.Environ(), RunVariable+"="+run,
		secret.NATSToken+"="+string(a.Token), secret.GossipKey+"="+string(a.Key))
}

// Running reports whether a child has yet to end. It may be frozen.
func (c *Children) Running(pid int) bool {
	_, ok := c.running.Load(pid)
	return ok
}

// Stop kills the children, and waits until they are gone. They hold no state that needs a graceful shutdown.
func (c *Children) Stop() {
	c.stop()
	c.done.Wait()
}
