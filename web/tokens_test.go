package web_test

import (
	"net/http"
	"regexp"
	"testing"
	"time"

	"ambit/internal/testkit"
	"ambit/models"
	"ambit/web"
)

func tokenFromPage(site *testkit.Site, browser *testkit.Client, pairs ...string) *testkit.Script {
	page := browser.Get("/account/tokens").Submit(`form[action="/account/tokens"]`, append([]string{"name", "<i>Nightly"}, pairs...)...).Follow()
	return &testkit.Script{Client: site.Visitor(), Secret: page.Shows("<i>Nightly").Find("[name=secret]").AttrOr("value", "")}
}

func TestTokenIsShownOnceAndCanBeRevoked(t *testing.T) {
	site := apiSite(t)
	browser := site.SignIn("ann")
	script := tokenFromPage(site, browser)
	script.Get(apiProject).Want(http.StatusOK)
	page := browser.Get("/account/tokens").Lacks(script.Secret, "Never")
	revoke := page.Find("tbody form").AttrOr("action", "")
	site.SignIn("bob").Post(revoke).Want(http.StatusNotFound)
	script.Get(apiProject).Want(http.StatusOK)
	browser.Post(revoke).Follow().Lacks("&gt;Nightly")
	script.Get(apiProject).Want(http.StatusUnauthorized)
	browser.Post("/account/tokens", "name", "Forever", "days", "366").Want(http.StatusUnprocessableEntity).Shows("1 to 365")
	browser.Post("/account/tokens", "name", "").Want(http.StatusUnprocessableEntity)
}

func TestReadOnlyTokenChangesNothing(t *testing.T) {
	site := apiSite(t)
	browser := site.SignIn("ann")
	script := tokenFromPage(site, browser)
	for _, route := range web.Routes() {
		if route.Guard == web.Bearer && route.Method != http.MethodGet {
			refusal := apiRead(script.Call(route.Method, regexp.MustCompile(`:\w+`).ReplaceAllString(route.Path, "p"), nil), http.StatusForbidden)
			testkit.Equal(t, route.Path, refusal["detail"], any("This token is read-only."))
		}
	}
	tokenFromPage(site, browser, "read_only", "").Call("POST", apiProject+"/items", apiObject{"title": "New"}).Want(http.StatusCreated)
}

func TestTokenEnds(t *testing.T) {
	for name, end := range map[string]func(*testkit.Site, *testkit.Client){
		"with time": func(site *testkit.Site, _ *testkit.Client) {
			site.Store.Clock = func() time.Time { return time.Now().AddDate(0, 0, 8) }
		},
		"for good when the profile is disabled": func(site *testkit.Site, _ *testkit.Client) {
			site.Apply("users: [{username: ann, disabled: true}]")
			site.Apply("users: [{username: ann, disabled: false}]")
		},
		"with a reset": func(site *testkit.Site, _ *testkit.Client) {
			site.Apply("users: [{username: ann, password: another-password}]")
		},
		"with a new password": func(_ *testkit.Site, browser *testkit.Client) {
			browser.Post("/account/password", "current", testkit.Password, "password", "another-password").Want(http.StatusSeeOther)
		},
	} {
		t.Run(name, func(t *testing.T) {
			site := apiSite(t)
			browser, other := site.SignIn("ann"), site.Script("bob")
			script := tokenFromPage(site, browser, "days", "7")
			script.Get(apiProject).Want(http.StatusOK)
			end(site, browser)
			script.Get(apiProject).Want(http.StatusUnauthorized)
			other.Get(apiProject).Want(http.StatusOK)
		})
	}
}

func TestTokensAreNotForSwitching(t *testing.T) {
	site := apiSite(t)
	browser, script := site.SignIn("twin"), site.Script("ann")
	browser.Post("/switch", "username", "ann").Want(http.StatusSeeOther)
	browser.Get("/account/tokens").Shows("while switched").Lacks("Script<")
	browser.Post("/account/tokens", "name", "Borrowed").Want(http.StatusForbidden)
	testkit.Equal(t, "where a token's switch leads", script.Call("POST", "/switch", apiObject{"username": "twin"}).Header.Get("Location"), "/login")
}

func TestTokenLogsAWidenedListingOnceADay(t *testing.T) {
	site := apiSite(t)
	site.Apply("projects: [{key: p, members: [{user: cat, privileges: [PROJECT]}, {user: bob, privileges: [BASELINE_RW]}]}]")
	bob, noon := site.Script("bob"), time.Now().UTC().Truncate(24*time.Hour).Add(12*time.Hour)
	for _, hours := range []time.Duration{0, 1, 24, 25} {
		site.Store.Clock = func() time.Time { return noon.Add(hours * time.Hour) }
		bob.Get(apiProject + "/baselines").Want(http.StatusOK)
	}
	uses := 0
	for _, entry := range site.Log() {
		if entry.Kind == models.LogBaselineRW && entry.ActorName == "bob" {
			uses++
		}
	}
	testkit.Equal(t, "logged listings", uses, 2)
}
