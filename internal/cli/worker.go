package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/actors"
	"github.com/roadmlab/roadmlab/internal/base/memory"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/experiment/jobs"
	"github.com/roadmlab/roadmlab/internal/host/cluster"
)

// staleAfter is how old a health file may be.
const staleAfter = 5 * time.Second

// WorkerMain is Main for a program that is nothing but a worker.
func WorkerMain(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	cmd := workerCommand()
	cmd.Use = "roadmlab-node"
	return execute(ctx, cmd, args, stdout, stderr)
}

type workerFlags struct {
	accessFlags
	name, domain, healthFile, logLevel string
	queue                              bool
	jobs                               int
}

func init() { verbs = append(verbs, workerCommand) }

func workerCommand() *cobra.Command {
	var f workerFlags
	cmd := &cobra.Command{
		Use:   "worker",
		Short: "Host nodes for orchestrators that run elsewhere",
		Long: `Host nodes for any orchestrator that shares its NATS server and its gossip.
It waits for those that are not there yet, and stays for the next run.

With --queue it plays the runs of "sweep" and "chaos" instead, and needs no gossip.`,
		Example: `  roadmlab-node --nats nats://127.0.0.1:4222 --join 127.0.0.1:7946
  roadmlab-node --nats nats://127.0.0.1:4222 --queue`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.serve(cmd) },
	}
	f.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.name, "name", "", "`NAME` to show for this worker (default: its host and process ID)")
	flags.StringVar(&f.domain, "domain", "", "ask to host the domain called `NAME`")
	flags.BoolVar(&f.queue, "queue", false, "take runs from the work queue, and host no nodes")
	flags.IntVar(&f.jobs, "jobs", 0, "with --queue, play `N` runs at once (default: one for each core)")
	flags.StringVar(&f.healthFile, "health-file", "", "keep touching `FILE` while connected to NATS, for 'check'")
	flags.StringVar(&f.logLevel, "log-level", "warn", "`LEVEL` of the log: trace, debug, info, warn, error, disabled")
	cmd.AddCommand(&cobra.Command{
		Use:   "check FILE",
		Short: "Exit with 0 if a worker is keeping its health file fresh",
		Args:  oneArgument("the worker's --health-file"),
		RunE:  func(_ *cobra.Command, args []string) error { return checkFresh(args[0]) },
	})
	return cmd
}

func (f *workerFlags) worker(cmd *cobra.Command) (w actors.Worker, err error) {
	w.Access, err = f.access()
	if err != nil {
		return w, err
	}
	switch gossips := len(w.Access.Join) > 0 || w.Access.Gossip != ""; {
	case w.Access.NATS == "" || !gossips && !f.queue:
		return w, usageError(cmd, errors.New("a worker needs --nats, and either --join or a --gossip address for others to join, or else --queue"))
	case gossips && f.queue:
		return w, usageError(cmd, errors.New("a worker with --queue has no use for gossip"))
	case f.jobs < 0 || f.jobs > 0 && !f.queue:
		return w, usageError(cmd, errors.New("--jobs takes a number from 1, and goes with --queue"))
	}
	w.Log, err = newLogger(cmd.ErrOrStderr(), f.logLevel)
	if err != nil {
		return w, err
	}
	w.Self = cluster.Self(f.name)
	w.Self.Worker = true
	w.Self.Domain = f.domain
	w.Self.Run = os.Getenv(cluster.RunVariable)
	w.Log = w.Log.With().Str("worker", w.Self.Name).Logger()
	if f.healthFile != "" {
		w.Alive = func() {
			if err := touch(f.healthFile); err != nil {
				w.Log.Error().Err(err).Msg("cannot touch the health file")
			}
		}
	}
	return w, w.Access.Check()
}

func (f *workerFlags) serve(cmd *cobra.Command) error {
	w, err := f.worker(cmd)
	if err != nil {
		return err
	}
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if w.Self.Run != "" {
		signal.Ignore(os.Interrupt) // Ctrl-C reaches the whole group, and is for the parent to deal with
		signals = signals[1:]
	}
	ctx, stop := signal.NotifyContext(cmd.Context(), signals...)
	defer stop()
	if w.Self.Run != "" {
		go func() {
			_, _ = io.Copy(io.Discard, cmd.InOrStdin()) // Whether the input ends or fails, the parent is gone.
			stop()
		}()
	}
	if !f.queue {
		if exhausted := memory.Watch(ctx, func(ctx context.Context) { err = w.Serve(ctx) }); exhausted != nil {
			err = runner.ExplainExhaustion(exhausted)
		}
		return classify(err)
	}
	conn, err := w.Access.Await(ctx, w.Log)
	if conn == nil {
		return classify(err)
	}
	defer conn.Close()
	return classify(jobs.Worker{Conn: conn, Jobs: cmp.Or(f.jobs, runtime.GOMAXPROCS(0)), Log: w.Log, Alive: w.Alive}.Serve(ctx))
}

// touch creates a file or updates its modification time, and leaves its content alone.
func touch(path string) error {
	file, err := os.OpenFile(path, os.O_CREATE|os.O_WRONLY, 0o644)
	if err != nil {
		return err
	}
	return errors.Join(file.Close(), os.Chtimes(path, time.Time{}, time.Now()))
}

func checkFresh(path string) error {
	info, err := os.Stat(path)
	if err == nil && time.Since(info.ModTime()) > staleAfter {
		err = fmt.Errorf("%s has not been touched for %v", path, time.Since(info.ModTime()).Round(time.Second))
	}
	if err != nil {
		return exit{statusFailed, err}
	}
	return nil
}
