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
	Jobs int // at once
	Log  zerolog.Logger
	// Alive, if set, is called each beat while the worker is connected to NATS.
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
		return nil //nolint:nilerr // it was told to stop
	} else if err != nil {
		return err
	}
	w.Log.Info().Msg("ready for work")
	var jobs sync.WaitGroup
	defer jobs.Wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	for range w.Jobs {
		jobs.Go(func() { w.draw(ctx, js, consumer) })
	}
	for ; ctx.Err() == nil; waitABeat(ctx) {
		if w.Conn.IsClosed() {
			return fmt.Errorf("NATS has closed the connection for good: %w", w.Conn.LastError())
		}
		if w.Conn.IsConnected() && w.Alive != nil {
			w.Alive()
		}
	}
	return nil
}

// draw takes one ticket at a time, so that none waits behind a long run.
func (w Worker) draw(ctx context.Context, js jetstream.JetStream, consumer jetstream.Consumer) {
	for complained := false; ctx.Err() == nil; {
		waiting, stop := context.WithTimeout(ctx, ackWait)
		m, err := consumer.Next(jetstream.FetchContext(waiting))
		stop()
		if err == nil {
			w.honour(ctx, m)
		} else {
			waitABeat(ctx)
			if w.Conn.IsConnected() {
				_, _, err = declare(ctx, js) // in case the server has lost it
				if err != nil && !complained && ctx.Err() == nil {
					w.Log.Warn().Err(err).Msg("waiting for the work queue")
				}
				complained = err != nil
			}
		}
	}
}

// honour sees a ticket through. What it says to JetStream may be lost: the ticket then comes round again, and the desk says that it is over.
func (w Worker) honour(ctx context.Context, m jetstream.Msg) {
	const mostDeliveries = 30 // of a ticket whose desk does not answer
	var t ticket
	if json.Unmarshal(m.Data(), &t) != nil || t.Queue == "" || strings.ContainsAny(t.Queue, ".*> \t\r\n") {
		_ = m.Term()
		return
	}
	err := (&attempt{ticket: t, conn: w.Conn, id: cluster.NewID(), log: w.Log}).carryOut(ctx, m)
	switch about, _ := m.Metadata(); {
	case err == nil || errors.Is(err, errOver):
		_ = m.Ack()
	case ctx.Err() != nil:
		_ = m.Nak()
	case about != nil && about.NumDelivered >= mostDeliveries:
		_ = m.Term()
	default:
		_ = m.NakWithDelay(ackWait)
	}
}

var errOver = errors.New("the run is no longer wanted")

type attempt struct {
	ticket
	conn *nats.Conn
	id   string
	log  zerolog.Logger
}

func (a *attempt) carryOut(parent context.Context, m jetstream.Msg) error {
	ctx, stop := context.WithCancelCause(parent)
	defer stop(nil)
	if _, err := a.askOnce(ctx, call{}); err != nil { // the tickets of an orchestrator that has gone must cost no time
		return err
	}
	eachBeat := func(do func()) {
		for waitABeat(ctx); ctx.Err() == nil; waitABeat(ctx) {
			do()
		}
	}
	go eachBeat(func() { _ = m.InProgress() })
	go eachBeat(func() {
		if _, err := a.ask(ctx, call{}); errors.Is(err, errOver) || errors.Is(err, nats.ErrNoResponders) {
			stop(err)
		}
	})
	var packed []byte
	for last := false; !last; {
		r, err := a.ask(ctx, call{Fetch: new(len(packed))})
		if err != nil {
			return err
		}
		packed, last = append(packed, r.Scenario.Data...), r.Scenario.Last
	}
	a.log.Info().Uint64("task", a.Task).Msg("playing a run")
	data := play(ctx, packed)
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

// ask tries again for a while, so that a run is not thrown away while NATS or the desk reconnects.
func (a *attempt) ask(ctx context.Context, c call) (reply, error) {
	const tries = int(ackWait / beat)
	for try := 1; ; try++ {
		r, err := a.askOnce(ctx, c)
		if err == nil || errors.Is(err, errOver) || ctx.Err() != nil || try == tries {
			return r, err
		}
		waitABeat(ctx)
	}
}

func (a *attempt) askOnce(ctx context.Context, c call) (r reply, err error) {
	ctx, stop := context.WithTimeout(ctx, ackWait)
	defer stop()
	c.Task, c.Attempt = a.Task, a.id
	data, _ := json.Marshal(c) // cannot fail
	m, err := a.conn.RequestWithContext(ctx, deskSubject(a.Queue), data)
	if err == nil {
		err = json.Unmarshal(m.Data, &r)
	}
	if r.Over {
		err = errOver
	}
	return r, err
}

func play(ctx context.Context, packed []byte) []byte {
	r, err := parallel.Guard(func() (*result.Result, error) {
		sc, err := unpack(packed)
		if err != nil {
			return nil, err
		}
		return runner.Run(ctx, sc, runner.Options{Engine: sc.Engine, Speed: 1})
	})
	var data []byte
	if err == nil {
		data, err = json.Marshal(answer{Result: r})
	}
	if err != nil {
		data, _ = json.Marshal(answer{Error: err.Error()})
	}
	return data
}
