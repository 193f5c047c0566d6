package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/rs/zerolog"
	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// interruptible returns a context that ends at the first Ctrl-C, so that a
// command can finish its output. The second one kills the process as usual.
func interruptible(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(parent, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// newLogger logs for a person on a terminal, and in JSON lines anywhere else.
func newLogger(w io.Writer, levelName string) (zerolog.Logger, error) {
	level, err := zerolog.ParseLevel(levelName)
	if err != nil || level == zerolog.NoLevel {
		return zerolog.Nop(), fmt.Errorf("--log-level %q: use trace, debug, info, warn, error or disabled", levelName)
	}
	if isTerminal(w) {
		w = zerolog.ConsoleWriter{Out: w, PartsExclude: []string{zerolog.TimestampFieldName}}
	}
	return zerolog.New(zerolog.SyncWriter(w)).Level(level), nil
}

// newProgress returns a function that draws the share done, and one that wipes
// the bar away. Unless w is a terminal, neither does anything.
func newProgress(w io.Writer) (draw func(done float64), wipe func()) {
	if !isTerminal(w) {
		return func(float64) {}, func() {}
	}
	const steps = 1000
	bar := progressbar.NewOptions(steps,
		progressbar.OptionSetWriter(w),
		progressbar.OptionSetDescription("running"),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionClearOnFinish(),
	)
	// A bar that cannot be drawn is no reason to stop a run.
	return func(done float64) { _ = bar.Set(int(min(done, 1) * steps)) }, func() { _ = bar.Finish() }
}
