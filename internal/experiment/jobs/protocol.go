package jobs

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/gob"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/host/cluster"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// JetStream holds only a ticket for each run. The worker that takes it fetches the scenario from the
// orchestrator by request and reply, and returns the answer in the same way. Both travel in parts that
// any server accepts, so neither has a limit on its size.

const (
	// heartbeat is how often a worker says that it is still at work.
	heartbeat = 500 * time.Millisecond
	// ackWait is how long a worker may be silent before its ticket goes to another.
	ackWait      = 5 * time.Second
	consumerName = "workers"
	// maxWaiting is how many jobs may wait for a ticket. JetStream's own limit is 512.
	maxWaiting = 1 << 16
)

type ticket struct {
	Queue string
	Task  uint64
}

// call goes from a worker to the orchestrator. With neither Fetch nor Answer, it asks whether the run is still wanted.
type call struct {
	Task    uint64
	Attempt string
	// Fetch asks for the scenario's bytes from this offset.
	Fetch  *int
	Answer part
}

type reply struct {
	Over     bool
	Scenario part
}

type part struct {
	Offset int
	Data   []byte
	Last   bool
}

// partOf takes a quarter of what the server accepts, which leaves room for base 64 and the rest of the message.
func partOf(whole []byte, offset int, conn *nats.Conn) part {
	end := min(offset+int(conn.MaxPayload()/4), len(whole))
	return part{offset, whole[offset:end], end == len(whole)}
}

type answer struct {
	Result      *result.Result
	Error       string
	OutOfMemory bool
}

// versionTag stands for this version in NATS names, so that no worker of another version takes its tickets.
func versionTag() string { return fmt.Sprintf("%.6x", sha256.Sum256([]byte(cluster.Version()))) }

func ticketSubject(queue string) string { return "roadmlab.queue." + versionTag() + "." + queue }

func callSubject(queue string) string { return "roadmlab." + queue + ".desk" }

// declare makes the stream and its one consumer, unless another process has made them.
func declare(ctx context.Context, js jetstream.JetStream) (jetstream.Stream, jetstream.Consumer, error) {
	ctx, stop := context.WithTimeout(ctx, cluster.Timeout)
	defer stop()
	stream, err := js.CreateStream(ctx, jetstream.StreamConfig{
		Name: "roadmlab-" + versionTag(), Subjects: []string{ticketSubject("*")}, Retention: jetstream.WorkQueuePolicy,
	})
	var consumer jetstream.Consumer
	if err == nil {
		consumer, err = stream.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{Durable: consumerName, AckWait: ackWait, MaxAckPending: -1, MaxWaiting: maxWaiting})
	}
	switch {
	case errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrJetStreamNotEnabled) || errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount):
		return nil, nil, &input.Error{Problem: "the NATS server has no JetStream, which the work queue needs", Remedy: "start it with --jetstream"}
	case err != nil:
		return nil, nil, fmt.Errorf("cannot set up the work queue: %w", err)
	}
	return stream, consumer, nil
}

func encodeScenario(sc *scenario.Scenario) ([]byte, error) {
	var b bytes.Buffer
	err := gob.NewEncoder(&b).Encode(sc)
	return b.Bytes(), err
}

func decodeScenario(data []byte) (sc *scenario.Scenario, err error) {
	err = gob.NewDecoder(bytes.NewReader(data)).Decode(&sc)
	return sc, err
}

func sleepHeartbeat(ctx context.Context) {
	select {
	case <-ctx.Done():
	case <-time.After(heartbeat):
	}
}
