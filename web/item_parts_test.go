package web_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"

	"ambit/internal/testkit"
	"ambit/models"
)

func TestLinksTurnSuspectUntilCleared(t *testing.T) {
	site := itemsSite(t, "id,title,type,owner\nR-1,Stops,Requirement,user:mate\nR-2,Untested,Requirement,user:mate\nT-1,Stop test,Test,user:eng\nX-1,Secret,Test,user:other\n")
	eng, mate := site.SignIn("eng"), site.SignIn("mate")
	link := func(client *testkit.Client, from, to string) *testkit.Page {
		return client.Post(itemsAt+"/"+from+"/links", "link_type", "verifies", "target", to)
	}
	link(eng, "R-1", "T-1").Want(http.StatusForbidden)
	link(eng, "T-1", "T-1").Want(http.StatusUnprocessableEntity).Shows("itself")
	link(eng, "T-1", "X-1").Want(http.StatusUnprocessableEntity).Shows(`There is no item "X-1" that you can see`).Lacks("Secret")
	link(eng, "T-1", "R-1").Follow().Shows("verifies R-1").Lacks("Suspect")
	link(eng, "T-1", "R-1").Want(http.StatusUnprocessableEntity).Shows("there already")
	mate.Get(itemsAt + "/R-1").Shows("T-1 verifies this")

	mate.Get(itemsAt+"/R-1/edit").Submit("form", "text", "Sooner").Follow().Shows("Suspect")
	testkit.Equal(t, "items with a suspect link", eng.Get(itemsAt+"?suspect=yes").Keys(), []string{"T-1"})
	eng.Get("/p/bike/coverage?type=Requirement").Shows("50% covered", "1 with a suspect one", "Not covered")
	testkit.Equal(t, "uncovered", eng.Get("/p/bike/coverage?type=Requirement&only=unlinked").Keys(), []string{"R-2"})
	testkit.Equal(t, "suspect cells", eng.Get("/p/bike/matrix").Find("td.suspect").Length(), 1)

	mate.Post(itemsAt+"/T-1/clear-suspect", "link_type", "verifies", "target", "R-1").Want(http.StatusForbidden)
	eng.Post(itemsAt+"/T-1/clear-suspect", "link_type", "verifies", "target", "R-1").Follow().Lacks(">Suspect<")
	eng.Get(itemsAt + "/T-1").Submit(`form[action$="/unlink"]`).Follow().Shows("The link is removed").Lacks("Stops")
}

func TestLinksWithAHiddenEndAreAbsent(t *testing.T) {
	site := itemsSite(t, "id,title,owner\nR-1,Released,project\nX-1,Secret,user:other\n")
	site.SignIn("other").Post(itemsAt+"/X-1/links", "link_type", "undermines", "target", "R-1").Want(http.StatusSeeOther)
	manager := site.SignIn("MANAGER")
	manager.Post(itemsAt+"/R-1/links", "link_type", "needs", "target", "X-1").Want(http.StatusUnprocessableEntity).Shows("State a reason")
	manager.Post(itemsAt+"/R-1/links", "link_type", "needs", "target", "X-1", "reason", "Left out").Follow().Shows("X-1 undermines this", "needs X-1", "Amended")

	eng := site.SignIn("eng")
	for _, address := range []string{itemsAt + "/R-1", "/p/bike/coverage", "/p/bike/coverage?links=out", "/p/bike/matrix", "/p/bike/export?format=reqif"} {
		eng.Get(address).Want(http.StatusOK).Lacks("X-1", "Secret", "undermines", "needs")
	}
	eng.Get("/p/bike/coverage").Shows("0% covered")
}

