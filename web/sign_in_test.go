package web_test

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"ambit/internal/store"
	"ambit/internal/testkit"
	"ambit/models"
	"ambit/web"
)

func signInSite(t *testing.T) *testkit.Site {
	t.Parallel()
	return testkit.NewSite(t, apiSetup)
}

// signedInAs returns the acting profile, or "" for a client that is signed out.
func signedInAs(client *testkit.Client) string {
	return client.Get("/account").Find("body").AttrOr("data-user", "")
}

// signInCopy returns another browser with the cookies that a client has now.
func signInCopy(site *testkit.Site, client *testkit.Client) *testkit.Client {
	other := site.Visitor()
	other.Jar.SetCookies(testkit.Origin, client.Jar.Cookies(testkit.Origin))
	return other
}

func signInAttempt(client *testkit.Client, username, password string) *testkit.Page {
	return client.Post("/login", "username", username, "password", password)
}

// signInClock stops a site's clock, and returns what moves it on.
func signInClock(site *testkit.Site) (pass func(time.Duration)) {
	now := time.Now()
	site.Store.Clock = func() time.Time { return now }
	return func(d time.Duration) { now = now.Add(d) }
}

func TestSignInRenewsItsCookieAtEachStep(t *testing.T) {
	site := signInSite(t)
	client := site.SignIn("ann")
	for _, step := range []struct{ address, username, then string }{{"/login", "ANN", "ann"}, {"/switch", "twin", "twin"}, {"/switch", "ann", "ann"}, {"/logout", "", ""}} {
		earlier := signInCopy(site, client)
		testkit.Equal(t, "a copy before "+step.address, signedInAs(earlier), signedInAs(client))
		client.Post(step.address, "username", step.username, "password", testkit.Password).Want(http.StatusSeeOther)
		testkit.Equal(t, "the browser and the copy after "+step.address, []string{signedInAs(client), signedInAs(earlier)}, []string{step.then, ""})
	}
}

func TestSignInExpires(t *testing.T) {
	site := signInSite(t)
	pass := signInClock(site)
	idle, busy := site.SignIn("ann"), site.SignIn("bob")
	const step = store.IdleLimit - time.Minute
	for age := step; age < store.AbsoluteLimit; age += step {
		pass(step)
		testkit.Equal(t, fmt.Sprint("a busy sign-in after ", age), signedInAs(busy), "bob")
		if age == 2*step {
			testkit.Equal(t, "an idle sign-in", signedInAs(idle), "")
		}
	}
	pass(time.Hour)
	testkit.Equal(t, "a busy sign-in after a day", signedInAs(busy), "")
}

func TestSignInThrottlesFailuresOnly(t *testing.T) {
	site := signInSite(t)
	pass, client := signInClock(site), site.Visitor()
	site.SetPassword("ann", "bob")
	for range 11 {
		signInAttempt(client, "bob", testkit.Password).Want(http.StatusSeeOther)
	}
	client = site.Visitor()
	for range 10 {
		signInAttempt(client, "ann", "a wrong password").Want(http.StatusUnprocessableEntity).Lacks("a wrong password")
	}
	refused := signInAttempt(client, "Ann", testkit.Password).Want(http.StatusTooManyRequests)
	testkit.Equal(t, "Retry-After", refused.Header.Get("Retry-After"), "900")
	// Neither a made-up header nor another server gets round it.
	values := url.Values{"_csrf": {client.Token()}, "username": {"ann"}, "password": {testkit.Password}}
	client.Handler = testkit.OpenSite(t, site.Location).Handler()
	client.Do("POST", "/login", strings.NewReader(values.Encode()), "Content-Type", "application/x-www-form-urlencoded", "X-Forwarded-For", "198.51.100.7").Want(http.StatusTooManyRequests)
	testkit.Must(t, testkit.Err(site.Store.SignIn(t.Context(), store.Attempt{Username: "ann", Password: testkit.Password, Address: "198.51.100.7"})))
	signInAttempt(site.Visitor(), "bob", testkit.Password).Want(http.StatusSeeOther)
	pass(store.ThrottleWindow)
	signInAttempt(site.Visitor(), "ann", testkit.Password).Want(http.StatusSeeOther)
}

func TestSignInRefusesAlike(t *testing.T) {
	site := signInSite(t)
	site.SetPassword("ann", "bob")
	site.Apply("users: [{username: bob, disabled: true}]")
	wrong := signInAttempt(site.Visitor(), "ann", "a wrong password").Says()
	for _, username := range []string{"bob", "cat", "nobody", "a\x00\xff"} {
		testkit.Equal(t, username, signInAttempt(site.Visitor(), username, testkit.Password).Want(http.StatusUnprocessableEntity).Says(), wrong)
	}
}

func TestWelcomeLinkWorksOnce(t *testing.T) {
	site := signInSite(t)
	pass, client := signInClock(site), site.Visitor()
	link := func() string {
		token, err := site.Store.NewWelcomeToken(t.Context())
		testkit.Must(t, err)
		return token
	}
	old := link()
	pass(25 * time.Hour)
	first, second := link(), link()
	for _, token := range []string{old, "", "wrong"} {
		client.Post("/welcome", "token", token, "password", testkit.Password).Want(http.StatusNotFound)
	}
	page := client.Get("/welcome?token=" + first)
	page.Submit("form", "password", "short", "repeat", "short").Want(http.StatusUnprocessableEntity)
	page.Submit("form", "password", testkit.Password, "repeat", testkit.Password).Want(http.StatusSeeOther)
	testkit.Equal(t, "signed in", signedInAs(client), models.ManagerName)
	for _, token := range []string{first, second} {
		site.Visitor().Post("/welcome", "token", token, "password", "another-password").Want(http.StatusNotFound)
	}
	testkit.Equal(t, "a link once the password is set", link(), "")
}

