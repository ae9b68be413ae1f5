package web_test

import (
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	"ambit/internal/store"
	"ambit/internal/testkit"
	"ambit/models"
	"ambit/web"
)

// Scripts rely on the names in this file, so its tests send fields and read markup
// by those names alone, and never through a page's own forms.

func TestAListHasFiftyRowsAndAtMostFiveHundred(t *testing.T) {
	rows := "id,title,owner\n"
	for n := range 501 {
		rows += fmt.Sprintf("R-%d,Row,user:eng\n", n)
	}
	eng := itemsSite(t, rows).SignIn("eng")
	for query, want := range map[string]int{"": 50, "?limit=7": 7, "?limit=500": 500, "?limit=501": 500} {
		page := eng.Get(itemsAt + query)
		testkit.Equal(t, "rows, totals and next links of "+query,
			[]int{len(page.Keys()), page.Find(`[data-total]`).Length(), page.Find(`[data-total="501"]`).Length(), min(page.Find("a[rel=next]").Length(), 1)}, []int{want, 1, 1, 1})
	}
}

func TestAListSortsEachWay(t *testing.T) {
	site := itemsSite(t, "id,title,owner\nA,Second,user:eng\nB,Third,user:eng\nC,First,user:eng\n")
	for minutes, key := range []string{"B", "A", "C"} {
		site.Store.Clock = func() time.Time { return time.Now().Add(time.Duration(minutes) * time.Minute) }
		testkit.Must(t, testkit.Err(site.As("eng", "bike").Edit(t.Context(), key, store.ItemEdit{Revision: 1, Text: new("Edited")})))
	}
	eng := site.SignIn("eng")
	for sort, want := range map[string]string{"key": "ABC", "-key": "CBA", "title": "CAB", "-title": "BAC", "updated": "BAC", "-updated": "CAB"} {
		testkit.Equal(t, "sort="+sort, strings.Join(eng.Get(itemsAt+"?sort="+sort).Keys(), ""), want)
	}
}

func TestAnItemsPageNamesItsOwnerAsTablesDo(t *testing.T) {
	eng := itemsSite(t, "id,title,owner,state\nU,x,user:mate,draft\nT,x,team:Brakes,draft\nP,x,project,retired\n").SignIn("eng")
	for key, want := range map[string]string{"U": "RO user:mate draft", "T": "RO team:Brakes draft", "P": "RO project retired"} {
		facts := eng.Get(itemsAt + "/" + key).Find("[data-access], [data-owner], [data-state]")
		testkit.Equal(t, "elements with the facts of "+key, facts.Length(), 1)
		testkit.Equal(t, key, facts.AttrOr("data-access", "")+" "+facts.AttrOr("data-owner", "")+" "+facts.AttrOr("data-state", ""), want)
	}
	testkit.Equal(t, "the default list", eng.Get(itemsAt).Keys(), []string{"T", "U"})
}

func TestEverySignedInPageNamesItsUser(t *testing.T) {
	t.Parallel()
	site := newTwinSite(t, false, false)
	eng, statuses := site.SignIn("eng"), map[int]int{}
	for _, route := range append(web.Routes(), web.Route{Method: http.MethodGet, Path: "/nowhere"}) {
		if route.Method != http.MethodGet {
			continue
		}
		page := eng.Get(guardsAddress(site, route))
		if strings.HasPrefix(page.Header.Get("Content-Type"), "text/html") && page.Status != http.StatusSeeOther {
			statuses[page.Status]++
			testkit.Equal(t, "data-user of "+route.Path, page.Find("body").AttrOr("data-user", ""), "eng")
		}
	}
	if statuses[http.StatusOK] < 20 || statuses[http.StatusForbidden] == 0 || statuses[http.StatusNotFound] == 0 {
		t.Errorf("too few kinds of page were seen: %v", statuses)
	}
}

func TestAReviewRunsOnItsFixedFields(t *testing.T) {
	t.Parallel()
	c := newReviewCast(t, "B-1,One,team:Brakes,draft\nB-2,Two,team:Brakes,draft\n")
	for _, assign := range []string{"team:Pads", "user:eng"} {
		review := c.as("brakes.lead").Post(ladderPath+"/reviews", "item", "B-1", "item", "B-2", "reviewer", "brakes.qa", "reviewer", "sys.qa").
			Want(http.StatusSeeOther).Header.Get("Location")
		vote := func(reviewer, item, verdict string) {
			c.as(reviewer).Post(review+"/votes", "item", item, "verdict", verdict, "comment", "Because").Want(http.StatusSeeOther)
		}
		vote("brakes.qa", "B-1", "approve")
		vote("sys.qa", "B-1", "approve")
		vote("brakes.qa", "B-2", "approve")
		vote("sys.qa", "B-2", "reject")
		c.as("brakes.lead").Post(review+"/register", "assign", "team:Drive").Want(http.StatusForbidden)
		c.as("brakes.lead").Post(review+"/register", "assign", assign).Want(http.StatusSeeOther)
		testkit.Equal(t, "owners", c.Owners(), []string{"B-1 " + assign + " draft", "B-2 team:Brakes draft"})
	}
}

func TestAWidenedListingIsLoggedOncePerProjectAndSignIn(t *testing.T) {
	t.Parallel()
	site := testkit.NewSite(t, `
users: [{username: fixer}]
projects: [{key: a, members: [{user: fixer, privileges: [BASELINE_RW]}]}, {key: b, members: [{user: fixer, privileges: [BASELINE_RW]}]}]`)
	site.Load("a", "id,title,owner\nV,Released,project\n")
	site.Load("b", "id,title,owner\nV,Released,project\n")
	for signIns := 1; signIns <= 2; signIns++ {
		fixer := site.SignIn("fixer")
		for _, project := range []string{"a", "b", "a", "b"} {
			testkit.Equal(t, "rows", fixer.Get("/p/"+project+"/items").Keys(), []string{"V"})
		}
		for _, project := range []string{"a", "b"} {
			entries, err := site.As(models.ManagerName, project).Log(t.Context(), models.LogFilter{Kind: models.LogBaselineRW, User: site.Viewer("fixer").Actor.User})
			testkit.Must(t, err)
			testkit.Equal(t, "entries in "+project+" after sign-in "+strconv.Itoa(signIns), len(entries), signIns)
		}
	}
}
