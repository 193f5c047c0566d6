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

// checkEvery is how often a worker looks at the membership.
const checkEvery = 250 * time.Millisecond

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
	// The worker joins the gossip last, because membership tells an orchestrator that it is ready.
	gossip, err := w.Access.StartGossip(w.Self, w.Log)
	if err != nil {
		return err
	}
	defer gossip.Leave()
	w.Log.Info().Str("gossip", gossip.Address()).Msg("ready for work")

	table := &sessionTable{conn: conn, log: w.Log, latest: map[string]uint32{}, sessions: map[string]*workerSession{}}
	defer table.endAll()
	ticker := time.NewTicker(checkEvery)
	defer ticker.Stop()
	for err == nil {
		select {
		case <-ctx.Done():
			return nil
		case m := <-offers:
			err = table.handleOffer(m.Data)
		case <-ticker.C:
			table.endAbandoned()
			err = w.checkFatal(conn, gossip, len(table.latest) == 0)
		}
	}
	return err
}

// checkFatal returns an error if the worker should give up. An orchestrator with another version or
// key is a reason only while the worker has yet to be offered a run.
func (w Worker) checkFatal(conn *nats.Conn, gossip *cluster.Gossip, neverOffered bool) error {
	if conn.IsClosed() {
		return fmt.Errorf("NATS has closed the connection for good: %w", conn.LastError())
	}
	if conn.IsConnected() && w.Alive != nil {
		w.Alive()
	}
	if !neverOffered {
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

// sessionTable holds a worker's session for each run that it serves.
type sessionTable struct {
	conn *nats.Conn
	log  zerolog.Logger
	// latest holds the last term offered in each run, so that a late offer cannot revive an ended term.
	latest   map[string]uint32
	sessions map[string]*workerSession
}

func (t *sessionTable) handleOffer(data []byte) error {
	var o offer
	if json.Unmarshal(data, &o) != nil || o.Run == "" || strings.ContainsAny(o.Run, ".*> \t\r\n") || o.Term < t.latest[o.Run] {
		return nil //nolint:nilerr // anyone may publish here, so what is not a valid offer is ignored
	}
	fresh := o.Term > t.latest[o.Run]
	t.latest[o.Run] = o.Term
	if fresh || o.End {
		t.end(o.Run)
	}
	if fresh && !o.End {
		t.log.Info().Str("run", o.Run).Msg("engaged")
		s, err := startSession(t.conn, o, t.log)
		if err != nil {
			return err
		}
		t.sessions[o.Run] = s
	}
	return nil
}

func (t *sessionTable) end(run string) {
	if s := t.sessions[run]; s != nil {
		s.stop()
		delete(t.sessions, run)
		t.log.Info().Str("run", run).Msg("dismissed")
	}
}

func (t *sessionTable) endAbandoned() {
	for run, s := range t.sessions {
		if s.link.PeerSilence() > 2*silenceLimit {
			t.end(run)
		}
	}
}

func (t *sessionTable) endAll() {
	for run := range t.sessions {
		t.end(run)
	}
}
