package actors

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/host/cluster"
)

// reviewEvery is how often a worker looks at the membership.
const reviewEvery = 250 * time.Millisecond

// Worker is a process that hosts nodes for any orchestrator that it meets, for several runs at once if need be.
type Worker struct {
	Access cluster.Access
	Self   cluster.Member
	Log    zerolog.Logger
	// Alive, if set, is called a few times a second while the worker is connected to NATS.
	Alive func()
}

// Serve works until ctx ends. It waits for a NATS server or an orchestrator
// that is not there yet, but gives up, with an input.Error, if it is refused.
func (w Worker) Serve(ctx context.Context) error {
	conn, err := w.Access.Await(ctx, w.Log)
	if conn == nil {
		return err
	}
	defer conn.Close()
	offers := make(chan *nats.Msg, 64)
	if _, err := conn.ChanSubscribe(offerSubject(w.Self.ID), offers); err != nil {
		return fmt.Errorf("cannot subscribe to NATS: %w", err)
	}
	gossip, err := w.Access.StartGossip(w.Self, w.Log) // only now: to be a member is to be ready
	if err != nil {
		return err
	}
	defer gossip.Leave()
	w.Log.Info().Str("gossip", gossip.Address()).Msg("ready for work")

	book := &ledger{conn: conn, log: w.Log, latest: map[string]uint32{}, shifts: map[string]*shift{}}
	defer book.endAll()
	ticker := time.NewTicker(reviewEvery)
	defer ticker.Stop()
	for err == nil {
		select {
		case <-ctx.Done():
			return nil
		case m := <-offers:
			err = book.consider(m.Data)
		case <-ticker.C:
			book.endAbandoned()
			err = w.review(conn, gossip, len(book.latest) == 0)
		}
	}
	return err
}

// review looks for a reason to give up. Once a worker has served a run, an orchestrator with another version or key is none.
func (w Worker) review(conn *nats.Conn, gossip *cluster.Gossip, unproven bool) error {
	if conn.IsClosed() {
		return fmt.Errorf("NATS has closed the connection for good: %w", conn.LastError())
	}
	if conn.IsConnected() && w.Alive != nil {
		w.Alive()
	}
	if !unproven {
		return nil
	}
	for _, m := range gossip.Members() {
		if !m.Worker && m.Version != w.Self.Version {
			return &input.Error{
				Problem: fmt.Sprintf("refused: this worker is of version %s, and the orchestrator of %s", w.Self.Version, m.Version),
				Remedy:  "install the same on every host",
			}
		}
	}
	return gossip.Refusal()
}

// ledger is a worker's record of the runs that it serves.
type ledger struct {
	conn   *nats.Conn
	log    zerolog.Logger
	latest map[string]uint32 // the last term offered in each run, so that a late offer revives none
	shifts map[string]*shift
}

func (l *ledger) consider(data []byte) error {
	var o offer
	if json.Unmarshal(data, &o) != nil || o.Run == "" || strings.ContainsAny(o.Run, ".*> \t\r\n") || o.Term < l.latest[o.Run] {
		return nil //nolint:nilerr // anyone may publish anything: it is no offer
	}
	fresh := o.Term > l.latest[o.Run]
	l.latest[o.Run] = o.Term
	if fresh || o.End {
		l.end(o.Run)
	}
	if fresh && !o.End {
		l.log.Info().Str("run", o.Run).Msg("engaged")
		s, err := startShift(l.conn, o, l.log)
		if err != nil {
			return err
		}
		l.shifts[o.Run] = s
	}
	return nil
}

func (l *ledger) end(run string) {
	if s := l.shifts[run]; s != nil {
		s.stop()
		delete(l.shifts, run)
		l.log.Info().Str("run", run).Msg("dismissed")
	}
}

func (l *ledger) endAbandoned() {
	for run, s := range l.shifts {
		if s.link.PeerSilence() > 2*silenceLimit {
			l.end(run)
		}
	}
}

func (l *ledger) endAll() {
	for run := range l.shifts {
		l.end(run)
	}
}
