package chrome

import (
	"context"
	"os"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"

	"ambit/internal/testkit"
	"ambit/internal/testkit/need"
)

// browser is one Chromium for all the tabs that are open at a time, since starting
// one costs more than most tests. It ends with its last tab.
type browser struct {
	mutex sync.Mutex
	users int
	ctx   context.Context
	stop  func() error
}

var shared browser

// needless are the features that cost about half of Chromium's time in a test: an
// address bar that is itself a page, and new renderers for each navigation.
const needless = "Translate,WebUIOmniboxPopup,WebUIOmniboxAimPopup,RenderDocument,BackForwardCache,SpareRendererForSitePerProcess,PaintHolding"

// use returns the browser's context, which lasts at least until the test ends.
func (b *browser) use(t testing.TB) context.Context {
	t.Helper()
	program := need.Program(t, "chromium", "chromium-browser", "google-chrome")
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.users == 0 {
		testkit.Must(t, b.start(program))
	}
	b.users++
	t.Cleanup(func() { testkit.Must(t, b.release()) })
	return b.ctx
}

func (b *browser) release() error {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.users--; b.users > 0 {
		return nil
	}
	return b.stop()
}

func (b *browser) start(program string) error {
	// Chromium leaves folders in the temporary directory when it is killed, so it gets one of its own.
	scratch, err := os.MkdirTemp("", "ambit-chromium-")
	if err != nil {
		return err
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(program), chromedp.Env("TMPDIR="+scratch),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true), chromedp.WindowSize(1400, 900),
		chromedp.DisableGPU, chromedp.Flag("disable-smooth-scrolling", true), chromedp.Flag("disable-features", needless))
	ctx, stopProgram := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	b.ctx, b.stop = ctx, func() error {
		closeTab()
		stopProgram()
		return os.RemoveAll(scratch)
	}
	if err := chromedp.Do(ctx); err != nil {
		_ = b.stop() // The first error is the one that tells.
		return err
	}
	return nil
}
