package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/memory"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// ErrOutOfMemory is wrapped by the error of a run that the memory at hand cannot hold.
var ErrOutOfMemory = errors.New("out of memory")

// watchMemory plays a run, unless it is too large to start. It stops one that outgrows the memory at hand.
func watchMemory(ctx context.Context, sc *scenario.Scenario, opt Options, play func(context.Context) (*result.Result, error)) (r *result.Result, err error) {
	if err := CheckMemory(sc, opt); err != nil {
		return nil, err
	}
	if exhausted := memory.Watch(ctx, func(ctx context.Context) { r, err = play(ctx) }); exhausted != nil && (r == nil || r.Interrupted) {
		return nil, ExplainExhaustion(exhausted)
	}
	return r, err
}

// ranOutOfMemory reports whether ctx ended for lack of memory. Gathering a partial result would then need even more.
func ranOutOfMemory(ctx context.Context) bool {
	_, exhausted := errors.AsType[*memory.ExhaustedError](context.Cause(ctx))
	return exhausted
}

// consumer is something that can fill the memory.
type consumer struct {
	what, remedy string
	// functions holds parts of the names of the functions that allocate it.
	functions []string
}

// These hold datagrams.
var (
	queuedPackets = &consumer{"packets waiting for a controller", "lower control.processing or the load, or lengthen the protocols' timers",
		[]string{"actors.(*controller).receive", "actors.(*packetQueue).add"}}
	packetsUnderWay = &consumer{"control packets under way", "shorten the delays, or lengthen the protocols' timers",
		[]string{"actors.(*virtual).Inject", "actors.(*node).send", "actors.(*nodeActor).Receive", "/controlnet.", "github.com/asynkron/"}}
	databases = &consumer{"link-state databases", "use split to make the domains smaller",
		[]string{"/lsa.", "routing.(*View).Set", "actors.(*node).snapshot"}}
	// The place where a datagram was made does not tell which of them holds it now.
	datagrams = &consumer{functions: []string{"/ipv4.", "github.com/nats-io/"}}
)

// consumers are tried in order on each function of a call stack, from the innermost.
var consumers = []*consumer{
	queuedPackets, packetsUnderWay, databases, datagrams,
	{"computed routes", "use split to make the domains smaller, or lower routing.k",
		[]string{"/routing.", "/multidomain."}},
	{"the state of connections", "lower the load or the holding time",
		[]string{"/signaling", "/ideal.", "/dataplane.", "/fabric.", "/pce.", "runner.(*driver).connect", "runner.(*driver).offer"}},
	{"measurements", "shorten the run, or make it several runs of a sweep",
		[]string{"/metrics."}},
	{"faults and their checks", "shorten the run, or draw fewer faults",
		[]string{"/faults.", "runner.(*driver).schedule", "runner.(*idealRun).schedule"}},
	{"the scenario itself", "make the network or its traffic tables smaller",
		[]string{"/scenario.", "/topology.", "/plant."}},
}

func consumerAt(site memory.Site) *consumer {
	for _, function := range site.Functions {
		for _, c := range consumers {
			if slices.ContainsFunc(c.functions, func(part string) bool { return strings.Contains(function, part) }) {
				return c
			}
		}
	}
	return nil
}

// exhaustion is a memory.ExhaustedError in the words of the emulation.
type exhaustion struct {
	text   string
	shared bool
}

func (e exhaustion) Error() string { return e.text }

func (e exhaustion) Unwrap() error { return ErrOutOfMemory }

// ExplainExhaustion returns an error that says what has filled the memory, and what to do about it.
func ExplainExhaustion(e *memory.ExhaustedError) error {
	bytes := map[*consumer]int64{}
	for _, site := range e.Sites {
		bytes[consumerAt(site)] += site.Bytes
	}
	bySize := func(a, b *consumer) int { return cmp.Compare(bytes[a], bytes[b]) }
	bytes[slices.MaxFunc([]*consumer{packetsUnderWay, queuedPackets, databases}, bySize)] += bytes[datagrams]
	delete(bytes, datagrams)
	c := slices.MaxFunc(append([]*consumer{nil}, consumers...), bySize)
	if c == nil {
		return exhaustion{e.Error() + "; give it more, or make the task smaller", e.Shared}
	}
	return exhaustion{fmt.Sprintf("%v, and what grew most was %s; %s", e, c.what, c.remedy), e.Shared}
}

// WasCrowded reports whether a run ran out of memory while others shared the process, so that it may fit alone.
func WasCrowded(err error) bool {
	e, ok := errors.AsType[exhaustion](err)
	return ok && e.shared
}
