// Package browser drives headless Chromium for tests of pages.
package browser

import (
	"context"
	"net/url"
	"os"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
)

// timeout is far longer than a busy machine needs.
const timeout = 4 * time.Minute

// Tab is one tab of a browser that lasts as long as the test.
type Tab struct {
	t   testing.TB
	ctx context.Context

	mu       sync.Mutex
	problems []string
}

// Start opens a blank tab. When the test ends, it fails for each problem that Problems has not taken.
func Start(t testing.TB) *Tab {
	t.Helper()
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]),
		chromedp.ExecPath(testenv.Tool(t, "chromium")), chromedp.WindowSize(1280, 900), chromedp.WSURLReadTimeout(timeout),
		chromedp.DisableGPU, chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		// Only loopback resolves, so neither a page nor the browser can reach outside.
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0)) // As root, Chromium will not start with its sandbox.
	tab := &Tab{t: t}
	ctx, giveUp := context.WithTimeout(context.Background(), timeout)
	ctx, quit := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx, chromedp.WithListener(tab.onEvent))
	tab.ctx = ctx
	t.Cleanup(func() {
		closeTab()
		quit()
		giveUp()
		for _, problem := range tab.Problems() {
			t.Error("in the browser: " + problem)
		}
	})
	tab.Run(chromedp.Navigate("about:blank"))
	return tab
}

// Run carries out actions, and ends the test if one fails.
func (b *Tab) Run(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, actions...); err != nil {
		b.t.Fatal(err)
	}
}

// Get returns an action's value, and ends the test if it fails.
func Get[T any](b *Tab, action chromedp.Action[T]) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, action)
	if err != nil {
		b.t.Fatal(err)
	}
	return value
}

// Screenshot saves the whole page as a PNG file.
func (b *Tab) Screenshot(path string) {
	b.t.Helper()
	if err := os.WriteFile(path, Get(b, chromedp.FullScreenshot(100)), 0o600); err != nil {
		b.t.Fatal(err)
	}
}

// Problems returns and clears the console errors, exceptions, alerts and outside requests so far.
func (b *Tab) Problems() []string {
	b.mu.Lock()
	defer b.mu.Unlock()
	problems := b.problems
	b.problems = nil
	return problems
}

func (b *Tab) note(problem string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.problems = append(b.problems, problem)
}

func (b *Tab) onEvent(event any) {
	switch e := event.(type) {
	case *runtime.EventExceptionThrown:
		text := e.ExceptionDetails.Text
		if thrown := e.ExceptionDetails.Exception; thrown != nil {
			text += " " + thrown.Description
		}
		b.note(text)
	case *runtime.EventConsoleAPICalled:
		if e.Type == runtime.ConsoleAPICalledTypeError || e.Type == runtime.ConsoleAPICalledTypeAssert {
			text := "console error:"
			for _, arg := range e.Args {
				text += " " + string(arg.Value) + arg.Description
			}
			b.note(text)
		}
	case *log.EventEntryAdded:
		if e.Entry.Level == log.EntryLevelError {
			b.note(e.Entry.Text + " " + e.Entry.URL)
		}
	case *page.EventJavascriptDialogOpening:
		b.note("a dialog opened: " + e.Message)
		// The test has failed already, but the page cannot go on until the dialog is dismissed.
		go func() { _, _ = chromedp.Call(b.ctx, page.HandleJavaScriptDialog, page.HandleJavaScriptDialogParams{}) }()
	case *network.EventRequestWillBeSent:
		if u, err := url.Parse(e.Request.URL); err == nil && !slices.Contains([]string{"", "127.0.0.1", "localhost"}, u.Hostname()) {
			b.note("an outside request: " + e.Request.URL)
		}
	}
}
