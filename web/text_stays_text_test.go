package web_test

import (
	"encoding/csv"
	"mime"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"testing"

	"ambit/internal/store"
	"ambit/internal/testkit"
	"ambit/models"
)

// trickyText starts as a formula does, ends quotes, and opens an element and an attribute.
const trickyText = `=1+1"'><xss onxss=1>&amp;;%s`

const trickySetup = `
organizations: [{name: $}]
users: [{username: "o'ann", name: $, organization: $}, {username: bob}]
groups: [{name: $, members: [bob]}]
roles: [{name: $, privileges: [PROJECT_RO]}]
shared_teams: [{name: $, organization: $, extendable: true}]
projects:
  - key: p
    name: $
    types: [$]
    teams: [{name: $}]
    folders: [{path: $, permissions: {$: read-write}}]
    rules: [{subject: participants, effect: grant, permissions: [read], type: $}]
    grants: [{role: $, group: $}]
    members: [{user: "o'ann", team: $, role: Project Owner}, {user: bob, team: $, privileges: [APPROVAL]}]
`

func trickySite(t *testing.T) *testkit.Site {
	site, ctx := testkit.NewSite(t, strings.ReplaceAll(trickySetup, "$", strconv.Quote(trickyText))), t.Context()
	ann := site.As("o'ann", "p")
	content := models.Content{Title: trickyText, Text: trickyText + "\n\n<xss>\n\n[a](javascript:alert(1))", Attributes: models.Attributes{{Name: trickyText, Value: trickyText}}}
	testkit.Must(t, testkit.Err(ann.Create(ctx, store.NewItem{Key: trickyText, Content: content})))
	testkit.Must(t, testkit.Err(ann.Create(ctx, store.NewItem{Key: "B-1", Parent: trickyText, Content: content})))
	testkit.Must(t, testkit.Err(ann.Link(ctx, "B-1", store.LinkChange{Type: trickyText, Target: trickyText})))
	testkit.Must(t, testkit.Err(ann.Attach(ctx, trickyText, trickyText+".html", strings.NewReader("<xss>"), "")))
	testkit.Must(t, testkit.Err(ann.Comment(ctx, trickyText, trickyText)))
	testkit.Must(t, testkit.Err(ann.SaveQuery(ctx, models.SavedQuery{Name: trickyText, Params: "q=" + url.QueryEscape(trickyText)})))
	testkit.Must(t, testkit.Err(ann.OpenBaseline(ctx, trickyText)))
	review, err := ann.Submit(ctx, store.Submission{Items: []string{"B-1"}, Reviewers: []string{"bob"}, Quorum: models.Unanimous, Note: trickyText})
	testkit.Must(t, err)
	testkit.Must(t, testkit.Err(site.As("bob", "p").Vote(ctx, review.Ref, store.Ballot{Items: []string{"B-1"}, Verdict: models.Reject, Comment: trickyText})))
	return site
}

// The test follows every link that it finds, once for each address and set of parameter names.
func TestUsersTextStaysText(t *testing.T) {
	t.Parallel()
	client := trickySite(t).SignIn(models.ManagerName)
	client.Post("/account/tokens", "name", trickyText).Want(http.StatusSeeOther)
	queue, seen, showing := []string{"/", "/p/p/items?q=" + url.QueryEscape(trickyText), "/p/p/export?format=csv", "/p/p/export?format=reqif"}, map[string]bool{}, map[string]int{}
	for ; len(queue) > 0; queue = queue[1:] {
		page := client.Get(queue[0])
		kind, _, _ := mime.ParseMediaType(page.Header.Get("Content-Type"))
		disposition, file, _ := mime.ParseMediaType(page.Header.Get("Content-Disposition"))
		switch {
		case strings.HasSuffix(file["filename"], ".html"):
			testkit.Equal(t, "the attachment", []any{disposition, file["filename"], kind == "text/html"}, []any{"attachment", trickyText + ".html", false})
			kind = "attachment"
		case kind == "text/csv":
			rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(page.Body, "\ufeff"))).ReadAll()
			testkit.Must(t, err)
			for _, row := range rows {
				for _, cell := range row {
					testkit.Equal(t, queue[0]+" has the formula "+cell, strings.HasPrefix(cell, "="), false)
				}
			}
		case kind == "text/html" || strings.Contains(kind, "xml") && !strings.Contains(kind, "sheet"):
			testkit.Equal(t, "markup of users in "+queue[0], page.Find(`xss, [onxss], [href^="javascript:"]`).Length(), 0)
		}
		if kind == "attachment" || strings.Contains(page.Text(), trickyText) || strings.Contains(page.Body, "<xss onxss") {
			showing[kind]++
		}
		for _, link := range page.Find(`a[href^="/"]`).EachIter() {
			address, err := url.Parse(link.AttrOr("href", ""))
			testkit.Must(t, err)
			shape := url.Values{}
			for name, values := range address.Query() {
				shape.Set(name, map[bool]string{true: values[0]}[name == "format"])
			}
			if key := address.Path + "?" + shape.Encode(); !seen[key] && len(shape) <= 2 {
				seen[key], queue = true, append(queue, address.RequestURI())
			}
		}
	}
	if showing["text/html"] < 40 || showing["text/csv"] < 2 || showing["attachment"] == 0 {
		t.Errorf("too few answers showed the text: %v of %d", showing, len(seen))
	}
}
