package jobs

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/base/parallel"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/host/cluster"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

// Worker plays runs for any orchestrator of its version.
type Worker struct {
	Conn *nats.Conn
	// Jobs is how many runs the worker plays at once.
	Jobs int
	Log  zerolog.Logger
	// Alive, if set, is called at each heartbeat while the worker is connected to NATS.
	Alive func()
}

// Serve works until ctx ends, or NATS closes the connection.
func (w Worker) Serve(ctx context.Context) error {
	js, err := jetstream.New(w.Conn)
	if err != nil {
		return err
	}
	_, consumer, err := declare(ctx, js)
	if ctx.Err() != nil {
		return nil //nolint:nilerr // The worker was told to stop.
	} else if err != nil {
		return err
	}
	w.Log.Info().Msg("ready for work")
	var jobs sync.WaitGroup
	defer jobs.Wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	for range w.Jobs {
		jobs.Go(func() { w.consume(ctx, js, consumer) })
	}
	for ; ctx.Err() == nil; sleepHeartbeat(ctx) {
		if w.Conn.IsClosed() {
			return fmt.Errorf("NATS has closed the connection for good: %w", w.Conn.LastError())
		}
		if w.Conn.IsConnected() && w.Alive != nil {
			w.Alive()
		}
	}
	return nil
}

// consume takes one ticket at a time, so that none waits behind a long run.
func (w Worker) consume(ctx context.Context, js jetstream.JetStream, consumer jetstream.Consumer) {
	for warned := false; ctx.Err() == nil; {
		waiting, stop := context.WithTimeout(ctx, ackWait)
		m, err := consumer.Next(jetstream.FetchContext(waiting))
		stop()
		if err == nil {
			w.handleTicket(ctx, m)
		} else {
			sleepHeartbeat(ctx)
			if w.Conn.IsConnected() {
				_, _, err = declare(ctx, js) // The stream is declared again in case the server has lost it.
				if err != nil && !warned && ctx.Err() == nil {
					w.Log.Warn().Err(err).Msg("waiting for the work queue")
				}
				warned = err != nil
			}
		}
	}
}

// handleTicket plays a ticket's run and acknowledges it. If the acknowledgement is lost, the ticket is
// delivered again, and the orchestrator replies that the run is over.
func (w Worker) handleTicket(ctx context.Context, m jetstream.Msg) {
	const maxDeliveries = 30 // This bounds the retries of a ticket whose orchestrator does not answer.
	var t ticket
	if json.Unmarshal(m.Data(), &t) != nil || t.Queue == "" || strings.ContainsAny(t.Queue, ".*> \t\r\n") {
		_ = m.Term()
		return
	}
	err := (&attempt{ticket: t, conn: w.Conn, id: cluster.NewID(), log: w.Log}).run(ctx, m)
	switch about, _ := m.Metadata(); {
	case err == nil || errors.Is(err, errOver):
		_ = m.Ack()
	case ctx.Err() != nil:
		_ = m.Nak()
	case about != nil && about.NumDelivered >= maxDeliveries:
		_ = m.Term()
	default:
		_ = m.NakWithDelay(ackWait)
	}
}

var errOver = errors.New("the run is no longer wanted")

// attempt is one worker's try at a ticket.
type attempt struct {
	ticket
	conn *nats.Conn
	id   string
	log  zerolog.Logger
}

func (a *attempt) run(parent context.Context, m jetstream.Msg) error {
	ctx, stop := context.WithCancelCause(parent)
	defer stop(nil)
	if _, err := a.askOnce(ctx, call{}); err != nil { // the tickets of an orchestrator that has gone must cost no time
		return err
	}
	everyHeartbeat := func(do func()) {
		for sleepHeartbeat(ctx); ctx.Err() == nil; sleepHeartbeat(ctx) {
			do()
		}
	}
	go everyHeartbeat(func() { _ = m.InProgress() })
	go everyHeartbeat(func() {
		if _, err := a.ask(ctx, call{}); errors.Is(err, errOver) || errors.Is(err, nats.ErrNoResponders) {
			stop(err)
		}
	})
	var encoded []byte
	for last := false; !last; {
		r, err := a.ask(ctx, call{Fetch: new(len(encoded))})
		if err != nil {
			return err
		}
		encoded = append(encoded, r.Scenario.Data...)
		last = r.Scenario.Last
	}
	a.log.Info().Uint64("task", a.Task).Msg("playing a run")
	data := play(ctx, encoded)
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	for offset := 0; ; {
		p := partOf(data, offset, a.conn)
		if _, err := a.ask(ctx, call{Answer: p}); err != nil || p.Last {
			return err
		}
		offset += len(p.Data)
	}
}

// ask tries again for a while, so that a run is not thrown away while NATS or the orchestrator reconnects.
func (a *attempt) ask(ctx context.Context, c call) (reply, error) {
	const tries = int(ackWait / heartbeat)
	for try := 1; ; try++ {
		r, err := a.askOnce(ctx, c)
		if err == nil || errors.Is(err, errOver) || ctx.Err() != nil || try == tries {
			return r, err
		}
		sleepHeartbeat(ctx)
	}
}

func (a *attempt) askOnce(ctx context.Context, c call) (r reply, err error) {
	ctx, stop := context.WithTimeout(ctx, ackWait)
	defer stop()
	c.Task = a.Task
	c.Attempt = a.id
	data, _ := json.Marshal(c) // Encoding a call cannot fail.
	m, err := a.conn.RequestWithContext(ctx, callSubject(a.Queue), data)
	if err == nil {
		err = json.Unmarshal(m.Data, &r)
	}
	if r.Over {
		err = errOver
	}
	return r, err
}

func play(ctx context.Context, encoded []byte) []byte {
	r, err := parallel.Guard(func() (*result.Result, error) {
		sc, err := decodeScenario(encoded)
		if err != nil {
			return nil, err
		}
		return playHere(ctx, sc)
	})
	var data []byte
	if err == nil {
		data, err = json.Marshal(answer{Result: r})
	}
	if err != nil {
		data, _ = json.Marshal(answer{Error: err.Error(), OutOfMemory: errors.Is(err, runner.ErrOutOfMemory)})
	}
	return data
}
