package lab

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"maps"
	"mime"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/goccy/go-yaml"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/wire/pcap"
)

// contract is an http.RoundTripper that fails a test at any exchange that openapi.yaml does not describe.
type contract struct {
	t    *testing.T
	next http.RoundTripper
	doc  any
	mux  *http.ServeMux // of the description's operations

	mu        sync.Mutex
	schemas   *jsonschema.Compiler
	succeeded map[string]bool
}

func newContract(t *testing.T) *contract {
	text, err := yaml.YAMLToJSON(openAPI)
	must(t, err)
	c := &contract{t: t, mux: http.NewServeMux(), schemas: jsonschema.NewCompiler(), succeeded: map[string]bool{}}
	c.doc, err = jsonschema.UnmarshalJSON(bytes.NewReader(text))
	must(t, err)
	forbidStrangers(c.doc)
	must(t, c.schemas.AddResource("urn:api", c.doc))
	for _, operation := range c.operations() {
		c.mux.Handle(operation, http.NotFoundHandler())
	}
	return c
}

// forbidStrangers makes a field that is not described an error. Clients, on the contrary, must put up with new ones.
func forbidStrangers(v any) {
	object, _ := v.(map[string]any)
	if object["properties"] != nil && object["additionalProperties"] == nil {
		object["additionalProperties"] = false
	}
	for _, member := range object {
		forbidStrangers(member)
	}
}

// find follows keys and references into the description. It returns what is there, and the keys that lead straight to it.
func (c *contract) find(keys ...string) (found map[string]any, direct []string) {
	found = c.doc.(map[string]any)
	for _, key := range keys {
		found, _ = found[key].(map[string]any)
		direct = append(direct, key)
		if ref, ok := found["$ref"].(string); ok {
			found, direct = c.find(strings.Split(ref, "/")[1:]...)
		}
	}
	return found, direct
}

func (c *contract) operations() (operations []string) {
	paths, _ := c.find("paths")
	for path, item := range paths {
		for method := range item.(map[string]any) {
			operations = append(operations, strings.ToUpper(method)+" "+path)
		}
	}
	slices.Sort(operations)
	return operations
}

