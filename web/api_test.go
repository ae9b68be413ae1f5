package web_test

import (
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"ambit/internal/testkit"
	"ambit/models"
	"ambit/web"
)

const apiSetup = `
users: [{username: ann, switch_identity: pair}, {username: twin, switch_identity: pair}, {username: bob}, {username: cat}, {username: out}]
groups: [{name: Safety, members: [cat]}]
projects:
  - key: p
    name: Pump
    teams: [{name: A}, {name: B}]
    folders: [{path: Items/Open}, {path: Items/Vault, permissions: {Everyone: read-limited, Safety: read-write}}, {path: Items/Vault/Inner}]
    rules: [{subject: "user:ann", effect: deny, permissions: [download], type: Test}]
    members:
      - {user: ann, team: A, privileges: [ITEM_CREATE, ALLOW_EXPORT, PROJECT_RO, BASELINE_RO, TEAM_LEADER]}
      - {user: bob, team: A, privileges: [APPROVAL, TEAM_RO]}
      - {user: cat, team: B, privileges: [PROJECT, ITEM_CREATE, PROJECT_RO]}
`

const apiItems = `id,title,type,owner,state
A-1,Of Ann,Requirement,user:ann,draft
B-1,Of Bob,Requirement,user:bob,draft
T-1,Not for download,Test,user:bob,draft
C-1,Hidden title,Requirement,user:cat,draft
P-1,Baselined,Requirement,project,current
`

const apiProject = "/api/v1/projects/p"

type apiObject = map[string]any

func apiSite(t *testing.T) *testkit.Site {
	t.Parallel()
	site := testkit.NewSite(t, apiSetup)
	site.Load("p", apiItems)
	return site
}

func apiRead(page *testkit.Page, status int) apiObject {
	return testkit.Decode[apiObject](page.Want(status))
}

// apiColumn returns one field of each object in a list.
func apiColumn(object apiObject, list, field string) (values []any) {
	for _, row := range object[list].([]any) {
		values = append(values, row.(apiObject)[field])
	}
	return values
}

func TestAPIDescribesEveryOperationAndGuardsIt(t *testing.T) {
	site := apiSite(t)
	browser := site.SignIn("ann")
	described := testkit.Decode[struct{ Paths map[string]apiObject }](site.Visitor().Get("/api/v1/openapi.json").Want(http.StatusOK).Lacks("http://", `"id"`))
	parameter, operations := regexp.MustCompile(`:(\w+)`), 0
	for _, route := range web.Routes() {
		if route.Guard != web.Bearer {
			continue
		}
		operations++
		if described.Paths[parameter.ReplaceAllString(route.Path, "{$1}")][strings.ToLower(route.Method)] == nil {
			t.Errorf("%s %s is not described", route.Method, route.Path)
		}
		address := parameter.ReplaceAllString(route.Path, "p")
		for _, authorization := range []string{"", "Bearer", "Bearer ambit_wrong", "Basic YW5uOmFubg=="} {
			page := browser.Do(route.Method, address, nil, "Authorization", authorization).Want(http.StatusUnauthorized)
			testkit.Equal(t, "challenge", page.Header.Get("WWW-Authenticate"), "Bearer")
			testkit.Equal(t, "status in the body", testkit.Decode[apiObject](page)["status"], any(401.0))
		}
	}
	for _, methods := range described.Paths {
		operations -= len(methods)
	}
	testkit.Equal(t, "routes less described operations", operations, 0)
	ann := site.Script("ann")
	ann.Get("/account").Want(http.StatusSeeOther)
	apiRead(ann.Get("/api/v1/docs"), http.StatusNotFound)
}

func TestAPIHiddenAnswersAsMissing(t *testing.T) {
	site := apiSite(t)
	ann := site.Script("ann")
	link := apiObject{"type": "refines", "target": "A-1"}
	for _, ask := range []struct {
		method, tail string
		body         any
	}{
		{"GET", "", nil}, {"GET", "/links", nil}, {"GET", "/access", nil}, {"POST", "/drafts", nil}, {"POST", "/links", link},
		{"POST", "/links/clear", link}, {"DELETE", "/links?type=x&target=A-1", nil}, {"PATCH", "", apiObject{"revision": 1, "title": "x"}},
	} {
		hidden := ann.Call(ask.method, apiProject+"/items/C-1"+ask.tail, ask.body).Want(http.StatusNotFound)
		testkit.Equal(t, ask.method+ask.tail, hidden.Body, ann.Call(ask.method, apiProject+"/items/C-9"+ask.tail, ask.body).Body)
	}
	out := site.Script("out")
	testkit.Equal(t, "a closed project", out.Get(apiProject).Want(http.StatusNotFound).Body, out.Get("/api/v1/projects/none").Body)
	out.Get("/api/v1/projects//items").Want(http.StatusNotFound)
	testkit.Equal(t, "projects of an outsider", apiColumn(apiRead(out.Get("/api/v1/projects"), 200), "projects", "key"), nil)
	testkit.Equal(t, "projects", apiColumn(apiRead(ann.Get("/api/v1/projects"), 200), "projects", "key"), []any{"p"})
	ann.Get(apiProject).Want(http.StatusOK).Lacks("Inner")
	inner := ann.Get(apiProject + "/items?folder=Items/Vault/Inner").Want(http.StatusUnprocessableEntity)
	testkit.Equal(t, "a hidden folder", inner.Body, strings.Replace(ann.Get(apiProject+"/items?folder=Items/Vault/Other").Body, "Other", "Inner", 1))
}

