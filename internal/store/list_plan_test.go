package store_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"ambit/internal/store"
	"ambit/internal/testkit"
	"ambit/internal/testkit/random"
	"ambit/models"
)

func TestEveryPlanFindsTheSameRows(t *testing.T) {
	t.Parallel()
	for seed := range uint64(3) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			w := newRandomWorld(t, 20+seed, 200)
			users, pages := w.entrants(), 0
			for range 60 {
				// A seek that gains something makes any route the cheapest, and a dear one none.
				w.site.Store.SetCosts(random.Pick(w.Source, []int{-1000, -8, -3, 0, 1000}), w.IntN(3), 1+w.IntN(30))
				user := random.Pick(w.Source, users)
				query, _ := w.query(w.Source, w.space())
				if w.OneIn(2) {
					query = models.ItemQuery{Sort: query.Sort, Descending: query.Descending, Limit: query.Limit, Search: query.Search}
				}
				w.check(user, query)
				want := w.page(user.Scope, query).Rows
				query.Limit = 1 + len(want)/12
				got, _ := w.walk(user, query, func(p models.ItemPage) (string, string) { return p.Next, "" })
				testkit.Equal(t, fmt.Sprintf("the pages of %s for %+v", user.User().Username, query), slices.Concat(got...), want)
				pages += len(got) - 1
			}
			if pages < 50 {
				t.Errorf("only %d pages followed a cursor", pages)
			}
		})
	}
}

const planSetup = `projects: [{key: p, name: P}]`

func TestAnExportKeepsRowsThatNewerCountsLack(t *testing.T) {
	t.Parallel()
	site := testkit.NewSite(t, planSetup)
	site.Load("p", "id,title\nA-1,One\n")
	var keys []string
	testkit.Must(t, site.As(models.ManagerName, "p").Export(t.Context(), store.Export{Format: "CSV", Write: func(doc models.Document) error {
		other := site.As(models.ManagerName, "p")
		testkit.Must(t, testkit.Err(other.SetDeleted(t.Context(), []string{"A-1"}, true)))
		page, err := other.List(t.Context(), models.ItemQuery{})
		testkit.Must(t, err)
		testkit.Equal(t, "the total after the deletion", page.Total, 0)
		for record, err := range doc.Records {
			testkit.Must(t, err)
			keys = append(keys, record.Key)
		}
		return nil
	}}))
	testkit.Equal(t, "the exported keys", keys, []string{"A-1"})
}

func TestASearchCapsItsTotalAndStillFindsItsFirstRows(t *testing.T) {
	t.Parallel()
	site := testkit.NewSite(t, planSetup)
	var file strings.Builder
	file.WriteString("id,title\n")
	// The first 2,000 keys lack the word, so the sort index is tried in vain.
	for n := 1; n <= models.MaxSearchTotal+2001; n++ {
		fmt.Fprintf(&file, "A-%d,%s\n", n, map[bool]string{false: "Wheel", true: "Brake"}[n > 2000])
	}
	site.Load("p", file.String())
	manager := site.As(models.ManagerName, "p")
	search := func(text string) string {
		page, err := manager.List(t.Context(), models.ItemQuery{Search: text, Limit: 2})
		testkit.Must(t, err)
		return fmt.Sprint(page.Total, page.Capped, " ", page.Items[0].Key, " ", page.Items[1].Key)
	}
	testkit.Equal(t, "one match too many", search("bra"), "10000 true A-2001 A-2002")
	testkit.Equal(t, "a word that all have", search("a"), "10000 true A-1 A-2")
	testkit.Equal(t, "a common and a rarer word", search("a wheel"), "2000 false A-1 A-2")
	testkit.Must(t, testkit.Err(manager.SetDeleted(t.Context(), []string{"A-2001"}, true)))
	testkit.Equal(t, "as many matches as are counted", search("bra"), "10000 false A-2002 A-2003")
}

func TestTheNextKeyFollowsTheHighestInAnyState(t *testing.T) {
	t.Parallel()
	site := testkit.NewSite(t, planSetup)
	var file strings.Builder
	file.WriteString("id,title,state\nA-3,Draft,draft\nA-40,Retired,retired\n")
	for n := range 250 {
		fmt.Fprintf(&file, "A-50-%d,Not a number,retired\n", n)
	}
	site.Load("p", file.String())
	created, err := site.As(models.ManagerName, "p").Create(t.Context(), store.NewItem{Key: "A-", Content: models.Content{Title: "Next"}})
	testkit.Must(t, err)
	testkit.Equal(t, "the key", created.Key, "A-41")
}

func TestAnExportOfReadOnlyRowsIsNotMisledByClosedOnes(t *testing.T) {
	t.Parallel()
	site := testkit.NewSite(t, `
users: [{username: ann}, {username: bob}]
projects:
  - key: p
    name: P
    teams: [{name: T}]
    members: [{user: ann, team: T, privileges: [ALLOW_EXPORT]}, {user: bob, team: T}]
    rules: [{subject: "user:ann", effect: absolute-deny, permissions: [download], type: Test}]`)
	// As many rows are RW without download as are RO with it.
	site.Load("p", "id,title,type,owner\nA-1,Mine,Test,user:ann\nB-1,A team-mate's,Requirement,user:bob\n")
	page, err := site.As("ann", "p").ExportPage(t.Context(), models.ItemQuery{Access: models.RO}, "JSON")
	testkit.Must(t, err)
	var keys []string
	for _, item := range page.Items {
		keys = append(keys, item.Key)
	}
	testkit.Equal(t, "the exported keys", keys, []string{"B-1"})
}
