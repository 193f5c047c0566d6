package report_test

import (
	"bytes"
	"fmt"
	"html"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/roadmlab/roadmlab"
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/cli"
	"github.com/roadmlab/roadmlab/internal/dev/testenv/browser"
)

const script, formula = "<script>alert(1)</script>", "=1+1"

// hostile has markup and a formula wherever a user can put text.
var hostile = map[string]string{
	"net.json": `{"nodes": [{"id": "SCRIPT"}, {"id": "=1+1"}, {"id": "c"}],
		"links": [{"source": "SCRIPT", "target": "=1+1"}, {"source": "=1+1", "target": "c"}, {"source": "c", "target": "SCRIPT"}]}`,
	"s.yaml": `description: "SCRIPT"
domains: [{network: net.json}]
capacity: {channels: 2}
traffic: {erlangs: 3, holding: 1s}
connections: [{id: c1, from: "SCRIPT", to: "=1+1"}]
faults: [{at: 1s, cut: ["SCRIPT", "=1+1"], for: 1s}]
duration: 3s
expect: ["requests.offered == 0"]
`,
	"study.yaml": `version: 1
title: "SCRIPT"
citation: "=1+1"
scenario: s.yaml
experiments:
  - name: e
    title: "SCRIPT"
    runs: 2
    vary: [{key: description, values: ["SCRIPT", "=1+1"]}]
    metrics: [requests.blocking]
`,
}

