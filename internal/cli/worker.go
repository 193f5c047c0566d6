package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/actors"
	"github.com/roadmlab/roadmlab/internal/cluster"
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
}

func init() { verbs = append(verbs, workerCommand) }

func workerCommand() *cobra.Command {
	var f workerFlags
	cmd := &cobra.Command{
		Use:   "worker",
		Short: "Host nodes for orchestrators that run elsewhere",
		Long: `Host nodes for any orchestrator that shares its NATS server and its gossip.
It waits for those that are not there yet, and stays for the next run.`,
		Example: `  roadmlab-node --nats nats://127.0.0.1:4222 --join 127.0.0.1:7946`,
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return f.serve(cmd) },
	}
	f.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.name, "name", "", "`NAME` to show for this worker (default: its host and process ID)")
	flags.StringVar(&f.domain, "domain", "", "ask to host the domain called `NAME`")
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
	if w.Access, err = f.access(); err != nil {
		return w, err
	}
	if w.Access.NATS == "" || len(w.Access.Join) == 0 && w.Access.Gossip == "" {
		return w, usageError(cmd, errors.New("a worker needs --nats, and either --join or a --gossip address for others to join"))
	}
	if w.Log, err = newLogger(cmd.ErrOrStderr(), f.logLevel); err != nil {
		return w, err
	}
	w.Self = cluster.Self(f.name)
	w.Self.Worker, w.Self.Domain, w.Self.Run = true, f.domain, os.Getenv(cluster.RunVariable)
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
			_, _ = io.Copy(io.Discard, cmd.InOrStdin()) // however it ends, the parent is gone
			stop()
		}()
	}
	return blame(w.Serve(ctx))
}

// touch leaves a file's content alone.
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
