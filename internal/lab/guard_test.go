package lab

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/base/secret"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
)

const asJSON = "application/json"

// Check opens no socket, so nothing here is listened on.
func TestAnyAddressButLoopbackNeedsAToken(t *testing.T) {
	t.Parallel()
	for address, exposed := range map[string]bool{
		"127.0.0.1:0": false, "[::1]:7070": false, "localhost:80": false,
		":7070": true, "0.0.0.0:7070": true, "[::]:7070": true, "192.0.2.1:7070": true, "localhost.example:7070": true,
	} {
		for token, strong := range map[secret.Secret]bool{"": false, "short": false, secret.New(): true} {
			if err := (Access{Listen: address, Token: token}).Check(); (err != nil) != (exposed && !strong) {
				t.Errorf("%s with a token of %d: %v", address, len(token), err)
			}
		}
	}
	for _, a := range []Access{
		{Listen: "7070"}, {Listen: "127.0.0.1"}, {Listen: "127.0.0.1:70700"},
		{Listen: DefaultAddress, Hosts: []string{"*"}}, {Listen: DefaultAddress, Hosts: []string{"http://lab"}}, {Listen: DefaultAddress, Hosts: []string{""}},
	} {
		if a.Check() == nil {
			t.Errorf("%+v passes", a)
		}
	}
}

func TestEveryRouteIsGuarded(t *testing.T) {
	t.Parallel()
	token := secret.New()
	r := newGuardedRig(t, Access{Token: token}, runner.Live, quiet...).start()
	bearer := "Bearer " + string(token)
	for pattern := range r.routes() {
		method, path, _ := strings.Cut(strings.NewReplacer("{id}", "c1", "{node}", "A").Replace(pattern), " ")
		try := func(want int, name, value string) {
			t.Helper()
			response, text := r.raw(method, path, "{}", "Authorization", bearer, "Content-Type", asJSON, name, value)
			if response.StatusCode != want || strings.Contains(text, string(token)[:8]) {
				t.Errorf("%s with another %s: %s %s", pattern, name, response.Status, text)
			}
		}
		for _, host := range []string{"foreign.example", "127.0.0.1.foreign.example:7070", "localhost.foreign.example", "192.0.2.1"} {
			try(http.StatusForbidden, "Host", host)
		}
		for _, origin := range []string{"http://foreign.example", "null", "http://127.0.0.1", r.URL() + ".foreign.example"} {
			try(http.StatusForbidden, "Origin", origin)
		}
		for _, wrong := range []string{"", "Bearer", bearer + "x", bearer[:len(bearer)-1], "Basic " + string(token), string(token)} {
			if path != healthPath {
				try(http.StatusUnauthorized, "Authorization", wrong)
			}
		}
		for _, kind := range []string{"", "text/plain", "application/x-www-form-urlencoded", "text/plain; x=application/json"} {
			if method == http.MethodPost {
				try(http.StatusUnsupportedMediaType, "Content-Type", kind)
			}
		}
	}
	if response, _ := r.raw("GET", "/v1/network", "", "Authorization", bearer, "Origin", r.URL()); response.StatusCode != http.StatusOK {
		t.Errorf("a page of the lab's own gets %s", response.Status)
	}
	if response, _ := r.raw("GET", healthPath, ""); response.StatusCode != http.StatusOK {
		t.Errorf("a health check without the token gets %s", response.Status)
	}
	r.finish()
}

// The requests are made up, and go to no socket.
func TestALabIsKnownByItsOwnNames(t *testing.T) {
	t.Parallel()
	container := Access{Listen: "0.0.0.0:7070", Hosts: []string{"Lab.example", "2001:db8::1"}}
	local := &net.TCPAddr{IP: net.IPv4(192, 0, 2, 2), Port: 7070}
	for host, known := range map[string]bool{
		"127.0.0.1:18000": true, "localhost:18000": true, "[::1]:18000": true, // published, or tunnelled
		"192.0.2.2:7070": true, "lab.EXAMPLE": true, "lab.example:443": true, "[2001:db8::1]:7070": true,
		"192.0.2.3:7070": false, "other.example": false, "lab.example.other.example": false, "": false, ":7070": false,
	} {
		request := httptest.NewRequestWithContext(context.WithValue(t.Context(), http.LocalAddrContextKey, local), "GET", "/", nil)
		request.Host = host
		if container.knownAs(request) != known {
			t.Errorf("known as %q: %v", host, !known)
		}
	}
}

func TestMalformedRequestsChangeNothing(t *testing.T) {
	t.Parallel()
	r := tiny(t)
	for body, want := range map[string]string{
		`{"a": "B", "b": "X"`:                  "400 unexpected EOF",
		`{"a": "B", "b": "X"} {}`:              "400 more than one",
		`{"a": "B", "b": "X", "four": "1s"}`:   "400 unknown field",
		`{"a": "B", "b": "X", "for": 1}`:       "400 JSON number",
		`{"a": "B", "b": "X", "for": "-1s"}`:   "400 not a time",
		`{"a": "B", "b": "X", "for": "9999h"}`: "400 not a time",
		`{"a": "B", "b": "X", "link": -1}`:     "404 no link -1",
		`[]`:                                   "400 JSON array",
		``:                                     "404 no node",
		`{"a": "B", "b": "X"}` + strings.Repeat(" ", maxBody): "413 longer than",
	} {
		response, text := r.raw("POST", "/v1/cut", body, "Content-Type", asJSON+"; charset=utf-8")
		if status, words, _ := strings.Cut(want, " "); fmt.Sprint(response.StatusCode) != status || !strings.Contains(text, words) {
			t.Errorf("%.50s: %s %s", body, response.Status, text)
		}
	}
	r.refuses("events?last=-1", nil, 400, "whole number")
	r.refuses("events?follow=perhaps", nil, 400, "true or false")
	r.refuses("connections?all=", nil, 400, "true or false")
	r.refuses("down", nil, 405, "is it a lab")
	if res := r.finish(); res.FaultsInjected != 0 {
		t.Errorf("%d faults", res.FaultsInjected)
	}
}

func TestTheClientKeepsItsTokenFromRedirections(t *testing.T) {
	t.Parallel()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != healthPath {
			t.Error("the client has followed")
			return
		}
		http.Redirect(w, r, "/elsewhere", http.StatusTemporaryRedirect)
	}))
	defer server.Close()
	client, err := NewClient(server.URL, secret.New())
	must(t, err)
	if err := client.Health(t.Context()); err == nil || !strings.Contains(err.Error(), "307") {
		t.Error(err)
	}
}