// pages returns a report of each kind, by the command that made it.
func pages(t *testing.T) map[string]string {
	made := map[string]string{}
	t.Chdir(t.TempDir())
	for name, text := range hostile {
		must(0, os.WriteFile(name, []byte(strings.ReplaceAll(text, "SCRIPT", script)), 0o600))
	}
	for i, command := range []string{
		"run s.yaml --engine virtual", "run s.yaml --engine ideal",
		"run s.yaml --engine virtual --set traffic=null --set connections=null --set faults=null --set duration=null",
		"chaos s.yaml --runs 2 --shrink 1", "chaos s.yaml --exhaustive single --invariants-only",
		"sweep s.yaml --runs 2 --vary description=" + script + "," + formula + " --vary capacity.channels=1,2,3",
		"reproduce study.yaml",
	} {
		var out bytes.Buffer
		if cli.Main(t.Context(), append(strings.Fields(command), "--out", fmt.Sprint(i)), &out, &out) > 1 {
			t.Fatalf("%s: %s", command, &out)
		}
		made[command] = string(must(os.ReadFile(filepath.Join(fmt.Sprint(i), "report.html"))))
	}
	return made
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestNamesStayTextAndFiguresAreNumbers(t *testing.T) {
	for command, page := range pages(t) {
		if bad := regexp.MustCompile(`<script|NaN|Inf\b|ZgotmplZ|%!`).FindString(page); bad != "" {
			t.Errorf("%s: the page has %q", command, bad)
		}
		if text := html.UnescapeString(page); !strings.Contains(text, script) || !strings.Contains(text, formula) {
			t.Errorf("%s: the names are missing", command)
		}
	}
}

func TestACampaignWarnsAndLeavesOutWhatItDidNotMeasure(t *testing.T) {
	for flags, want := range map[string]map[string]bool{
		"--exhaustive single": {"Warning: ": false, "in the first round": true, "Blocking while a fibre is cut": true},
		"--runs 1 --set traffic=null --set connections=null --set expect=null --set control.rsvp.acks=false": {
			"Warning: control.rsvp.acks is off": true, "in the first round": false, "Blocking while a fibre is cut": false,
		},
	} {
		dir := t.TempDir()
		args := []string{"chaos", "tiny", "--invariants-only", "--set", "traffic={erlangs: 3, holding: 1s}", "--set", "duration=3s", "--out", dir}
		var out bytes.Buffer
		if cli.Main(t.Context(), append(args, strings.Fields(flags)...), &out, &out) > 1 {
			t.Fatalf("%s: %s", flags, &out)
		}
		page := string(must(os.ReadFile(filepath.Join(dir, "report.html"))))
		for text, shown := range want {
			if strings.Contains(page, text) != shown {
				t.Errorf("%s: the page should show %q: %v", flags, text, shown)
			}
		}
	}
}

func TestEachKindOpensInChromium(t *testing.T) {
	tab := browser.Start(t)
	for command, page := range pages(t) {
		path := filepath.Join(t.TempDir(), "report.html")
		must(0, os.WriteFile(path, []byte(page), 0o600))
		tab.Run(chromedp.Navigate("file://" + path))
		for _, check := range []string{
			`document.scripts.length == 0`, `document.querySelector(".verdict").offsetWidth > 0`,
			`document.querySelector("svg").getBoundingClientRect().height > 50`,
			`document.documentElement.scrollWidth <= innerWidth`, `document.body.innerText.includes("` + script + `")`,
		} {
			if !browser.Get(tab, chromedp.Evaluate[bool](check)) {
				t.Errorf("%s: not so: %s", command, check)
			}
		}
		if problems := tab.Problems(); problems != nil {
			t.Errorf("%s: %q", command, problems)
		}
	}
	tab.Run(chromedp.Navigate(`data:text/html,<script>console.error("seen"); throw 1</script>`))
	if problems := tab.Problems(); len(problems) != 2 {
		t.Errorf("a page with two errors gave %q", problems)
	}
}

func run(t *testing.T, changes ...string) (*roadmlab.Result, string) {
	var page strings.Builder
	r := must(roadmlab.Run(t.Context(), must(roadmlab.Load("tiny", changes...)), roadmlab.Options{Engine: "virtual", Report: &page}))
	return r, page.String()
}

func TestARunLeadsWithItsVerdictAndShowsItsOwnFigures(t *testing.T) {
	r, page := run(t, `expect=["requests.offered == 0"]`)
	header, _, _ := strings.Cut(page, "</header>")
	if !strings.Contains(header, `class="verdict failed"`) || !strings.Contains(header, "Not met: requests.offered == 0") {
		t.Errorf("the header is %s", header)
	}
	text := strings.Join(strings.Fields(regexp.MustCompile(`<[^>]*>`).ReplaceAllString(page, " ")), " ")
	want := []string{r.Digest}
	for cause, v := range r.Overhead.ByCause {
		want = append(want, cause+" "+textfmt.Grouped(v.Messages)+" "+textfmt.Grouped(v.Bytes))
	}
	for key, value := range r.Overhead.Timers {
		want = append(want, key+" "+value)
	}
	for _, phrase := range want {
		if !strings.Contains(text, phrase) {
			t.Errorf("the page lacks %q", phrase)
		}
	}
	if _, again := run(t, `expect=["requests.offered == 0"]`); again != page {
		t.Error("the same seed gave another page")
	}
}

func TestALadderTellsOfTheCutButNotOfRefreshes(t *testing.T) {
	rungs := func(changes ...string) (labels []string) {
		_, page := run(t, append(changes, "traffic=null", "expect=null", "control.rsvp.summary_refresh=false")...)
		_, ladder, _ := strings.Cut(page, `class="ladder"`)
		ladder, _, _ = strings.Cut(ladder, "</svg>")
		for _, match := range regexp.MustCompile(`>(\w+)[^<>]*</text></g>`).FindAllStringSubmatch(ladder, -1) {
			labels = append(labels, match[1])
		}
		return labels
	}
	short := rungs()
	rest := short
	for _, label := range []string{"requested", "Path", "Resv", "established", "cut", "Notify", "Path", "Resv", "restored"} {
		at := slices.Index(rest, label)
		if at < 0 {
			t.Fatalf("no %s where it belongs in %v", label, short)
		}
		rest = rest[at+1:]
	}
	if long := rungs("duration=200s"); !slices.Equal(long, short) {
		t.Errorf("refreshes turn %v into %v", short, long)
	}
}
