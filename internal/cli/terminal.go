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

// progress draws a bar for each stage of a command, but only on a terminal.
// A bar that cannot be drawn is no reason to stop.
type progress struct {
	terminal io.Writer
	stage    string
	bar      *progressbar.ProgressBar
}

func newProgress(w io.Writer) *progress {
	if !isTerminal(w) {
		w = nil
	}
	return &progress{terminal: w}
}

func (p *progress) draw(stage string, done float64) {
	const steps = 1000
	if p.terminal == nil {
		return
	}
	if stage != p.stage {
		p.clear()
		p.stage, p.bar = stage, progressbar.NewOptions(steps,
			progressbar.OptionSetWriter(p.terminal),
			progressbar.OptionSetDescription(stage),
			progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionSetRenderBlankState(true),
			progressbar.OptionClearOnFinish(),
		)
	}
	_ = p.bar.Set(int(min(done, 1) * steps))
}

// note adds to the name of the stage.
func (p *progress) note(text string) {
	if p.bar != nil {
		p.bar.Describe(p.stage + ", " + text)
	}
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Finish()
	}
}
