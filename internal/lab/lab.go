// Package lab keeps an emulation running behind an HTTP API, and is a client of that API.
package lab

import (
	"context"
	"errors"
	"log"
	"net"
	"net/http"
	"time"

	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// DefaultAddress is where a lab listens, and where its clients look, unless they are told otherwise.
const DefaultAddress = "127.0.0.1:7070"

// clientTimeout is how long a client may take to send a request, or to take in a write.
const clientTimeout = 10 * time.Second

// Lab is an emulation and its server.
type Lab struct {
	listener net.Listener
	server   *http.Server

	// session may be used only by commands, except for its feeds.
	session  *session
	commands chan func()

	// stopping ends when the lab is asked to go down, and closed ends when it has nothing more to send.
	stopping, closed context.Context
	stop, close      context.CancelFunc
	result           *result.Result // set by the time the lab is closed, unless the run broke
}

// Listen starts the server. Requests wait until Run has brought the network up.
func Listen(sc *scenario.Scenario, access Access) (*Lab, error) {
	if err := access.Check(); err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", access.Listen)
	if err != nil {
		return nil, err
	}
	l := &Lab{listener: listener, session: newSession(sc), commands: make(chan func())}
	l.closed, l.close = context.WithCancel(context.Background())
	l.stopping, l.stop = context.WithCancel(l.closed)
	// There is no WriteTimeout, as streams last: each write has a deadline of its own.
	l.server = &http.Server{
		Handler:        access.guard(l.handler()),
		ReadTimeout:    clientTimeout,
		IdleTimeout:    time.Minute,
		MaxHeaderBytes: maxBody,
	}
	return l, nil
}

// URL is where the lab listens.
func (l *Lab) URL() string { return "http://" + l.listener.Addr().String() }

// Run keeps the emulation going until ctx ends or a client stops it. It then checks the network and releases
// everything, as any run does. It calls ready at time 0.
func (l *Lab) Run(ctx context.Context, opt runner.Options, ready func()) (*result.Result, error) {
	defer context.AfterFunc(ctx, l.stop)()
	defer l.stop()
	l.server.ErrorLog = log.New(opt.Log, "", 0)
	served := make(chan error, 1)
	go func() {
		served <- l.server.Serve(l.listener)
		l.stop()
	}()
	opt.Watch = l.session.watch
	r, err := runner.Serve(l.stopping, l.session.sc, opt, func(b *runner.Controls) {
		l.session.open(b)
		ready()
	}, l.commands)
	if len(served) > 0 {
		err = errors.Join(err, <-served)
	}
	l.result = r
	return r, err
}

// Saved returns what was done as a scenario file, once Run has returned a result.
func (l *Lab) Saved() []byte {
	return l.session.record(time.Duration(l.result.DurationS * float64(time.Second))).YAML()
}

// Close frees the address, and only then answers those who are waiting for the lab to go down.
func (l *Lab) Close() {
	const grace = 2 * time.Second
	l.server.RegisterOnShutdown(l.close)
	ctx, cancel := context.WithTimeout(context.Background(), grace)
	defer cancel()
	_ = l.server.Shutdown(ctx) // Clients that are too slow are cut off below.
	l.server.Close()
	l.listener.Close() // The server does not close a listener that it never served.
}

var errDown = refuse(http.StatusServiceUnavailable, "the lab is going down")

// ask runs a command between the steps of the emulation, and waits for its reply. The command must either return an
// error or arrange for reply to be called once.
func ask[T any](ctx context.Context, l *Lab, command func(s *session, reply func(T)) error) (answer T, err error) {
	answers, failure := make(chan T, 1), make(chan error, 1)
	select {
	case l.commands <- func() {
		if err := command(l.session, func(answer T) { answers <- answer }); err != nil {
			failure <- err
		}
	}:
	case <-l.stopping.Done():
		return answer, errDown
	case <-ctx.Done():
		return answer, ctx.Err()
	}
	select {
	case answer = <-answers:
	case err = <-failure:
	case <-l.closed.Done():
		err = errDown
	case <-ctx.Done():
		err = ctx.Err()
	}
	return answer, err
}

// readState is ask for a command that answers at once.
func readState[T any](ctx context.Context, l *Lab, view func(*session) T) (T, error) {
	return ask(ctx, l, func(s *session, reply func(T)) error {
		reply(view(s))
		return nil
	})
}
