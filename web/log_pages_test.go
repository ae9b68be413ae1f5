package web_test

import (
	"encoding/csv"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"ambit/internal/store"
	"ambit/internal/testkit"
	"ambit/models"
)

const logPath = ladderPath + "/log"

func logEntries(page *testkit.Page) (numbers []string) {
	for _, row := range page.Want(http.StatusOK).Find("tr[data-entry]").EachIter() {
		numbers = append(numbers, row.AttrOr("data-entry", ""))
	}
	return numbers
}

func logCSV(t *testing.T, page *testkit.Page) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(page.Want(http.StatusOK).Body)).ReadAll()
	testkit.Must(t, err)
	return rows
}

func TestTheLogIsForThoseWhoAdminister(t *testing.T) {
	t.Parallel()
	c := newReviewCast(t, "")
	for _, query := range []string{"", "?format=csv", "?kind=nonsense"} {
		c.as("sys.lead").Get(logPath + query).Want(http.StatusForbidden)
		c.as("admin").Get("/admin/log" + query).Want(http.StatusForbidden)
	}
	c.Apply("projects: [{key: other, name: Other, teams: [{name: Elsewhere}]}]")
	c.as("admin").Get(logPath + "?kind=team").Shows("Added team Pads").Lacks("Elsewhere")
	c.as(models.ManagerName).Get("/admin/log?kind=team").Shows("Added team Pads", "Added team Elsewhere")
}

func TestTheLogShowsWhoActedWhoSignedInAndWhatChanged(t *testing.T) {
	t.Parallel()
	const identity = "a-shared-identity"
	c := newReviewCast(t, "")
	c.Apply("users: [{username: eng, switch_identity: " + identity + "}, {username: admin, switch_identity: " + identity + "}]")
	c.Change(testkit.MovingTeam("Drive", "Brakes"))
	c.as("eng").Post("/switch", "username", "admin").Want(http.StatusSeeOther)
	c.as("eng").Post(ladderPath+"/baselines", "name", "=B1").Want(http.StatusSeeOther)

	for _, person := range []string{"eng", "ADMIN"} {
		row := c.as("keeper").Get(logPath + "?kind=baseline&user=" + person).Shows("Opened baseline =B1").Find("tr[data-entry] .who")
		testkit.Equal(t, "who", []string{row.Find("b").Text(), row.Find(".tag").Text()}, []string{"admin", "signed in as eng"})
	}
	moved := c.as("keeper").Get(logPath + "?kind=team").Find("tr[data-entry]").First()
	testkit.Equal(t, "before and after", []string{moved.Find("del").Text(), moved.Find("ins").Text()}, []string{"Systems", "Brakes"})
	rows := logCSV(t, c.as("keeper").Get(logPath+"?kind=baseline").Click("Export as CSV"))
	testkit.Equal(t, "the export", rows[1][2:8], []string{"ladder", "baseline", "admin", "eng", "browser", "Opened baseline =B1"})

	const changed = "another-long-password"
	c.Change(store.Change{Passwords: map[string]string{"guest": changed}})
	c.Apply("users: [{username: admin, switch_identity: " + identity + "-2}]")
	whole := c.as(models.ManagerName).Get("/admin/log?format=csv").Lacks(identity, testkit.Password, changed, "argon2")
	for _, mention := range []string{"Switched to admin", "password", "Switch Identity"} {
		testkit.Equal(t, "the log mentions "+mention, strings.Contains(whole.Body, mention), true)
	}
}

func TestTheLogFiltersByDayInTheViewersZone(t *testing.T) {
	t.Parallel()
	c := newReviewCast(t, "")
	c.OpenBaseline("B1")
	entries := c.Log()
	at, admin := entries[len(entries)-1].At, c.as("admin")
	for _, zone := range []int{0, -720, 840} {
		local := at.In(time.FixedZone("", zone*60))
		for shift, want := range map[int]int{-1: 0, 0: 1, 1: 0} {
			day := local.AddDate(0, 0, shift).Format(time.DateOnly)
			address := fmt.Sprintf("%s?kind=baseline&from=%s&until=%s&zone=%d", logPath, day, day, zone)
			testkit.Equal(t, address, len(logEntries(admin.Get(address))), want)
		}
	}
	admin.Get(logPath + "?user=nobody").Shows("No entries")
	for query, message := range map[string]string{"from=soon": "A date is written as", "kind=odd": "The kind must be", "zone=x": "whole number",
		"from=2026-02-02&until=2026-02-01": "before the first"} {
		admin.Get(logPath + "?format=csv&" + query).Want(http.StatusUnprocessableEntity).Shows(message).Lacks("data-entry")
	}
}

func TestTheLogIsPagedBothWaysAndExportedWhole(t *testing.T) {
	t.Parallel()
	const drafts = 1010
	var rows strings.Builder
	var keys []string
	for n := range drafts {
		keys = append(keys, fmt.Sprint("R-", n))
		fmt.Fprintf(&rows, "%s,Draft,user:eng,draft\n", keys[n])
	}
	c := newReviewCast(t, rows.String())
	c.Approved("eng", "pads.qa", keys...)
	first := c.as("admin").Get(logPath + "?kind=review").Lacks(`rel="prev"`)
	second := first.Click("Next")
	testkit.Equal(t, "back to the second page", logEntries(second.Click("Next").Click("← Previous")), logEntries(second))
	testkit.Equal(t, "back to the first page", logEntries(second.Click("← Previous").Lacks(`rel="prev"`)), logEntries(first))

	var exported []string
	for _, row := range logCSV(t, second.Click("Export as CSV"))[1:] {
		exported = append(exported, row[0])
	}
	testkit.Equal(t, "entries", len(exported), 2*drafts)
	testkit.Equal(t, "the first two pages", exported[:100], append(logEntries(first), logEntries(second)...))
}

func TestTheLogNamesNoHiddenItem(t *testing.T) {
	t.Parallel()
	c := newReviewCast(t, "SECRET-1,Secret title,user:eng,draft\n")
	testkit.Must(t, testkit.Err(c.As("eng", testkit.Ladder).Attach(t.Context(), "SECRET-1", "Secret.txt", strings.NewReader("x"), "")))
	review := c.Submit("eng", "pads.qa", "SECRET-1")
	testkit.Must(t, testkit.Err(c.As("pads.qa", testkit.Ladder).Vote(t.Context(), review,
		store.Ballot{Remaining: true, Verdict: models.Reject, Comment: "Secret remark"})))
	c.Apply("users: [{username: guest, site_admin: true}]")

	for reader, path := range map[string]string{"keeper": logPath, "guest": "/admin/log"} {
		c.as(reader).Get(path).Shows("Voted on a draft", "An item that you cannot see").Lacks("SECRET", "Secret", review)
		rows := logCSV(t, c.as(reader).Get(path+"?format=csv").Lacks("SECRET", "Secret", review))
		vote := slices.IndexFunc(rows, func(row []string) bool { return row[7] == "Voted on a draft" })
		testkit.Equal(t, "item, folder and details", rows[vote][8:], []string{"(hidden)", "", ""})
	}
	c.as(models.ManagerName).Get("/admin/log?kind=review").Shows("SECRET-1", "Secret remark").Click(review).Shows("Rejected by pads.qa")
}