func TestAPIListingIsAnExport(t *testing.T) {
	site := apiSite(t)
	ann, logged := site.Script("ann"), len(site.Log())
	first := apiRead(ann.Get(apiProject+"/items?limit=2"), 200)
	testkit.Equal(t, "first page", apiColumn(first, "items", "title"), []any{"Of Ann", "Of Bob"})
	last := apiRead(ann.Get(apiProject+"/items?limit=2&after="+url.QueryEscape(first["next"].(string))), 200)
	testkit.Equal(t, "last page", apiColumn(last, "items", "ref"), []any{"P-1@1"})
	testkit.Equal(t, "next of the last page", last["next"], nil)
	var entries []string
	for _, entry := range site.Log()[logged:] {
		entries = append(entries, entry.ActorName+" "+string(entry.Via)+" "+entry.Summary)
	}
	testkit.Equal(t, "log", entries, []string{"ann API Exported 2 items as JSON", "ann API Exported 1 item as JSON"})
	testkit.Equal(t, "a search", apiColumn(apiRead(ann.Get(apiProject+"/items?q=bob"), 200), "items", "key"), []any{"B-1"})
	ann.Get(apiProject + "/items/T-1").Want(http.StatusOK)
	for _, query := range []string{"limit=501", "sort=id", "after=x", "type=None", "colour=red", "q=%00"} {
		apiRead(ann.Get(apiProject+"/items?"+query), http.StatusUnprocessableEntity)
	}
	bob := site.Script("bob")
	bob.Get(apiProject + "/items").Want(http.StatusForbidden).Lacks("Of Bob")
	bob.Get(apiProject + "/items/B-1").Want(http.StatusOK)
}

func TestAPIEditsItems(t *testing.T) {
	site := apiSite(t)
	ann := site.Script("ann")
	for _, key := range []string{"a/b", "100%", "a%2Fb", "x y@z?#"} {
		created := apiRead(ann.Call("POST", apiProject+"/items", apiObject{"key": key, "title": "<b>" + key, "folder": "Items/Open", "attributes": apiObject{"Risk": "high"}}), 201)
		read := apiRead(ann.Get(apiProject+"/items/"+url.PathEscape(created["ref"].(string))), 200)
		testkit.Equal(t, "item", []any{read["key"], read["title"], read["folder"], read["owner"], read["attributes"]},
			[]any{key, "<b>" + key, "Items/Open", "user:ann", apiObject{"Risk": "high"}})
	}
	const item = apiProject + "/items/A-1"
	testkit.Equal(t, "revision", apiRead(ann.Call("PATCH", item, apiObject{"revision": 1, "text": "First"}), 200)["revision"], any(2.0))
	ann.Call("PATCH", item, apiObject{"revision": 1, "text": "Stale"}).Want(http.StatusConflict)
	for _, body := range []apiObject{{"text": "No revision"}, {"revision": 2, "txet": "x"}, {"revision": 2, "title": "a\x00b"}, {"revision": 2, "type": "None"}} {
		ann.Call("PATCH", item, body).Want(http.StatusUnprocessableEntity)
	}
	ann.Call("PATCH", item, apiObject{"revision": 2, "text": strings.Repeat("x", 9<<20)}).Want(http.StatusRequestEntityTooLarge)
	read := apiRead(ann.Get(item), 200)
	testkit.Equal(t, "what stays", []any{read["title"], read["text"]}, []any{"Of Ann", "First"})
	site.Script("bob").Call("PATCH", item, apiObject{"revision": 2, "text": "x"}).Want(http.StatusForbidden)
	testkit.Equal(t, "a new draft", apiRead(ann.Call("POST", apiProject+"/items/P-1/drafts", nil), 201)["state"], any("draft"))
}