func TestANewDraftCopiesLinksAndAttachments(t *testing.T) {
	site := itemsSite(t, "id,title,owner\nR-1,Source,project\nR-2,Target,project\n")
	manager := site.SignIn("MANAGER")
	manager.Post(itemsAt+"/R-1/links", "link_type", "refines", "target", "R-2", "reason", "Setup").Want(http.StatusSeeOther)
	manager.Upload(itemsAt+"/R-1/files", "notes.txt", "original", "reason", "Setup").Want(http.StatusSeeOther)

	eng := site.SignIn("eng")
	eng.Post(itemsAt + "/R-1/draft").Want(http.StatusSeeOther)
	draft := eng.Get(itemsAt+"/R-1").Shows("refines R-2", "notes.txt")
	draft.Submit(`form[action$="/unlink"]`).Want(http.StatusSeeOther)
	draft.Click("Remove…").Shows("cannot be undone").Submit("form").Follow().Lacks("/files/notes.txt")
	eng.Get(itemsAt + "/R-1@1").Shows("refines R-2")
	testkit.Equal(t, "the version's file", eng.Get(itemsAt+"/R-1@1/files/notes.txt").Body, "original")
}

func TestAttachmentsCannotRunAsPages(t *testing.T) {
	site := itemsSite(t, "id,title,text,owner\nR-1,Drawn,![plan](attachment:my%20plan.png) ![far](https://example.com/x.png),user:eng\n")
	eng := site.SignIn("eng")
	const png = "\x89PNG\r\n\x1a\nnot much of a picture"
	for name, want := range map[string][3]string{
		"my plan.png": {png, "image/png", "inline"},
		"fake.png":    {"<html><script>alert(1)</script>", "application/octet-stream", "attachment"},
		"page.html":   {"<html><script>alert(1)</script>", "application/octet-stream", "attachment"},
		"ü;\".svg":    {"<svg><script>alert(1)</script></svg>", "image/svg+xml", "attachment"},
	} {
		file := eng.Upload(itemsAt+"/R-1/files", name, want[0]).Follow().Click(name).Want(http.StatusOK)
		disposition, _, _ := strings.Cut(file.Header.Get("Content-Disposition"), ";")
		testkit.Equal(t, name, [3]string{file.Body, file.Header.Get("Content-Type"), disposition}, want)
		testkit.Equal(t, "its policy", file.Header.Get("Content-Security-Policy"), "default-src 'none'; sandbox")
	}
	images := eng.Get(itemsAt + "/R-1").Lacks("example.com").Find(".prose img[src]")
	testkit.Equal(t, "the inline picture", eng.Get(images.AttrOr("src", "")).Body, png)

	eng.Do(http.MethodPost, itemsAt+"/R-1/files", strings.NewReader(strings.Repeat("x", models.MaxAttachment+2<<20))).Want(http.StatusRequestEntityTooLarge).Shows("50 MB")
	mate := site.SignIn("mate")
	mate.Upload(itemsAt+"/R-1/files", "mine.txt", "x").Want(http.StatusForbidden)
	site.SignIn("other").Get(itemsAt + "/R-1/files/page.html").Want(http.StatusNotFound)
	site.Apply(`rules: [{subject: "user:mate", effect: deny, permissions: [download]}]`)
	mate.Get(itemsAt + "/R-1/files/page.html").Want(http.StatusForbidden).Lacks("alert(1)")
	mate.Post(itemsAt + "/R-1/draft").Want(http.StatusForbidden)
	mate.Get("/p/bike/export").Want(http.StatusOK).Lacks("Drawn")
}

func TestComments(t *testing.T) {
	site := itemsSite(t, "id,title,owner\nR-1,Released,project\n")
	eng, reader := site.SignIn("eng"), site.SignIn("reader")
	eng.Post(itemsAt+"/R-1/comments", "comment", " ").Want(http.StatusUnprocessableEntity)
	eng.Get(itemsAt+"/R-1").Submit(`form[action$="/comments"]`, "comment", "Is <this> right?").Want(http.StatusSeeOther)
	reader.Get(itemsAt + "/R-1").Shows("Is <this> right?").Lacks("Add a comment")
	reader.Post(itemsAt+"/R-1/comments", "comment", "My answer").Want(http.StatusForbidden).Shows("ITEM_CREATE or APPROVAL", "My answer")
	eng.Get(itemsAt + "/R-1").Lacks("My answer")
}

