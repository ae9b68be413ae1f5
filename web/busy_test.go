package web_test

import (
	"log/slog"
	"net/http"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"ambit/internal/store"
	"ambit/internal/testkit"
	"ambit/web"
)

// The bubble's clock jumps while all wait for the import, so the test takes no time.
// It cannot do that while they wait for a PostgreSQL server.
func TestAWriterWhoWaitsTooLongIsToldToTryAgain(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		site := testkit.OpenSite(t, testkit.SQLite(t))
		site.Handler = sync.OnceValue(func() http.Handler { return web.New(site.Store, web.Config{Logger: slog.New(slog.DiscardHandler)}) })
		site.Apply(itemsSetup)
		site.Load("bike", "id,title,owner\nR-1,Stops,user:eng\n")
		browser, script := site.SignIn("eng"), site.Script("eng")
		const item = "/api/v1/projects/bike/items/R-1"
		script.Get(item).Want(http.StatusOK)
		form := browser.Get(itemsAt + "/R-1/edit")

		var answers []*testkit.Page
		var waited time.Duration
		_, err := site.Import("mate", "bike", "id,title\nR-2,Imported\n", store.ImportOptions{Progress: func(int, int) {
			started := time.Now()
			answers = []*testkit.Page{form.Submit("form", "text", "An hour of work"), script.Call(http.MethodPatch, item, apiObject{"revision": 1, "text": "Scripted"})}
			waited = time.Since(started)
		}})
		testkit.Must(t, err)
		testkit.Equal(t, "the wait of both", waited, 2*20*time.Second)
		for _, answer := range answers {
			testkit.Equal(t, "Retry-After", answer.Want(http.StatusServiceUnavailable).Header.Get("Retry-After"), "10")
		}
		answers[0].Shows("busy", "Nothing was saved", "An hour of work")
		testkit.Equal(t, "the revision", apiRead(script.Get(item), http.StatusOK)["revision"], any(1.0))
		form.Submit("form", "text", "An hour of work").Follow().Shows("An hour of work")
	})
}