func (c *contract) validate(body []byte, keys ...string) error {
	_, direct := c.find(keys...)
	pointer := "urn:api#"
	for _, key := range direct {
		pointer += "/" + url.PathEscape(strings.ReplaceAll(key, "/", "~1"))
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	schema, err := c.schemas.Compile(pointer)
	if err != nil {
		return err
	}
	value, err := jsonschema.UnmarshalJSON(bytes.NewReader(body))
	if err != nil {
		return err
	}
	return schema.Validate(value)
}

func (c *contract) RoundTrip(request *http.Request) (*http.Response, error) {
	response, err := c.next.RoundTrip(request)
	if _, operation := c.mux.Handler(request); err == nil && operation != "" {
		if err := c.check(operation, request, response); err != nil {
			c.t.Errorf("%s %s: %v", request.Method, request.URL, err)
		}
	}
	return response, err
}

func (c *contract) check(operation string, request *http.Request, response *http.Response) error {
	method, path, _ := strings.Cut(operation, " ")
	at, status := []string{"paths", path, strings.ToLower(method)}, "default"
	if response.StatusCode == http.StatusOK {
		status = "200"
		c.mu.Lock()
		c.succeeded[operation] = true
		c.mu.Unlock()
		if err := c.checkRequest(at, request); err != nil {
			return err
		}
	}
	kind, _, _ := mime.ParseMediaType(response.Header.Get("Content-Type"))
	at = append(at, "responses", status, "content", kind)
	if content, _ := c.find(at...); content == nil {
		return fmt.Errorf("%d as %s is not described", response.StatusCode, kind)
	}
	endless := kind == "text/event-stream" && request.URL.Query().Get("follow") == "true"
	if schema, _ := c.find(append(at, "schema")...); schema == nil || endless {
		return nil
	}
	body, err := io.ReadAll(response.Body)
	response.Body = io.NopCloser(bytes.NewReader(body))
	if err != nil {
		return err
	}
	for line := range bytes.Lines(body) {
		if data, ok := bytes.CutPrefix(line, []byte("data: ")); err == nil && (ok || kind == "application/json") {
			err = c.validate(data, append(at, "schema")...)
		}
	}
	return err
}

func (c *contract) checkRequest(at []string, request *http.Request) error {
	operation, _ := c.find(at...)
	parameters, _ := operation["parameters"].([]any)
	for name := range request.URL.Query() {
		if !slices.ContainsFunc(parameters, func(p any) bool { return p.(map[string]any)["name"] == name }) {
			return fmt.Errorf("the parameter %s is not described", name)
		}
	}
	if request.ContentLength == 0 {
		return nil
	}
	again, _ := request.GetBody() // the body is in memory
	body, _ := io.ReadAll(again)
	return c.validate(body, slices.Concat(at, []string{"requestBody", "content", "application/json", "schema"})...)
}

func TestEveryRouteIsDescribedAndAnswersAsDescribed(t *testing.T) {
	t.Parallel()
	r := tiny(t, "domains.0.network.nodes=[{name: A, lat: 1, lon: 2}, B, C]", "borders.2={between: [B, X], km: 900}")
	described := r.contract.operations()
	if served := slices.Sorted(maps.Keys(r.routes())); !slices.Equal(served, described) {
		t.Fatalf("served:\n%q\ndescribed:\n%q", served, described)
	}
	post[any](r, "connect", Connect{From: "C", To: "Z", ID: "x", For: Duration(1e12), Unidirectional: true})
	post[any](r, "reroute", Reroute{"x"})
	post[any](r, "cut", Cut{Repair{"B", "X", 2}, Duration(1e12)})
	post[any](r, "crash", Crash{Restart{"Y"}, true, Duration(1e12)})
	for _, path := range []string{
		"network", "layout", "counters", "workers", "connections?all=true", "connections/x", "unsettled",
		"nodes/A/database", "nodes/B/neighbours", "nodes/A/cross-connects",
	} {
		get[any](r, path)
	}
	post[any](r, "restart", Restart{"Y"})
	post[any](r, "repair", Repair{"B", "X", 2})
	post[any](r, "drain", Drain{Undrain{"B", "X", 2}, Duration(1e12)})
	post[any](r, "undrain", Undrain{"B", "X", 2})
	post[any](r, "release", Release{"x"})
	r.recent(EventQuery{Last: 1000, Messages: true})
	for _, path := range []string{"/v1/scenario", "/metrics", "/healthz"} {
		r.raw("GET", path, "")
	}
	if _, text := r.raw("GET", "/v1/openapi.yaml", ""); text != string(openAPI) {
		t.Error("the description that is served is another")
	}
	ctx, enough := context.WithCancel(t.Context())
	_ = r.Capture(ctx, enough, func(pcap.Frame) error { return nil }) // it is cut short
	r.finish()
	if succeeded := slices.Sorted(maps.Keys(r.contract.succeeded)); !slices.Equal(succeeded, described) {
		t.Errorf("only these succeeded: %q", succeeded)
	}
}

func TestTheContractCanBeBroken(t *testing.T) {
	t.Parallel()
	c := newContract(t)
	for body, valid := range map[string]bool{
		`{"up": true, "free": 1}`: true, `{"up": true}`: false, `{"up": 1, "free": 1}`: false, `{"up": true, "free": 1, "new": 1}`: false,
	} {
		if err := c.validate([]byte(body), "components", "schemas", "LinkState"); (err == nil) != valid {
			t.Errorf("%s: %v", body, err)
		}
	}
}

// These are what no quick lab is sure to produce.
func TestWorkersAndKindsOfEventAreDescribed(t *testing.T) {
	t.Parallel()
	c := newContract(t)
	for _, kind := range append(slices.Collect(maps.Values(kinds)), "missed", "other") {
		must(t, c.validate(fmt.Appendf(nil, "%q", kind), "components", "schemas", "Event", "properties", "kind"))
	}
	described, _ := c.find("components", "schemas", "Worker", "properties")
	for field := range reflect.TypeFor[result.Worker]().Fields() {
		if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); described[name] == nil {
			t.Errorf("a worker's %s is not described", name)
		}
	}
}

func TestTheManualHasEveryRouteAndMetric(t *testing.T) {
	t.Parallel()
	manual, err := os.ReadFile(filepath.Join(testenv.Root(), "docs", "reference", "lab-api.md"))
	must(t, err)
	r := tiny(t)
	names := slices.Collect(maps.Keys(r.routes()))
	_, metrics := r.raw("GET", "/metrics", "")
	for _, match := range regexp.MustCompile(`# TYPE roadmlab_(\w+)`).FindAllStringSubmatch(metrics, -1) {
		names = append(names, match[1])
	}
	for _, name := range names {
		if !bytes.Contains(manual, []byte("`"+name+"`")) {
			t.Errorf("it lacks %s", name)
		}
	}
}
