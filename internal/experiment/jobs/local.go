package jobs

import (
	"context"
	"sync"

	"github.com/roadmlab/roadmlab/internal/base/memory"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// process is held for reading by a run that shares this process with others, and for writing by one that has it to itself.
var process sync.RWMutex

// playHere plays a run in this process. When memory runs short there is no telling which run is to blame, so all are
// stopped, and each is played again alone. A run therefore fails only if it does not fit by itself.
func playHere(ctx context.Context, sc *scenario.Scenario) (*result.Result, error) {
	opt := runner.Options{Engine: sc.Engine, Speed: 1}
	playHolding := func(lock sync.Locker) (*result.Result, error) {
		lock.Lock()
		defer lock.Unlock()
		return runner.Run(ctx, sc, opt)
	}
	if 2*runner.Footprint(sc, opt) <= memory.Available().Usable() {
		if r, err := playHolding(process.RLocker()); !runner.WasCrowded(err) {
			return r, err
		}
	}
	return playHolding(&process)
}

// CheckMemory refuses a scenario whose runs would be played on this machine, and are too large for it.
func CheckMemory(sc *scenario.Scenario, nats string) error {
	if nats != "" && sc.Engine != runner.Live {
		return nil
	}
	return runner.CheckMemory(sc, runner.Options{Engine: sc.Engine})
}

// outOfMemory is a worker's report that a run did not fit.
type outOfMemory string

func (e outOfMemory) Error() string { return string(e) }

func (outOfMemory) Unwrap() error { return runner.ErrOutOfMemory }
