package journeys

import (
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"ambit/internal/demo"
	"ambit/internal/store"
	"ambit/internal/testkit"
	"ambit/internal/testkit/chrome"
	"ambit/web"
)

// walkers are the demo's profiles whose links are followed, the least powerful first.
var walkers = []string{"supplier", "b.qa", "m.eng", "m.lead", "p.admin", "MANAGER"}

// unlinked are the pages that the demo has no link to, with the reason.
var unlinked = map[string]string{
	"/p/:project/import/:upload": "an upload leads there",
	"/account/openid":            "the demo has no single sign-on",
}

// visit is a page as one profile found it.
type visit struct{ user, address string }

// routeFinder returns a function that gives the route of an address within a signed-in session.
func routeFinder() (routes []string, find func(address string) string) {
	patterns := map[string]*regexp.Regexp{}
	for _, route := range web.Routes() {
		if route.Method == http.MethodGet && (route.Guard == web.SignedIn || route.Guard == web.Restricted) {
			routes = append(routes, route.Path)
			patterns[route.Path] = regexp.MustCompile("^" + regexp.MustCompile(`:\w+`).ReplaceAllString(regexp.QuoteMeta(route.Path), `[^/?]+`) + `(\?|#|$)`)
		}
	}
	return routes, func(address string) string {
		if at := slices.IndexFunc(routes, func(route string) bool { return patterns[route].MatchString(address) }); at >= 0 {
			return routes[at]
		}
		return "unknown"
	}
}

// crawl follows some links of each kind as each walker, and returns one page for
// each route. A link that leads to a refusal fails the test.
func crawl(t *testing.T) (*testkit.Site, map[string]visit) {
	site := testkit.NewSite(t, "")
	testkit.Must(t, testkit.Err(demo.Build(t.Context(), site.Store, 0, testkit.Password)))
	site.Apply("roles: [{name: Sample Role}]")
	routes, routeOf := routeFinder()
	found := map[string]visit{}
	for _, user := range walkers {
		client := site.SignIn(user)
		seen, visits := map[string]bool{}, map[string]int{}
		for queue := []string{"/p/bike", "/p/bike/items/BRK-2", "/", "/users/" + user}; len(queue) > 0; queue = queue[1:] {
			address, route := queue[0], routeOf(queue[0])
			if seen[address] || visits[route] >= 3 && !strings.HasPrefix(address, "/admin/roles") {
				continue
			}
			seen[address] = true
			visits[route]++
			page := client.Get(address)
			if page.Status == http.StatusSeeOther {
				page = page.Follow()
			}
			if _, known := found[route]; !known {
				found[route] = visit{user, address}
			}
			for _, link := range page.Want(http.StatusOK).Find(`a[href^="/"]`).EachIter() {
				queue = append(queue, link.AttrOr("href", ""))
			}
			if !strings.HasPrefix(page.Header.Get("Content-Type"), "text/html") {
				found[route] = visit{}
			}
		}
	}
	for _, route := range routes {
		if _, reached := found[route]; !reached && unlinked[route] == "" {
			t.Errorf("no link on the demo leads to %s", route)
		}
	}
	maps.DeleteFunc(found, func(_ string, v visit) bool { return v.address == "" })
	return site, found
}

func TestEveryPageIsLinkedAndAccessible(t *testing.T) {
	site, pages := crawl(t)
	t.Run("axe-core", func(t *testing.T) {
		axe := chrome.LoadAxe(t)
		first := chrome.Start(t, chrome.Address(site))
		audit := func(tab *chrome.Tab) {
			for _, fault := range tab.Faults(axe) {
				t.Errorf("%s: %s", tab.Address(), fault)
			}
		}
		audit(first.Open("/login").Fill("Username", "nobody").Fill("Password", "wrong").Click("Sign in"))
		tabs := map[string]*chrome.Tab{}
		for _, user := range walkers {
			tabs[user] = first.Another().SignIn(user, testkit.Password)
		}
		for _, route := range slices.Sorted(maps.Keys(pages)) {
			audit(tabs[pages[route].user].Open(pages[route].address))
		}

		// These are reached by doing something.
		eng := tabs["m.eng"]
		audit(eng.Open("/p/bike/items/NOTHING"))
		audit(eng.Open("/p/bike/items?owner=me").Press("RO").Shows("Why is"))
		audit(eng.Open("/p/bike/items?owner=me").Press("Select BRK-2").Click("Move to a folder"))
		audit(eng.Open("/p/bike/import").Attach("File", sampleFile(t, "needs.csv", "id,title\nNEW-1,New\nHAZ-7,Taken\n")).Click("Upload and preview").Shows("1 new"))
		audit(tabs["p.admin"].Open("/p/bike/setup").Click("Edit Pads").Choose("Parent team", "Suppliers").Click("Save").Shows("Move Pads under Suppliers?"))
		eng.Open("/p/bike/items/BRK-2/edit").Fill("Title", "Mine")
		testkit.Must(t, testkit.Err(site.As("m.eng", "bike").Edit(t.Context(), "BRK-2", store.ItemEdit{Revision: 3, Title: new("Theirs")})))
		audit(eng.Click("Save").Shows("while you were editing"))

		chrome.Eval[bool](first, `document.querySelector("main").append(document.createElement("input")) ?? true`)
		if len(first.Faults(axe)) == 0 {
			t.Error("a field without a label passed, so the audit cannot fail")
		}
	})
}
