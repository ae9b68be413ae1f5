package web_test

import (
	"encoding/csv"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"ambit/internal/testkit"
)

func TestWorkedCasesPassThroughThePages(t *testing.T) {
	t.Parallel()
	for _, name := range testkit.CaseNames(t) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			site, worked := testkit.LoadCase(t, name)
			clients := map[string]*testkit.Client{}
			for project, users := range worked.Expect {
				rows, err := csv.NewReader(strings.NewReader(worked.Tables[project])).ReadAll()
				testkit.Must(t, err)
				for user, want := range users {
					if clients[user] == nil {
						clients[user] = site.SignIn(user)
					}
					casesCheckList(t, clients[user], user, project, want)
					for _, row := range rows[1:] {
						casesCheckItem(t, clients[user], "/p/"+project+"/items/", row[0], row[1], want[row[0]])
					}
				}
			}
		})
	}
}

func casesCheckList(t *testing.T, client *testkit.Client, user, project string, want map[string]string) {
	t.Helper()
	list := client.Get("/p/" + project + "/items?state=all")
	if list.Status == http.StatusNotFound && len(want) == 0 {
		testkit.Equal(t, "the project that "+user+" cannot enter", list.Body, client.Get("/p/missing/items?state=all").Body)
		return
	}
	testkit.Equal(t, "the rows of "+user+" in "+project, list.Want(http.StatusOK).Rows(), want)
	testkit.Equal(t, "the total of "+user+" in "+project, list.Find("[data-total]").AttrOr("data-total", ""), strconv.Itoa(len(want)))
}

func casesCheckItem(t *testing.T, client *testkit.Client, items, key, title, level string) {
	t.Helper()
	page := client.Get(items + key)
	if level == "" {
		missing := client.Get(items + "MISSING")
		testkit.Equal(t, "the page of hidden "+key, page.Want(http.StatusNotFound).Body, missing.Body)
		testkit.Equal(t, "the headers of hidden "+key, page.Header, missing.Header)
		return
	}
	testkit.Equal(t, "the level on "+key, page.Want(http.StatusOK).Shows(title).Find("[data-owner]").AttrOr("data-access", ""), level)
	client.Get(items + key + "/edit").Want(map[string]int{"RW": http.StatusOK, "RO": http.StatusForbidden}[level])
}
