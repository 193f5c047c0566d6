// Package jobs plays the runs of a sweep or a campaign: on this machine's cores, or
// on workers that take them from a NATS JetStream work queue. The results are the same.
package jobs

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/host/cluster"
	"github.com/roadmlab/roadmlab/internal/model/expect"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

const (
	// maxQueued bounds the runs that are outstanding, and so the cores that can be kept busy.
	maxQueued = 512
	// maxAttempts gives up on a run that kills every worker that attempts it.
	maxAttempts = 10
	// absenceLimit is how long runs may wait with no word from any worker.
	absenceLimit = 2 * time.Minute
)

// Queue plays runs on workers. A nil Queue plays them in this process.
type Queue struct {
	broker   *cluster.Broker
	children *cluster.Children
	js       jetstream.JetStream
	stream   jetstream.Stream
	id       string
	ended    context.Context
	fail     context.CancelCauseFunc

	mu     sync.Mutex
	tasks  map[uint64]*task
	issued uint64
	heard  time.Time
	// publishErr is why JetStream did not take the last ticket, or nil.
	publishErr error
}

// task is a run that awaits its answer.
type task struct {
	scenario []byte
	answers  map[string][]byte // the parts received so far, by attempt
	done     chan answer
	// lost signals that JetStream has lost the ticket.
	lost chan struct{}
}

// Open returns the deployment's queue, which is nil if that names neither NATS nor workers.
// The context that it returns also ends if the queue breaks, and then Close says why.
func Open(ctx context.Context, d cluster.Deployment, log zerolog.Logger) (*Queue, context.Context, error) {
	if d.NATS == "" && d.Workers == 0 {
		return nil, ctx, nil
	}
	if err := d.Check(); err != nil {
		return nil, ctx, err
	}
	q := &Queue{id: cluster.NewID(), tasks: map[uint64]*task{}, heard: time.Now()}
	q.ended, q.fail = context.WithCancelCause(ctx)
	if err := q.start(d, log); err != nil {
		_ = q.Close() // The first error is the more useful one.
		return nil, ctx, err
	}
	go q.watch(log)
	return q, q.ended, nil
}

func (q *Queue) start(d cluster.Deployment, log zerolog.Logger) (err error) {
	q.broker, err = d.QueueBroker(log)
	if err != nil {
		return err
	}
	q.js, err = jetstream.New(q.broker.Conn)
	if err != nil {
		return err
	}
	q.stream, _, err = declare(q.ended, q.js)
	if err != nil {
		return err
	}
	_, err = q.broker.Subscribe(callSubject(q.id), q.serve)
	if err != nil {
		return err
	}
	jobs := strconv.Itoa(max(runtime.GOMAXPROCS(0)/max(d.Workers, 1), 1))
	q.children, err = cluster.StartChildren(slices.Concat(d.Command, []string{"--queue", "--jobs", jobs}), d.Workers, q.id, q.broker.Access, func(err error) { q.fail(failure{err}) })
	return err
}

// failure marks an error of the queue itself, as opposed to the end of the caller's context.
type failure struct{ error }

func (q *Queue) watch(log zerolog.Logger) {
	const warnAfter = 10 * time.Second
	for warned := false; ; {
		select {
		case <-q.ended.Done():
			return
		case <-time.After(time.Second):
		}
		q.mu.Lock()
		if len(q.tasks) == 0 {
			q.heard = time.Now()
		}
		silence, publishErr := time.Since(q.heard), q.publishErr
		q.mu.Unlock()
		if silence > ackWait {
			q.replaceLostTickets()
		}
		switch {
		case silence <= warnAfter:
			warned = false
		case silence > absenceLimit && publishErr != nil:
			q.fail(failure{fmt.Errorf("JetStream has taken no run for %v: %w", absenceLimit, publishErr)})
		// The workers are busy with other orchestrators' runs.
		case q.busy():
		case silence > absenceLimit:
			q.fail(failure{fmt.Errorf("no worker of version %s has taken a run for %v: start some with --queue", cluster.Version(), absenceLimit)})
		case !warned:
			log.Warn().Str("version", cluster.Version()).Msg("waiting for workers of this version: start them with --queue")
			warned = true
		}
	}
}