func TestAPILinks(t *testing.T) {
	site := apiSite(t)
	ann, cat := site.Script("ann"), site.Script("cat")
	link := apiObject{"type": "refines", "target": "B-1"}
	ann.Call("POST", apiProject+"/items/A-1/links", link).Want(http.StatusCreated)
	ann.Call("PATCH", apiProject+"/items/B-1", apiObject{"revision": 1, "text": "Changed"}).Want(http.StatusOK)
	testkit.Equal(t, "suspect", apiColumn(apiRead(ann.Get(apiProject+"/items/A-1/links"), 200), "links", "suspect"), []any{true})
	ann.Call("POST", apiProject+"/items/A-1/links/clear", link).Want(http.StatusOK)
	testkit.Equal(t, "cleared", apiColumn(apiRead(ann.Get(apiProject+"/items/B-1/links"), 200), "links", "suspect"), []any{false})
	ann.Call("DELETE", apiProject+"/items/A-1/links?type=refines&target=B-1", nil).Want(http.StatusOK)
	ann.Get(apiProject + "/items/A-1/links").Want(http.StatusOK).Lacks("B-1")
	cat.Call("POST", apiProject+"/items/C-1/links", apiObject{"type": "refines", "target": "P-1"}).Want(http.StatusCreated)
	ann.Get(apiProject + "/items/P-1/links").Want(http.StatusOK).Lacks("C-1")
	amended := site.Script(models.ManagerName).Call("POST", apiProject+"/items/P-1/links", apiObject{"type": "refines", "target": "A-1", "reason": "Left out"})
	testkit.Equal(t, "the revision of an amended source", apiRead(amended, 201)["revision"], any(2.0))
}

func TestAPITakesADraftIntoABaseline(t *testing.T) {
	site := apiSite(t)
	ann, bob, cat := site.Script("ann"), site.Script("bob"), site.Script("cat")
	ann.Call("POST", apiProject+"/baselines", apiObject{"name": "R/2"}).Want(http.StatusForbidden)
	cat.Call("POST", apiProject+"/baselines", apiObject{"name": "R/2"}).Want(http.StatusCreated)
	submit := func() string {
		return apiProject + "/reviews/" + apiRead(ann.Call("POST", apiProject+"/reviews", apiObject{"items": []string{"A-1"}, "reviewers": []string{"bob"}}), 201)["ref"].(string)
	}
	ann.Call("POST", submit()+"/withdraw", nil).Want(http.StatusOK)
	for range 2 {
		review := submit()
		cat.Get(review).Want(http.StatusNotFound)
		testkit.Equal(t, "waiting", apiColumn(apiRead(bob.Get(apiProject+"/reviews?list=waiting"), 200), "reviews", "waiting"), []any{1.0})
		bob.Call("POST", review+"/votes", apiObject{"items": []string{"A-1"}, "verdict": "approve"}).Want(http.StatusOK)
		testkit.Equal(t, "standing", apiColumn(apiRead(bob.Get(review).Lacks("Of Ann"), 200), "items", "standing"), []any{"passes"})
		testkit.Equal(t, "moved", apiRead(ann.Call("POST", review+"/register", nil), 200)["moved"], any(1.0))
	}
	testkit.Equal(t, "closed by", apiRead(cat.Call("POST", apiProject+"/baselines/R%2F2/close", nil), 200)["closed_by"], any("cat"))
	testkit.Equal(t, "holds", apiColumn(apiRead(ann.Get(apiProject+"/baselines"), 200), "baselines", "holds")[0], any(2.0))
	testkit.Equal(t, "versions", apiColumn(apiRead(ann.Get(apiProject+"/items?baseline=R%2F2"), 200), "items", "ref"), []any{"A-1@1", "P-1@1"})
}

func TestAPIExplainsAccess(t *testing.T) {
	site := apiSite(t)
	bob, cat := site.Script("bob"), site.Script("cat")
	why := apiRead(bob.Get(apiProject+"/items/A-1/access"), 200)
	testkit.Equal(t, "level and steps", []any{why["level"], len(why["steps"].([]any))}, []any{models.RO.String(), 5})
	testkit.Equal(t, "asking without PROJECT", bob.Get(apiProject+"/items/A-1/access?user=ann").Want(403).Body, bob.Get(apiProject+"/items/A-1/access?user=none").Body)
	for user, level := range map[string]any{"ann": "none", "out": "none", "cat": "RW"} {
		testkit.Equal(t, "level of "+user, apiRead(cat.Get(apiProject+"/items/C-1/access?user="+user), 200)["level"], level)
	}
	cat.Get(apiProject + "/items/A-1/access?user=ann").Want(http.StatusNotFound)
}
