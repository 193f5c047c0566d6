package main

import (
	"fmt"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/nats-io/nats.go"
	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/host/cluster"
	"github.com/roadmlab/roadmlab/internal/node/eventqueue"
)

// The baselines move datagrams of the mean size that the busy scenario has, and do nothing with them.
const datagramSize, frameHeader = 260, 32

// relay has each of 34 actors pass whatever it gets on to the next, through an embedded NATS server.
func relay() (figures, error) {
	const actors, inFlight, total = 34, 3400, 3_000_000
	broker, err := cluster.Deployment{}.Broker(zerolog.Nop())
	if err != nil {
		return figures{}, err
	}
	defer broker.Close()
	system := actor.NewActorSystem(actor.WithLoggerFactory(func(*actor.ActorSystem) *slog.Logger { return slog.New(slog.DiscardHandler) }))
	var relayed atomic.Int64
	subject, done := func(i int) string { return fmt.Sprint("relay.", i%actors) }, make(chan error, actors)
	for i := range actors {
		next := subject(i + 1)
		pid := system.Root.Spawn(actor.PropsFromFunc(func(ctx actor.Context) {
			if data, ok := ctx.Message().([]byte); ok {
				if err := broker.Publish(next, data); relayed.Add(1) == total || err != nil {
					done <- err
				}
			}
		}))
		if _, err := broker.Subscribe(subject(i), func(m *nats.Msg) { system.Root.Send(pid, m.Data) }); err != nil {
			return figures{}, err
		}
	}
	began := time.Now()
	for i := range inFlight {
		if err := broker.Publish(subject(i), make([]byte, frameHeader+datagramSize)); err != nil {
			return figures{}, err
		}
	}
	err = <-done
	return figures{Seconds: time.Since(began).Seconds(), Messages: total, Bytes: total * datagramSize}, err
}

// eventQueue takes a datagram off the virtual engine's queue, and puts a copy on.
func eventQueue() (figures, error) {
	const inFlight, total = 300, 20_000_000
	var queue eventqueue.Queue[[]byte]
	for i := range inFlight {
		queue.Add(time.Duration(i), make([]byte, datagramSize))
	}
	began := time.Now()
	for i := range total {
		at, datagram := queue.Pop()
		queue.Add(at+time.Duration(1+i*7919%1000), append([]byte(nil), datagram...))
	}
	return figures{Seconds: time.Since(began).Seconds(), Messages: total, Bytes: total * datagramSize}, nil
}
