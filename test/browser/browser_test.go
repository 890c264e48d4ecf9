// Package browser tests the dashboard in headless Chromium.
package browser

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
)

// tab is a page in a browser of its own.
type tab struct {
	t   *testing.T
	ctx context.Context

	mu       sync.Mutex
	errors   []string
	requests []string
}

func newTab(t *testing.T) *tab {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Chromium(t)),
		chromedp.NoSandbox, // containers lack what the sandbox needs, and only our page is loaded
		chromedp.DisableGPU,
		chromedp.WindowSize(1280, 900),
		// The browser asks nothing of any other machine: no updates, no reports, and no name resolves.
		chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-domain-reliability", true),
		chromedp.Flag("no-pings", true),
		chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	)
	allocator, stop := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stop)
	ctx, closeTab := chromedp.NewContext(allocator)
	t.Cleanup(closeTab)

	b := &tab{t: t, ctx: ctx}
	messages, requests := chromedp.Console(ctx), chromedp.Events(ctx, network.RequestWillBeSent)
	go func() {
		for message, err := range messages {
			if err == nil && (message.IsException() || message.Type == "error") {
				b.note(&b.errors, message.String())
			}
		}
	}()
	go func() {
		for event, err := range requests {
			if err == nil {
				b.note(&b.requests, event.Request.URL)
			}
		}
	}()
	return b
}

func (b *tab) note(list *[]string, entry string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	*list = append(*list, entry)
}

func (b *tab) forgetErrors() {
	b.t.Helper()
	b.awaitConsole()
	b.mu.Lock()
	defer b.mu.Unlock()
	b.errors = nil
}

func run[T any](b *tab, what string, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, testrig.Patience)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	if err != nil {
		ctx, cancel := context.WithTimeout(b.ctx, 10*time.Second)
		defer cancel()
		shown, _ := chromedp.Run(ctx, chromedp.Evaluate[string]("document.body.innerText"))
		b.mu.Lock()
		defer b.mu.Unlock()
		b.t.Fatalf("%s: %v\nconsole: %q\nthe page shows:\n%s", what, err, b.errors, shown)
	}
	return value
}

func (b *tab) open(url string) {
	b.t.Helper()
	run(b, "opening "+url, chromedp.Navigate(url))
}

// await returns the value of a JavaScript expression once it is truthy.
func await[T any](b *tab, format string, args ...any) T {
	b.t.Helper()
	expression := fmt.Sprintf(format, args...)
	return run(b, "awaiting "+expression,
		chromedp.Poll[T](expression, chromedp.WithPollingInterval(50*time.Millisecond), chromedp.WithPollingTimeout(0)))
}

func evaluate[T any](b *tab, expression string) T {
	b.t.Helper()
	return run(b, "evaluating "+expression, chromedp.Evaluate[T](expression))
}

// awaitText waits until some element that selector matches shows text.
func (b *tab) awaitText(selector, text string) {
	b.t.Helper()
	await[bool](b, "[...document.querySelectorAll(%q)].some(e => e.checkVisibility() && e.textContent.includes(%q))", selector, text)
}

// press gives the focus to an element and types keys.
func (b *tab) press(selector, keys string) {
	b.t.Helper()
	await[bool](b, "(e => e && (e.focus(), document.activeElement === e))(document.querySelector(%q))", selector)
	run(b, "typing into "+selector, chromedp.KeyEvent(keys))
}

// checkQuiet fails the test if the console had an error, or the page asked
// anything of a server other than origin.
func (b *tab) checkQuiet(origin string) {
	b.t.Helper()
	b.awaitConsole()
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.errors) > 1 {
		b.t.Errorf("console errors: %q", b.errors)
	}
	foreign := func(url string) bool { return !strings.HasPrefix(url, origin) }
	if len(b.requests) == 0 || slices.ContainsFunc(b.requests, foreign) {
		b.t.Errorf("want requests to %s only, got %q", origin, b.requests)
	}
}

// awaitConsole returns once all errors so far have reached the test, followed by one of its own.
func (b *tab) awaitConsole() {
	b.t.Helper()
	// Messages arrive in order, so once this one is here, all are.
	const marker = "end of the console"
	evaluate[bool](b, fmt.Sprintf("console.error(%q), true", marker))
	testrig.Eventually(b.t, "the console's errors to reach the test", func() bool { return b.heard(marker) })
}

func (b *tab) heard(text string) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.ContainsFunc(b.errors, func(message string) bool { return strings.Contains(message, text) })
}