func TestPasswordSetBySomeoneElseMustBeChanged(t *testing.T) {
	site := signInSite(t)
	earlier := site.SignIn("ann")
	site.SetPassword(models.ManagerName)
	manager, err := site.Store.SignIn(t.Context(), store.Attempt{Username: models.ManagerName, Password: testkit.Password})
	testkit.Must(t, err)
	testkit.Must(t, testkit.Err(manager.Viewer.ChangeSetup(t.Context(), store.Change{Passwords: map[string]string{"ann": "from-the-manager"}})))
	testkit.Equal(t, "the earlier sign-in", signedInAs(earlier), "")

	client := site.Visitor()
	signInAttempt(client, "ann", "from-the-manager").Want(http.StatusSeeOther)
	for _, page := range []*testkit.Page{client.Get("/"), client.Get("/account"), client.Post("/switch", "username", "twin"), client.Post("/account/tokens", "name", "Early")} {
		testkit.Equal(t, "where it leads", page.Header.Get("Location"), "/account/password")
	}
	client.Post("/account/password", "current", "from-the-manager", "password", "from-the-manager").Want(http.StatusUnprocessableEntity)
	client.Post("/account/password", "current", "not-the-password", "password", "chosen-by-ann").Want(http.StatusUnprocessableEntity)
	client.Post("/account/password", "current", "from-the-manager", "password", "chosen-by-ann").Want(http.StatusSeeOther)
	client.Get("/account/tokens").Want(http.StatusOK).Lacks("Early")
}

func TestFormsBelongToOneProfileAndSite(t *testing.T) {
	site := signInSite(t)
	client := site.SignIn("twin")
	form := client.Get("/account")
	client.Post("/switch", "username", "ann").Want(http.StatusSeeOther)
	form.Submit("form", "name", "Typed <with> care").Want(http.StatusForbidden).Shows("opened this form as twin", "Typed <with> care")
	client.Post("/switch", "username", "twin").Want(http.StatusSeeOther)
	for _, token := range []string{"", site.SignIn("twin").Token(), site.Visitor().Token()} {
		client.Send("/account", url.Values{"_csrf": {token}, "name": {"Forged"}}).Want(http.StatusForbidden)
	}
	client.Do("POST", "/account", strings.NewReader("name=Forged&_csrf="+client.Token()),
		"Content-Type", "application/x-www-form-urlencoded", "Sec-Fetch-Site", "cross-site").Want(http.StatusForbidden)
	testkit.Equal(t, "names", site.Viewer("twin").User().Name+site.Viewer("ann").User().Name, "")
	form.Submit("form", "name", "Twin").Want(http.StatusSeeOther)
	testkit.Equal(t, "a switch to a stranger", client.Post("/switch", "username", "bob").Want(http.StatusForbidden).Says(), client.Post("/switch", "username", "nobody").Says())
}

func TestSwitchedSignInEndsForGood(t *testing.T) {
	site := signInSite(t)
	for _, change := range []string{"ann, disabled: true", "twin, disabled: true", "ann, switch_identity: other", "twin, switch_identity: other"} {
		client := site.SignIn("ann")
		client.Post("/switch", "username", "twin").Want(http.StatusSeeOther)
		site.Apply("users: [{username: " + change + "}]")
		testkit.Equal(t, "after "+change, signedInAs(client), "")
		site.Apply("users: [{username: ann, disabled: false, switch_identity: pair}, {username: twin, disabled: false, switch_identity: pair}]")
		testkit.Equal(t, "after undoing "+change, signedInAs(client), "")
	}
}

func TestSignInReturnsOnlyToThisSite(t *testing.T) {
	site := signInSite(t)
	site.SetPassword("ann")
	client := site.Visitor()
	back := client.Get("/account/tokens?x=1").Follow().Submit("form", "username", "ann", "password", testkit.Password)
	testkit.Equal(t, "the page asked for", back.Header.Get("Location"), "/account/tokens?x=1")
	for _, address := range []string{"//other.test/x", "https://other.test", `/\other.test`, "/\t/other.test", "///other.test", "javascript:alert(1)"} {
		client := site.Visitor()
		client.Jar.SetCookies(testkit.Origin, []*http.Cookie{{Name: "ambit_return", Value: base64.RawURLEncoding.EncodeToString([]byte(address))}})
		testkit.Equal(t, address, signInAttempt(client, "ann", testkit.Password).Header.Get("Location"), "/")
	}
}

func TestEveryRouteHasSecurityHeadersAndItsGuard(t *testing.T) {
	site := signInSite(t)
	for _, route := range append(web.Routes(), web.Route{Method: "GET", Path: "/nowhere"}) {
		page := site.Visitor().Do(route.Method, route.Path, nil)
		policy := page.Header.Get("Content-Security-Policy")
		if !strings.HasPrefix(policy, "default-src 'none'") || !strings.Contains(policy, "frame-ancestors 'none'") || strings.Contains(policy, "unsafe") {
			t.Errorf("%s has the policy %q", route.Path, policy)
		}
		testkit.Equal(t, route.Path, []string{page.Header.Get("X-Content-Type-Options"), page.Header.Get("Cache-Control")}, []string{"nosniff", "no-store"})
		if route.Guard == web.SignedIn || route.Guard == web.Restricted {
			testkit.Equal(t, route.Path+" signed out", page.Want(http.StatusSeeOther).Header.Get("Location"), "/login")
		}
	}
}
