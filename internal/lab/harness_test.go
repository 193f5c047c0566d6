package lab

import (
	"bytes"
	"context"
	"errors"
	"net/http"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

// rig is a lab on a port of its own, and a client whose every exchange is held to openapi.yaml.
type rig struct {
	*Lab
	*Client
	t        *testing.T
	contract *contract
	options  runner.Options
	ready    func()
	pcap     bytes.Buffer // if options.Capture points here
}

// quiet leaves a scenario its network and its connections, and lets it settle quickly.
var quiet = []string{"faults=null", "traffic=null", "expect=null", "control.lsa.min_interval=10ms"}

// newRig prepares a lab of the tiny testbed. On the virtual engine, time races between its commands.
func newRig(t *testing.T, engine string, changes ...string) *rig {
	t.Helper()
	return newGuardedRig(t, Access{}, engine, changes...)
}

func newGuardedRig(t *testing.T, access Access, engine string, changes ...string) *rig {
	t.Helper()
	sc, err := catalog.Scenario("tiny", changes)
	must(t, err)
	r := &rig{t: t, contract: newContract(t), options: runner.Options{Engine: engine, Speed: 1}, ready: func() {}}
	access.Listen = "127.0.0.1:0"
	r.Lab, err = Listen(sc, access)
	must(t, err)
	r.Client, err = NewClient(r.URL(), access.Token)
	must(t, err)
	r.contract.next, r.http.Transport = r.http.Transport, r.contract
	return r
}

func (r *rig) start() *rig {
	ctx, stop := context.WithCancel(context.Background())
	ended := make(chan error)
	go func() {
		_, err := r.Run(ctx, r.options, r.ready)
		r.Close()
		ended <- err
	}()
	r.t.Cleanup(func() {
		stop()
		must(r.t, <-ended)
	})
	return r
}

// tiny starts that testbed, quiet and live, and waits for its connection c1 from A by B and X to Z.
func tiny(t *testing.T, changes ...string) *rig {
	t.Helper()
	r := newRig(t, runner.Live, append(append([]string{"connections.0.at=0"}, quiet...), changes...)...).start()
	r.settle()
	return r
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func post[T any](r *rig, verb string, body any) (answer T) {
	r.t.Helper()
	must(r.t, r.Call(r.t.Context(), "/v1/"+verb, body, &answer))
	return answer
}

func get[T any](r *rig, path string) T {
	r.t.Helper()
	return post[T](r, path, nil)
}

// refuses checks that a request fails, with a status and with some words.
func (r *rig) refuses(path string, body any, status int, words string) {
	r.t.Helper()
	err := r.Call(r.t.Context(), "/v1/"+path, body, new(any))
	if refusal, ok := errors.AsType[*Error](err); !ok || refusal.Status != status || !strings.Contains(refusal.Message, words) {
		r.t.Errorf("%s %+v: got %#v, want %d and %q", path, body, err, status, words)
	}
}

func (r *rig) settle() {
	r.t.Helper()
	testenv.Until(r.t, "the network has settled", func() bool { return len(get[[]string](r, "unsettled")) == 0 })
}

func (r *rig) until(what string, done func(result.Result) bool) {
	r.t.Helper()
	testenv.Until(r.t, what, func() bool { return done(get[result.Result](r, "counters")) })
}

// finish takes the lab down, and demands that it broke no invariant.
func (r *rig) finish() result.Result {
	r.t.Helper()
	res := post[result.Result](r, "down", struct{}{})
	if len(res.Violations) > 0 {
		r.t.Errorf("violations: %+v", res.Violations)
	}
	return res
}

func (r *rig) route(id string) string {
	r.t.Helper()
	return strings.Join(get[Connection](r, "connections/"+Segment(id)).Route, " ")
}

func (r *rig) recent(q EventQuery) (events []Event) {
	r.t.Helper()
	must(r.t, r.Events(r.t.Context(), q, func(e Event) error {
		events = append(events, e)
		return nil
	}))
	return events
}

// raw sends a request as it is given. Headers are pairs of a name and a value.
func (r *rig) raw(method, path, body string, headers ...string) (*http.Response, string) {
	r.t.Helper()
	request, err := http.NewRequestWithContext(r.t.Context(), method, r.URL()+path, strings.NewReader(body))
	must(r.t, err)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
		if headers[i] == "Host" {
			request.Host = headers[i+1]
		}
	}
	response, err := r.http.Do(request)
	must(r.t, err)
	defer response.Body.Close()
	var text bytes.Buffer
	_, err = text.ReadFrom(response.Body)
	must(r.t, err)
	return response, text.String()
}
