package lab

import (
	"context"
	_ "embed" // for the description of the API
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/lab/web"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

const healthPath = "/healthz"

//go:embed openapi.yaml
var openAPI []byte

// route answers a request. It returns an error only if it has written nothing.
type route func(http.ResponseWriter, *http.Request) error

func (l *Lab) routes() map[string]route {
	return map[string]route{
		"POST /v1/connect": command(l, (*session).connect),
		"POST /v1/release": command(l, (*session).release),
		"POST /v1/cut":     command(l, (*session).cut),
		"POST /v1/repair":  command(l, (*session).repair),
		"POST /v1/crash":   command(l, (*session).crash),
		"POST /v1/restart": command(l, (*session).restart),
		"POST /v1/drain":   command(l, (*session).drain),
		"POST /v1/undrain": command(l, (*session).undrain),
		"POST /v1/reroute": command(l, (*session).reroute),
		"POST /v1/down":    l.down,

		"GET /v1/network":                     view(l, (*session).network),
		"GET /v1/layout":                      l.layout(),
		"GET /v1/counters":                    view(l, (*session).counters),
		"GET /v1/workers":                     view(l, (*session).workers),
		"GET /v1/connections":                 l.connections,
		"GET /v1/connections/{id}":            namedView(l, "id", (*session).connection),
		"GET /v1/nodes/{node}/database":       namedView(l, "node", ofNode((*session).database, true)),
		"GET /v1/nodes/{node}/neighbours":     namedView(l, "node", ofNode((*session).neighbours, true)),
		"GET /v1/nodes/{node}/cross-connects": namedView(l, "node", ofNode((*session).crossConnects, false)),
		"GET /v1/unsettled":                   l.unsettled,
		"GET /v1/scenario":                    l.save,
		"GET /v1/events":                      l.events,
		"GET /v1/capture":                     l.capture,

		"GET /v1/openapi.yaml": func(w http.ResponseWriter, _ *http.Request) error { return sendYAML(w, openAPI) },
		"GET /metrics":         l.metrics(),
		"GET " + healthPath:    l.health,
	}
}

func (l *Lab) handler() http.Handler {
	mux := http.NewServeMux()
	web.Mount(mux)
	for pattern, serve := range l.routes() {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			if err := serve(w, r); err != nil {
				fail(w, err)
			}
		})
	}
	return mux
}

// command serves a command that takes a body.
func command[In, Out any](l *Lab, do func(*session, In, func(Out)) error) route {
	return func(w http.ResponseWriter, r *http.Request) error {
		var in In
		if err := decode(r, &in); err != nil {
			return err
		}
		out, err := ask(r.Context(), l, func(s *session, reply func(Out)) error { return do(s, in, reply) })
		return answer(w, out, err)
	}
}

// namedView serves a query about the node or connection that a part of the path names.
func namedView[Out any](l *Lab, part string, do func(*session, string, func(Out)) error) route {
	return func(w http.ResponseWriter, r *http.Request) error {
		name := r.PathValue(part)
		out, err := ask(r.Context(), l, func(s *session, reply func(Out)) error { return do(s, name, reply) })
		return answer(w, out, err)
	}
}

func view[Out any](l *Lab, of func(*session) Out) route {
	return func(w http.ResponseWriter, r *http.Request) error {
		out, err := readState(r.Context(), l, of)
		return answer(w, out, err)
	}
}

func (l *Lab) connections(w http.ResponseWriter, r *http.Request) error {
	all, err := flag(r.URL.Query(), "all")
	if err != nil {
		return err
	}
	return view(l, func(s *session) []Connection { return s.connections(all) })(w, r)
}

func (l *Lab) unsettled(w http.ResponseWriter, r *http.Request) error {
	reasons, err := ask(r.Context(), l, (*session).unsettled)
	return answer(w, reasons, err)
}

func (l *Lab) save(w http.ResponseWriter, r *http.Request) error {
	done, err := readState(r.Context(), l, func(s *session) *scenario.Scenario { return s.record(s.Now()) })
	if err != nil {
		return err
	}
	return sendYAML(w, done.YAML())
}

func (l *Lab) down(w http.ResponseWriter, r *http.Request) error {
	if err := decode(r, &struct{}{}); err != nil {
		return err
	}
	l.stop()
	select {
	case <-r.Context().Done():
		return r.Context().Err()
	case <-l.closed.Done():
	}
	if l.result == nil {
		return refuse(http.StatusServiceUnavailable, "the lab is down, but has no result; its own output says why")
	}
	return answer(w, l.result, nil)
}

// health succeeds only while the lab is taking commands.
func (l *Lab) health(w http.ResponseWriter, r *http.Request) error {
	ctx, cancel := context.WithTimeout(r.Context(), time.Second)
	defer cancel()
	status, err := readState(ctx, l, func(*session) map[string]string { return map[string]string{"status": "up"} })
	if errors.Is(err, context.DeadlineExceeded) {
		err = refuse(http.StatusServiceUnavailable, "the lab is still starting, or is stuck")
	}
	return answer(w, status, err)
}

// decode reads a body of one JSON object. An empty one has no fields.
func decode(r *http.Request, into any) error {
	decoder := json.NewDecoder(r.Body)
	decoder.DisallowUnknownFields()
	err := decoder.Decode(into)
	if err == nil {
		_, err = decoder.Token()
		if err == nil {
			err = errors.New("there is more than one value")
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return refuse(http.StatusRequestEntityTooLarge, "the body is longer than %d bytes", maxBody)
	}
	problem := strings.TrimPrefix(err.Error(), "json: ")
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok { // The error's own text would name Go types.
		problem = "found a JSON " + wrong.Value + " in the wrong place"
	}
	return refuse(http.StatusBadRequest, "cannot read the body: %s; /v1/openapi.yaml describes it", problem)
}

func flag(query url.Values, name string) (bool, error) {
	on, err := strconv.ParseBool(query.Get(name))
	if err != nil && query.Has(name) {
		return false, refuse(http.StatusBadRequest, "%s cannot be %s; write true or false", name, input.Quote(query.Get(name)))
	}
	return on, nil
}

func answer(w http.ResponseWriter, body any, err error) error {
	if err == nil {
		sendJSON(w, http.StatusOK, body)
	}
	return err
}

func fail(w http.ResponseWriter, err error) {
	refusal := &Error{http.StatusInternalServerError, err.Error()}
	errors.As(err, &refusal)
	if refusal.Status == http.StatusUnauthorized {
		w.Header().Set("WWW-Authenticate", "Bearer")
	}
	sendJSON(w, refusal.Status, refusal)
}

func sendJSON(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // if the client has gone, there is nobody to tell
}

func sendYAML(w http.ResponseWriter, text []byte) error {
	w.Header().Set("Content-Type", "application/yaml")
	_, _ = w.Write(text) // If the client has gone, there is nobody to tell.
	return nil
}

// deadlineWriter sets a new deadline for each write, so that a client that stops reading is cut off.
type deadlineWriter struct{ http.ResponseWriter }

func (p deadlineWriter) Write(data []byte) (int, error) {
	if err := http.NewResponseController(p.ResponseWriter).SetWriteDeadline(time.Now().Add(clientTimeout)); err != nil {
		return 0, err
	}
	return p.ResponseWriter.Write(data)
}

// Unwrap is for http.ResponseController.
func (p deadlineWriter) Unwrap() http.ResponseWriter { return p.ResponseWriter }