// replaceLostTickets makes every task publish a new ticket if the server holds none, as after a
// restart without its store.
func (q *Queue) replaceLostTickets() {
	if info, err := q.stream.Info(q.ended, jetstream.WithSubjectFilter(ticketSubject(q.id))); err != nil || len(info.State.Subjects) > 0 {
		return
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	for _, t := range q.tasks {
		select {
		case t.lost <- struct{}{}:
		default: // The task is still issuing a ticket.
		}
	}
}

// busy reports whether any worker has lately been heard of by the server.
func (q *Queue) busy() bool {
	c, err := q.stream.Consumer(q.ended, consumerName)
	if err != nil {
		return false
	}
	last := c.CachedInfo().Delivered.Last
	return last != nil && c.CachedInfo().TimeStamp.Sub(*last) < ackWait
}

// Concurrency is how many calls of Play to have under way at once.
func (q *Queue) Concurrency() int {
	if q == nil {
		return runtime.GOMAXPROCS(0)
	}
	return maxQueued
}

// Play runs a scenario on the engine that it names. A live run stays here, as it needs a machine to itself.
func (q *Queue) Play(ctx context.Context, sc *scenario.Scenario) (*result.Result, error) {
	if q == nil || sc.Engine == runner.Live {
		return playHere(ctx, sc)
	}
	encoded, err := encodeScenario(sc)
	if err != nil {
		return nil, err
	}
	t := &task{scenario: encoded, answers: map[string][]byte{}, done: make(chan answer, 1), lost: make(chan struct{})}
	q.mu.Lock()
	q.issued++
	number := q.issued
	q.tasks[number] = t
	q.mu.Unlock()
	defer func() {
		q.mu.Lock()
		defer q.mu.Unlock()
		delete(q.tasks, number)
	}()
	for {
		q.publish(ctx, number)
		select {
		case <-t.lost:
		case <-ctx.Done():
			return &result.Result{Interrupted: true}, nil
		case a := <-t.done:
			if a.OutOfMemory {
				return nil, outOfMemory(a.Error)
			}
			if a.Result == nil {
				return nil, errors.New(a.Error)
			}
			a.Result.Expectations = append([]result.Expectation{}, expect.Check(sc.Expect, a.Result)...) // JSON has lost their values' types
			return a.Result, nil
		}
	}
}

// publish sends a task's ticket, and keeps trying through an outage of NATS. The server drops
// duplicates by their ID.
func (q *Queue) publish(ctx context.Context, number uint64) {
	data, _ := json.Marshal(ticket{q.id, number}) // Encoding a ticket cannot fail.
	for id := cluster.NewID(); ctx.Err() == nil; sleepHeartbeat(ctx) {
		_, err := q.js.Publish(ctx, ticketSubject(q.id), data, jetstream.WithMsgID(id))
		q.mu.Lock()
		q.publishErr = err
		q.mu.Unlock()
		if err == nil {
			return
		}
	}
}

// serve answers a worker.
func (q *Queue) serve(m *nats.Msg) {
	var c call
	if json.Unmarshal(m.Data, &c) == nil {
		data, _ := json.Marshal(q.reply(c))
		_ = m.Respond(data) // If the reply is lost, the worker asks again.
	}
}

// reply sends part of a scenario or takes part of an answer, and completes the task on the answer's last part.
func (q *Queue) reply(c call) (r reply) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.heard = time.Now()
	t := q.tasks[c.Task]
	if t == nil {
		return reply{Over: true}
	}
	// A worker repeats a part whose reply it has missed, and the repeat is ignored.
	if c.Answer.Offset != len(t.answers[c.Attempt]) {
		c.Answer = part{}
	}
	t.answers[c.Attempt] = append(t.answers[c.Attempt], c.Answer.Data...)
	if len(t.answers) > maxAttempts {
		q.fail(failure{fmt.Errorf("a run has been begun %d times, and lost its worker each time: do they have the memory for it?", maxAttempts)})
	}
	if c.Fetch != nil && *c.Fetch >= 0 && *c.Fetch <= len(t.scenario) {
		r.Scenario = partOf(t.scenario, *c.Fetch, q.broker.Conn)
	}
	if c.Answer.Last {
		var a answer
		if err := json.Unmarshal(t.answers[c.Attempt], &a); err != nil {
			a = answer{Error: "a worker's answer is damaged: " + err.Error()}
		}
		delete(q.tasks, c.Task)
		t.done <- a
	}
	return r
}

// Close withdraws the runs that are left, and stops the workers that it started.
func (q *Queue) Close() error {
	if q == nil {
		return nil
	}
	q.fail(nil)
	if q.children != nil {
		q.children.Stop()
	}
	if q.stream != nil {
		ctx, stop := context.WithTimeout(context.Background(), ackWait)
		defer stop()
		// If the purge fails, the workers discard the tickets themselves.
		_ = q.stream.Purge(ctx, jetstream.WithPurgeSubject(ticketSubject(q.id)))
	}
	if q.broker != nil {
		q.broker.Close()
	}
	if f, ok := errors.AsType[failure](context.Cause(q.ended)); ok {
		return f.error
	}
	return nil
}
