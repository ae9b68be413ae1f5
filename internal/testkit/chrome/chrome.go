// Package chrome drives headless Chromium as a person would: by the labels of
// links, buttons and fields. A script error, a breach of the
// Content-Security-Policy or a request to another host fails the test.
package chrome

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"

	"ambit/internal/testkit"
	"ambit/models"
)

// patience bounds a whole test, on however slow a machine.
const patience = 15 * time.Minute

// Tab is a browser tab with cookies of its own. Its methods end the test if they fail.
type Tab struct {
	T       testing.TB
	Base    string
	ctx     context.Context
	allowed atomic.Pointer[string]
}

// Address serves a site on loopback until its test ends, and returns where.
func Address(site *testkit.Site) string {
	server := httptest.NewServer(site.Handler())
	site.T.Cleanup(server.Close)
	return server.URL
}

// Serve opens a tab on a site.
func Serve(site *testkit.Site) *Tab { return Start(site.T, Address(site)) }

// Start opens a tab on a server that is running.
func Start(t testing.TB, base string) *Tab {
	t.Helper()
	ctx, stopClock := context.WithTimeout(shared.use(t), patience)
	ctx, closeTab := chromedp.NewContext(ctx, chromedp.WithNewBrowserContext())
	t.Cleanup(func() { closeTab(); stopClock() })
	tab := &Tab{T: t, Base: base, ctx: ctx}
	tab.watch()
	return tab
}

// Another opens a tab for another person.
func (tab *Tab) Another() *Tab {
	tab.T.Helper()
	return Start(tab.T, tab.Base)
}

// Allow lets the tab visit one more server of the test's own, such as an OpenID provider.
func (tab *Tab) Allow(base string) *Tab {
	tab.allowed.Store(&base)
	return tab
}

func (tab *Tab) mayAsk(address string) bool {
	other := tab.allowed.Load()
	return !strings.HasPrefix(address, "http") || strings.HasPrefix(address, tab.Base) || other != nil && strings.HasPrefix(address, *other)
}

func (tab *Tab) watch() {
	t := tab.T
	t.Helper()
	ctx, stop := context.WithCancel(tab.ctx)
	testkit.Must(t, chromedp.Listen(ctx, func(event any) {
		if sent, ok := event.(*network.EventRequestWillBeSent); ok && ctx.Err() == nil && !tab.mayAsk(sent.Request.URL) {
			t.Errorf("a page asked another host for %s", sent.Request.URL)
		}
	}))
	messages, drained := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(drained)
		for message, err := range messages {
			if err != nil {
				return
			}
			// Chromium reports every refusal that a page is shown for, which is no fault.
			refusal := strings.Contains(message.Text, "responded with a status of 4") && !strings.Contains(message.URL, "/static/")
			if (message.Type == "error" || message.Type == chromedp.ConsoleException) && !refusal {
				t.Errorf("console error at %s: %s", message.URL, message.Text)
			}
		}
	}()
	t.Cleanup(func() { stop(); <-drained })
}

// Do runs actions of chromedp itself.
func (tab *Tab) Do(actions ...chromedp.Action[chromedp.Void]) *Tab {
	tab.T.Helper()
	testkit.Must(tab.T, chromedp.Do(tab.ctx, actions...))
	return tab
}

// Eval returns the value of a script, in which each %s stands for an argument as JSON.
func Eval[T any](tab *Tab, script string, args ...string) T {
	tab.T.Helper()
	quoted := make([]any, len(args))
	for i, arg := range args {
		encoded, err := json.Marshal(arg)
		testkit.Must(tab.T, err)
		quoted[i] = encoded
	}
	if len(args) > 0 {
		script = fmt.Sprintf(script, quoted...)
	}
	value, err := chromedp.Run(tab.ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
	testkit.Must(tab.T, err)
	return value
}

// Open goes to an address of the site.
func (tab *Tab) Open(address string) *Tab {
	tab.T.Helper()
	return tab.Do(chromedp.Navigate(tab.Base + strings.TrimPrefix(address, tab.Base)))
}

// SignIn signs in with the form.
func (tab *Tab) SignIn(username, password string) *Tab {
	tab.T.Helper()
	return tab.Open("/login").Fill("Username", username).Fill("Password", password).Click("Sign in")
}

// Address is the path and query that the tab shows.
func (tab *Tab) Address() string {
	tab.T.Helper()
	return Eval[string](tab, `location.pathname + location.search`)
}

// Says returns the visible text of the page, with single spaces.
func (tab *Tab) Says() string {
	tab.T.Helper()
	return models.OneLine(Eval[string](tab, `document.body.innerText`))
}

// Shows waits until the page says each of the texts.
func (tab *Tab) Shows(texts ...string) *Tab {
	tab.T.Helper()
	deadline := time.Now().Add(30 * time.Second)
	for _, text := range texts {
		for {
			// A page that is reloading cannot be asked, so an error only means "not yet".
			says, err := chromedp.Run(tab.ctx, chromedp.Evaluate[string](`document.readyState === "complete" ? document.body.innerText : ""`))
			if err == nil && strings.Contains(models.OneLine(says), text) {
				break
			}
			if time.Now().After(deadline) {
				tab.T.Fatalf("%s does not show %q; it says: %s", tab.Address(), text, tab.Says())
			}
			time.Sleep(50 * time.Millisecond)
		}
	}
	return tab
}

// Lacks checks that none of the texts is anywhere in the page, markup included.
func (tab *Tab) Lacks(texts ...string) *Tab {
	tab.T.Helper()
	for _, text := range texts {
		if Eval[bool](tab, `document.documentElement.outerHTML.includes(%s)`, text) {
			tab.T.Fatalf("%s has %q, which it must not; it says: %s", tab.Address(), text, tab.Says())
		}
	}
	return tab
}

// Rows returns the level of each key in the listing that the tab shows.
func (tab *Tab) Rows() map[string]string {
	tab.T.Helper()
	return Eval[map[string]string](tab, `Object.fromEntries([...document.querySelectorAll("tr[data-item]")].map(row => [row.dataset.item, row.dataset.access]))`)
}

// Theme makes the browser prefer "light" or "dark".
func (tab *Tab) Theme(scheme string) *Tab {
	tab.T.Helper()
	testkit.Must(tab.T, testkit.Err(chromedp.Call(tab.ctx, emulation.SetEmulatedMedia,
		emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}})))
	return tab
}

// WithoutScripts keeps the pages' own scripts from running.
func (tab *Tab) WithoutScripts() *Tab {
	tab.T.Helper()
	testkit.Must(tab.T, testkit.Err(chromedp.Call(tab.ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})))
	return tab
}
