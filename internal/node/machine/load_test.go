package machine_test

import (
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/node/machine"
)

func TestATimeoutWaitsOnlyForThePacketsThatCameBeforeItsDeadline(t *testing.T) {
	env := machine.NewEnv(1, 0, nil, zerolog.Nop())
	var firedAt time.Duration
	timeout := env.NewTimeout(func() { firedAt = env.Now() })
	timeout.Start(time.Second)
	env.Load.BusyUntil = 3 * time.Second
	env.Advance(2 * time.Second)
	env.Load.BusyUntil = time.Minute
	timeout.StartBy(env.Now())
	env.Advance(time.Hour)
	if firedAt != 3*time.Second+time.Nanosecond || timeout.Deadline() != time.Second {
		t.Errorf("it fired at %v, for the deadline %v", firedAt, timeout.Deadline())
	}
}