// itemsOutline lists a document's sections as "NUMBER KEY".
func itemsOutline(client *testkit.Client) string {
	return strings.Join(client.Get("/p/bike/document").Find("section[data-item]").Map(func(_ int, section *goquery.Selection) string {
		return strings.TrimPrefix(section.AttrOr("id", ""), "s") + " " + section.AttrOr("data-item", "")
	}), ", ")
}

func TestOutline(t *testing.T) {
	site := itemsSite(t, `id,title,parent,owner
B,Chapter,,user:eng
Z,First,B,user:eng
X,Secret,B,user:other
C,Child of the secret,X,user:eng
A,Last,B,user:eng
`)
	eng := site.SignIn("eng")
	testkit.Equal(t, "the whole outline", itemsOutline(site.SignIn("MANAGER")), "1 B, 1.1 Z, 1.2 X, 1.2.1 C, 1.3 A")
	testkit.Equal(t, "without the hidden item", itemsOutline(eng), "1 B, 1.1 Z, 1.2 A, 2 C")
	eng.Get(itemsAt+"/C").Lacks("Under", "Secret<")

	place := func(key, parent, before string) *testkit.Page {
		return eng.Get(itemsAt+"/"+key+"/place").Submit("form", "parent", parent, "before", before)
	}
	place("B", "Z", "").Want(http.StatusUnprocessableEntity).Shows("under itself or one of its own children")
	place("A", "", "Z").Want(http.StatusUnprocessableEntity).Shows("not under the chosen parent")
	place("C", "", "B").Want(http.StatusSeeOther)
	testkit.Equal(t, "for others, after a move under a hidden parent", itemsOutline(site.SignIn("MANAGER")), "1 B, 1.1 Z, 1.2 X, 1.2.1 C, 1.3 A")
	place("A", "B", "Z").Want(http.StatusSeeOther)
	place("C", "B", "Z").Want(http.StatusSeeOther)
	eng.Post(itemsAt, "title", "New", "key", "N", "parent", "A").Want(http.StatusSeeOther)
	testkit.Equal(t, "after the moves", itemsOutline(eng), "1 B, 1.1 A, 1.1.1 N, 1.2 C, 1.3 Z")
	site.SignIn("mate").Post(itemsAt+"/A/place", "parent", "").Want(http.StatusForbidden)
}

func TestItemTypes(t *testing.T) {
	site := itemsSite(t, "id,title,type,owner\nR-1,Typed,Test,user:eng\n")
	admin, eng := site.SignIn("admin"), site.SignIn("eng")
	eng.Get("/p/bike/setup/types").Want(http.StatusForbidden)
	types := admin.Get("/p/bike/setup/types")
	types.Submit("form", "name", "test").Want(http.StatusUnprocessableEntity).Shows(`The type name "test" is taken`)
	types.Click("Test").Submit(`form[action$="/delete"]`).Want(http.StatusUnprocessableEntity).Shows("Test is in use")

	hazard := types.Submit("form", "name", "Hazard").Follow()
	attribute := hazard.Click("New attribute")
	attribute.Submit("form", "name", "Severity", "kind", "choice").Want(http.StatusUnprocessableEntity).Shows("at least one choice")
	attribute.Submit("form", "name", "Severity", "kind", "choice", "choices", "Minor\r\nFatal\r\n").Follow().Shows("Minor, Fatal")

	edit := eng.Get(itemsAt + "/R-1/edit").Lacks("Severity")
	edit = edit.Submit("form", "type", edit.Option("type", "Hazard"), "text", "Unsaved", "refresh", "yes").Want(http.StatusOK).Shows("Severity", "Unsaved")
	edit.Submit("form", "attribute:Severity", "Mild").Want(http.StatusUnprocessableEntity).Shows("Minor or Fatal")
	site.Apply(`rules: [{subject: "user:reader", effect: deny, permissions: [read], type: Hazard}]`)
	edit.Submit("form", "attribute:Severity", "Fatal").Want(http.StatusForbidden).Shows("A policy rule names the type Hazard", "Unsaved")
	site.Apply(`rules: []`)
	edit.Submit("form", "attribute:Severity", "Fatal").Follow().Shows("TypeHazard", "SeverityFatal")
}
