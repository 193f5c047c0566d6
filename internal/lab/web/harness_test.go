package web_test

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/dev/testenv/browser"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/lab"
)

var anyPort = lab.Access{Listen: "127.0.0.1:0"}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// running is a lab, with a client that sees it apart from the page.
type running struct {
	t      *testing.T
	url    string
	client *lab.Client
	stop   func()
}

// start runs a testbed without its traffic, faults and connections, unless the changes bring them back.
func start(t *testing.T, access lab.Access, name string, changes ...string) running {
	t.Helper()
	sc, err := catalog.Scenario(name, append([]string{"faults=null", "traffic=null", "expect=null", "connections=null"}, changes...))
	must(t, err)
	l, err := lab.Listen(sc, access)
	must(t, err)
	client, err := lab.NewClient(l.URL(), access.Token)
	must(t, err)
	ctx, cancel := context.WithCancel(context.Background())
	ready, ended := make(chan struct{}), make(chan error, 1)
	go func() {
		_, err := l.Run(ctx, runner.Options{Engine: runner.Live, Speed: 1}, func() { close(ready) })
		l.Close()
		ended <- err
	}()
	select {
	case <-ready:
	case err := <-ended:
		t.Error(err)
		cancel()
		t.FailNow()
	}
	r := running{t, l.URL(), client, sync.OnceFunc(func() {
		cancel()
		must(t, <-ended)
	})}
	t.Cleanup(r.stop)
	return r
}

func ask[T any](r running, path string) (answer T) {
	r.t.Helper()
	must(r.t, r.client.Call(r.t.Context(), "/v1/"+path, nil, &answer))
	return answer
}

// page is the map in a browser.
type page struct {
	*browser.Tab
	t *testing.T
}

// open is called after start, so that the browser ends before the lab does.
func open(t *testing.T, url string) page {
	t.Helper()
	p := page{browser.Start(t), t}
	p.Run(chromedp.Navigate(url))
	return p
}

// eval calls a JavaScript function.
func eval[T any](p page, function string, args ...any) T {
	p.t.Helper()
	list, err := json.Marshal(append([]any{}, args...))
	must(p.t, err)
	return browser.Get(p.Tab, chromedp.Evaluate[T](fmt.Sprintf("(%s)(...%s)", function, list)))
}

func (p page) texts(selector string) []string {
	p.t.Helper()
	return eval[[]string](p, `s => [...document.querySelectorAll(s)].map(e => e.textContent)`, selector)
}

func (p page) attributes(selector, name string) []string {
	p.t.Helper()
	return eval[[]string](p, `(s, name) => [...document.querySelectorAll(s)].map(e => e.getAttribute(name))`, selector, name)
}

// sees waits until something that matches a selector has some words in it.
func (p page) sees(selector, words string) {
	p.t.Helper()
	testenv.Until(p.t, fmt.Sprintf("%s shows %q", selector, words), func() bool {
		texts := p.texts(selector)
		return len(texts) > 0 && strings.Contains(strings.Join(texts, "\n"), words)
	})
}

// click uses the mouse, at a point where the element is on top.
func (p page) click(selector string) {
	p.t.Helper()
	var at []float64
	testenv.Until(p.t, selector+" can be clicked", func() bool {
		at = eval[[]float64](p, `s => {
			const e = document.querySelector(s), b = e?.getBoundingClientRect(), shares = [0.5, 0.4, 0.6, 0.3, 0.7];
			const points = b ? shares.flatMap(u => shares.map(v => [b.x + u * b.width, b.y + v * b.height].map(Math.round))) : [];
			return points.find(p => e.contains(document.elementFromPoint(...p))) ?? [];
		}`, selector)
		return len(at) == 2
	})
	p.Run(chromedp.MouseClickXY(at[0], at[1]))
}

func node(name string) string { return fmt.Sprintf(".node[aria-label^=%q]", name+",") }

func link(index int) string { return fmt.Sprintf(`.link[data-link="%d"]`, index) }

func (p page) press(keys string) {
	p.t.Helper()
	p.Run(chromedp.KeyEvent(keys))
}

func (p page) focused() string {
	p.t.Helper()
	return eval[string](p, `() => document.activeElement.getAttribute("aria-label") ?? document.activeElement.textContent`)
}
