package expect

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/model/result"
)

func sample() *result.Result {
	return &result.Result{
		Engine: "virtual", Seed: 9,
		Requests: result.Requests{
			Blocking: result.Blocking{Offered: 100, Accepted: 93, Blocked: 7, Blocking: 0.07},
			ByCause:  map[string]int{"no_route": 7},
			ByClass:  map[string]result.Blocking{"inter": {Offered: 60, Blocked: 6, Blocking: 0.1}},
		},
		Restoration: result.Restoration{Affected: 4, Restored: 3, Lost: 1, OutageMs: result.Spread{Max: 61.5}},
		Domains:     []result.Domain{{Name: "a", Penalty: 1}, {Name: "a.b", Penalty: 2}},
		Overhead:    result.Overhead{ByType: map[string]result.Volume{"rsvp.path": {Messages: 50}, "rsvp.patherr": {Messages: 2}}},
		Connections: []result.Connection{
			{ID: "c1", State: result.Up, Route: []string{"a/x", "a/San José"}, Channels: []int{5}},
			{ID: "0", State: result.Blocked, Cause: "no_route"},
		},
	}
}

func validate(line string) error {
	return Validate(line, []string{"c1", "0"}, []string{"a", "a.b"})
}

func TestCheck(t *testing.T) {
	for _, c := range []struct {
		line, actual string
		met          bool
	}{
		{"restoration.lost == 0", "1", false},
		{"restoration.lost!=0", "1", true},
		{"restoration.lost < 1", "1", false},
		{"restoration.lost <= 1", "1", true},
		{"restoration.lost > 1", "1", false},
		{"restoration.lost >= 1", "1", true},
		{"restoration.lost > -1", "1", true},
		{"restoration.restored < restoration.affected", "3", true},
		{"requests.blocking == 7%", "0.07", true},
		{"requests.by_cause.contention == 0", "0", true},
		{"overhead.by_type.rsvp.path.messages < 1e2", "50", true},
		{"overhead.by_type.ospf.lsupdate.bytes > 0", "0", false},
		{"violations == 0", "0", true},
		{"connections.c1.state == up", "up", true},
		{"connections.c1.state != 'up'", "up", false},
		{"connections.c1.state == connections.1.state", "up", false},
		{"connections.0.cause == no_route", "no_route", true}, // a name comes before an index
		{"connections.c1.route == 2", "2", true},
		{"connections.c1.route.1 == a/San José", "a/San José", true},
		{"connections.c1.route.2 != a/x", "<nil>", false},
		{"connections.c1.channels.0 != connections.0.channels.0", "5", false},
		{"domains.a.b.penalty > domains.a.penalty", "2", true},
		{"interrupted == false", "false", true},
	} {
		if err := validate(c.line); err != nil {
			t.Errorf("%s: %v", c.line, err)
		}
		if got := Check([]string{c.line}, sample())[0]; got.Met != c.met || fmt.Sprint(got.Actual) != c.actual || got.Expect != c.line {
			t.Errorf("got %+v, want %+v", got, c)
		}
	}
}

func TestMistakesAreCaughtBeforeTheRun(t *testing.T) {
	for line, want := range map[string]string{
		"":                        "not a comparison",
		"restoration.lost":        "not a comparison",
		"restoration.lost = 0":    "= is not an operator",
		"restoration.lots == 0":   `"lost"`,
		"restoration == 0":        "add one of: affected,",
		"restoration.lost.x == 0": "remove .x",
		"restoration.lost == restoraton.affected":   `"restoration"`,
		"restoration.lost == nan":                   "unknown key",
		"restoration.lost == engine":                "is a number but engine is text",
		"setup_ms.max < 50ms":                       "no unit",
		"requests.by_cause.noroute == 0":            `"no_route"`,
		"overhead.by_type.rsvp.pth.messages == 0":   `"rsvp.path"`,
		"overhead.by_type.rsvp.path == 0":           "messages, bytes",
		"connections.c2.state == up":                `unknown connection "c2"`,
		"connections.2.state == up":                 `unknown connection "2"`,
		"connections.c1.state != lots":              `"lost"`,
		"connections.c1.state != connections.0.sat": "unknown key",
		"connections.c1.state < up":                 "no order",
		"connections.c1.route.last == x":            "give an index",
		"domains.z.penalty == 0":                    `unknown domain "z"`,
		"interrupted == no":                         "true or false",
		"expectations == 0":                         "unknown key",
	} {
		if err := validate(line); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", line, err, want)
		}
		if Check([]string{line}, sample())[0].Met {
			t.Errorf("%q was met", line)
		}
	}
}

// The JSON is the second opinion: every number in it can be expected by its path.
func TestEveryNumberInTheJSONHasAPath(t *testing.T) {
	data, _ := json.Marshal(sample())
	var doc map[string]any
	if err := json.Unmarshal(data, &doc); err != nil {
		t.Fatal(err)
	}
	var lines []string
	var walk func(prefix string, doc map[string]any)
	walk = func(prefix string, doc map[string]any) {
		for key, value := range doc {
			switch value := value.(type) {
			case map[string]any:
				walk(prefix+key+".", value)
			case float64:
				lines = append(lines, fmt.Sprintf("%s%s == %v", prefix, key, value))
			}
		}
	}
	walk("", doc)
	if len(lines) < 30 {
		t.Fatalf("found only %d numbers", len(lines))
	}
	for _, e := range Check(lines, sample()) {
		if !e.Met {
			t.Errorf("%s: found %v", e.Expect, e.Actual)
		}
	}
}

func TestEveryBreakdownHasItsOwnKeys(t *testing.T) {
	for _, path := range []string{
		"requests.by_cause.timeout", "requests.by_reason.stale_state", "overhead.by_cause.flooding.bytes", "overhead.by_cause.keepalive.bytes",
		"overhead.by_protocol.ospf.bytes", "overhead.by_scope.inter.messages", "overhead.by_owner.blocked.bytes", "overhead.by_domain.d.bytes",
	} {
		if err := Validate(path+" == 0", nil, []string{"d"}); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
	for _, path := range []string{"requests.by_cause.flooding", "overhead.by_cause.timeout.bytes", "overhead.by_domain.e.bytes"} {
		if Validate(path+" == 0", nil, []string{"d"}) == nil {
			t.Errorf("%s was taken", path)
		}
	}
}
