package web_test

import (
	"net/http"
	"testing"

	"github.com/PuerkitoBio/goquery"

	"ambit/internal/testkit"
	"ambit/models"
	"ambit/views"
)

// foldersSetup closes folders to Everyone in each of the ways that there are.
const foldersSetup = `
users: [{username: eng}, {username: insider}, {username: security}, {username: keeper}, {username: reader}]
groups: [{name: Inside, members: [insider, keeper]}, {name: Juniors}, {name: Staff, subgroups: [Juniors]}]
projects:
  - key: bike
    teams: [{name: All}]
    members:
      - {user: eng, team: All, role: Developer}
      - {user: insider, team: All, role: Developer}
      - {user: security, role: Project Owner}
      - {user: keeper, privileges: [FOLDER_ADMIN, ITEM_CREATE]}
      - {user: reader, privileges: [PROJECT_RO]}
    folders:
      - {path: Items/Plain/Deep}
      - {path: Items/Other}
      - {path: Items/Frozen, permissions: {Everyone: read-only}}
      - {path: Items/Vault, permissions: {Everyone: no-access, Inside: read-write}}
      - {path: Items/Vault/Takeover}
      - {path: Items/Vault/Takeover/Lobby, permissions: {Everyone: read-write}}
      - {path: Items/Vault/Limited, permissions: {Everyone: read-limited, Inside: read-write}}
      - {path: Items/Vault/Limited/Layoffs}
      - {path: Items/Staffroom, permissions: {Staff: read-only}}
      - {path: Public Queries/Team, permissions: {Everyone: read-write}}
      - {path: Public Queries/Board, permissions: {Everyone: no-access, Inside: read-write}}
`

type foldersSite struct{ *testkit.Site }

func newFoldersSite(t *testing.T) foldersSite {
	t.Parallel()
	site := testkit.NewSite(t, foldersSetup)
	site.Load("bike", `id,title,folder,owner
A,Mine,Items/Plain/Deep,user:eng
B,Mine too,Items/Plain,user:eng
F,Frozen draft,Items/Frozen,user:eng
L,In the lobby,Items/Vault/Takeover/Lobby,user:eng
S,Secret,Items/Vault/Takeover,user:insider
`)
	return foldersSite{site}
}

func (s foldersSite) id(path string) string {
	site := s.Viewer(models.ManagerName).Site
	folder, found := site.Folders.Find(func(f models.Folder) bool { return site.FolderPath(f.ID) == path })
	if !found {
		s.T.Fatalf("there is no folder %s", path)
	}
	return views.ID(folder.ID)
}

func (s foldersSite) at(path string) string { return "/p/bike/folders/" + s.id(path) }

func TestWhichFolderNamesShow(t *testing.T) {
	site := newFoldersSite(t)
	eng := site.SignIn("eng")
	tree := eng.Get(itemsAt).Find("nav.side a[data-folder]").Map(func(_ int, a *goquery.Selection) string {
		return a.AttrOr("data-folder", "") + " " + a.Find("small").Text()
	})
	testkit.Equal(t, "the tree", tree, []string{"Items 4", "Items/Frozen 1", "Items/Other 0", "Items/Plain 2", "Items/Plain/Deep 1", "Items/Staffroom 0",
		"Items/Vault 1", "Items/Vault/Limited 0", "Items/Vault/…/Lobby 1"})
	testkit.Equal(t, "the picker", eng.Get("/p/bike/new-item").Find("select[name=folder] option").Map(func(_ int, o *goquery.Selection) string { return o.Text() }),
		[]string{"Items", "Items/Other", "Items/Plain", "Items/Plain/Deep", "Items/Staffroom", "Items/Vault/…/Lobby"})
	eng.Get(itemsAt + "/L").Shows("Items/Vault/…/Lobby")

	hidden := site.id("Items/Vault/Takeover")
	for _, page := range []*testkit.Page{
		eng.Get(itemsAt + "?col=folder"), eng.Get(itemsAt + "/L/access"), eng.Get("/p/bike/folders"), eng.Get("/p/bike/new-folder"), eng.Get("/p/bike/export"),
		eng.Post("/p/bike/move-items", "item", "A"),
		eng.Get(itemsAt + "?folder=" + hidden).Want(http.StatusNotFound),
		eng.Get("/p/bike/folders/" + hidden).Want(http.StatusNotFound),
		eng.Get(site.at("Items/Vault/Takeover/Lobby")).Want(http.StatusForbidden),
		eng.Post("/p/bike/move-items", "item", "A", "folder", hidden).Want(http.StatusUnprocessableEntity),
		eng.Post(itemsAt, "title", "T", "folder", hidden).Want(http.StatusUnprocessableEntity),
		eng.Post("/p/bike/new-folder", "name", "X", "parent", hidden).Want(http.StatusUnprocessableEntity),
	} {
		page.Lacks("Takeover", "Layoffs", "Secret")
	}
	// A guess at a hidden name is answered as any other name is.
	for _, name := range []string{"Takeover", "Anything"} {
		eng.Post("/p/bike/new-folder", "name", name, "parent", site.id("Items/Vault")).Want(http.StatusForbidden).Shows("Items/Vault is no-access for you").Lacks("taken")
	}
}

func TestMovingItems(t *testing.T) {
	site := newFoldersSite(t)
	eng := site.SignIn("eng")
	move := func(client *testkit.Client, to string, keys ...string) *testkit.Page {
		pairs := []string{"folder", site.id(to)}
		for _, key := range keys {
			pairs = append(pairs, "item", key)
		}
		return client.Post("/p/bike/move-items", pairs...)
	}
	move(eng, "Items/Frozen", "A").Want(http.StatusForbidden).Shows("read-only for you, and this needs read-write")
	move(eng, "Items/Vault", "A").Want(http.StatusForbidden)
	move(eng, "Items/Vault/Limited", "A").Want(http.StatusForbidden)
	move(eng, "Public Queries/Team", "A").Want(http.StatusUnprocessableEntity)
	move(eng, "Items/Other", "A", "F").Want(http.StatusForbidden).Shows("F: This item is read-only")
	move(eng, "Items/Other", "A", "S").Want(http.StatusNotFound)
	move(site.SignIn("insider"), "Items/Other", "A").Want(http.StatusForbidden)
	other := itemsAt + "?folder=" + site.id("Items/Other")
	testkit.Equal(t, "after the refusals", eng.Get(other).Keys(), nil)

	form := eng.Post("/p/bike/move-items", "item", "A", "item", "B").Want(http.StatusOK)
	form.Submit("form", "folder", form.Option("folder", "Items/Other")).Follow().Shows("Moved 2 items to Items/Other")
	testkit.Equal(t, "after the move", eng.Get(other).Keys(), []string{"A", "B"})
	eng.Post("/p/bike/move-items", "item", "A", "folder", "items/plain").Follow().Shows("Moved 1 item to Items/Plain")
}

func TestChangingFolders(t *testing.T) {
	site := newFoldersSite(t)
	eng := site.SignIn("eng")
	create := eng.Get("/p/bike/folders").Click("New folder")
	create.Submit("form", "name", "plain").Want(http.StatusUnprocessableEntity).Shows(`The folder name "plain" is taken`)
	create.Submit("form", "name", "a/b").Want(http.StatusUnprocessableEntity).Shows("slash")
	site.SignIn("reader").Post("/p/bike/new-folder", "name", "X", "parent", site.id("Items")).Want(http.StatusForbidden)
	create.Submit("form", "name", "Fresh").Follow().Shows("Fresh")

	moveTo := func(client *testkit.Client, folder, parent string) *testkit.Page {
		return client.Post(site.at(folder), "name", "Moved", "parent", site.id(parent)).Confirm()
	}
	moveTo(eng, "Items/Plain", "Items/Plain/Deep").Want(http.StatusUnprocessableEntity).Shows("its own subfolders")
	moveTo(eng, "Items/Plain", "Items/Plain").Want(http.StatusUnprocessableEntity)
	moveTo(eng, "Items/Plain", "Items/Frozen").Want(http.StatusForbidden)
	moveTo(eng, "Items/Frozen", "Items/Plain").Want(http.StatusForbidden)
	moveTo(eng, "Items/Plain", "Public Queries/Team").Want(http.StatusUnprocessableEntity).Shows("between Items and Public Queries")
	moveTo(eng, "Items", "Items/Other").Want(http.StatusForbidden).Shows("root")
	moveTo(eng, "Items/Plain", "Items/Staffroom").Want(http.StatusForbidden).Shows("SECURITY_ADMIN")
	moveTo(site.SignIn("insider"), "Items/Vault/Takeover", "Items").Want(http.StatusForbidden).Shows("SECURITY_ADMIN")
	moveTo(site.SignIn("keeper"), "Items/Vault/Takeover", "Items").Want(http.StatusForbidden).Shows("SECURITY_ADMIN")
	eng.Get("/p/bike/folders").Lacks("Moved")

	moveTo(eng, "Items/Plain", "Items/Fresh").Want(http.StatusSeeOther)
	eng.Get(itemsAt + "/A").Shows("Items/Fresh/Moved/Deep")
	moveTo(site.SignIn("security"), "Items/Vault/Takeover", "Items").Want(http.StatusSeeOther)
	eng.Get(itemsAt + "/S").Want(http.StatusOK)

	eng.Post(site.at("Items/Fresh") + "/delete").Want(http.StatusUnprocessableEntity).Shows("has subfolders")
	deep := site.at("Items/Fresh/Moved/Deep")
	eng.Post(deep + "/delete").Want(http.StatusUnprocessableEntity).Shows("not empty")
	eng.Post(itemsAt + "/A/delete").Want(http.StatusSeeOther)
	eng.Post(deep + "/delete").Follow().Shows("The folder Deep is deleted")
	eng.Get(itemsAt + "?state=deleted&col=folder").Shows("Items/Fresh/Moved")
}

func TestFolderPermissionEditor(t *testing.T) {
	site := newFoldersSite(t)
	eng, security, keeper := site.SignIn("eng"), site.SignIn("security"), site.SignIn("keeper")
	address := site.at("Items/Plain") + "/permissions"
	eng.Get(address).Want(http.StatusForbidden)
	eng.Get("/p/bike/folder-matrix").Want(http.StatusForbidden)
	editor := security.Get(address)
	field := func(group string) string { return editor.Find(`tr[data-group="`+group+`"] select`).AttrOr("name", "") }

	testkit.Equal(t, "groups that FOLDER_ADMIN may set", keeper.Get(address).Find("tr[data-group]:has(select) th").Text(), "Inside")
	for _, group := range []string{"Everyone", "Staff"} {
		keeper.Post(address, field(group), "no-access").Want(http.StatusForbidden).Shows("needs SECURITY_ADMIN")
	}
	security.Post(address, field("Staff"), "everything").Want(http.StatusUnprocessableEntity)
	keeper.Get(address).Submit("form[method=post]", field("Inside"), "read-write").Confirm().Want(http.StatusSeeOther)
	// This form was opened before that change, and does not undo it.
	editor.Submit("form[method=post]", field("Everyone"), "no-access", field("Staff"), "read-only").Confirm().Want(http.StatusSeeOther)
	testkit.Equal(t, "what eng still sees", site.Sees("eng", "bike"), []string{"F draft RO", "L draft RW"})

	deep := site.at("Items/Plain/Deep") + "/permissions"
	security.Get(deep).Shows("read-onlySet on Items/Plain for Staff")
	security.Get(deep + "?user=insider").Shows("read-write for group Inside, as set on Items/Plain")
	security.Get(deep + "?user=nobody").Shows("No enabled profile")
	testkit.Equal(t, "a row of the matrix", security.Get("/p/bike/folder-matrix").Find(`tr[data-folder="Items/Plain/Deep"] td`).Map(func(_ int, td *goquery.Selection) string { return td.Text() }),
		[]string{"no-access", "read-write", "read-only"})
}

func TestSavedQueriesRunAsTheirViewer(t *testing.T) {
	site := newFoldersSite(t)
	eng, insider := site.SignIn("eng"), site.SignIn("insider")
	form := insider.Get(itemsAt + "?sort=-key&col=type&state=draft").Click("Save query")
	form.Submit("form", "name", "").Want(http.StatusUnprocessableEntity)
	form.Submit("form", "name", "Root", "folder", site.id("Public Queries")).Want(http.StatusForbidden)
	save := func(name, folder string) string {
		return form.Submit("form", "name", name, "folder", folder).Want(http.StatusSeeOther).Header.Get("Location")
	}
	personal, board, team := save("Private thoughts", ""), save("Board matters", site.id("Public Queries/Board")), save("Drafts", site.id("Public Queries/Team"))
	form.Submit("form", "name", "drafts", "folder", site.id("Public Queries/Team")).Want(http.StatusUnprocessableEntity).Shows("already")

	testkit.Equal(t, "its owner's rows", insider.Get(team).Shows("Type").Keys(), []string{"S", "L", "F", "B", "A"})
	testkit.Equal(t, "another's rows", eng.Get(team).Keys(), []string{"L", "F", "B", "A"})
	eng.Get("/p/bike/queries").Shows("Drafts").Lacks("Private thoughts", "Board matters")
	for _, address := range []string{personal, board} {
		eng.Get(address).Want(http.StatusNotFound)
		eng.Post(address, "name", "Mine now").Want(http.StatusNotFound)
		eng.Post(address + "/delete").Want(http.StatusNotFound)
	}
	site.SignIn("MANAGER").Get(personal).Want(http.StatusNotFound)

	eng.Get(team+"/edit").Submit("form", "name", "My copy", "folder", "", "copy", "yes").Follow().Shows("My copy")
	site.SignIn("security").Get(team+"/edit").Submit("form", "name", "Renamed", "folder", site.id("Public Queries")).Want(http.StatusSeeOther)
	eng.Get(team).Shows("Renamed", "Copy query")
	eng.Post(team + "/delete").Want(http.StatusForbidden)
	site.SignIn("security").Post(site.at("Public Queries/Board") + "/delete").Want(http.StatusUnprocessableEntity).Shows("not empty")
	insider.Post(board + "/delete").Follow().Shows("is deleted")
	insider.Get(board).Want(http.StatusNotFound)
}

func TestChartCountsWhatTheViewerSees(t *testing.T) {
	site := itemsSite(t, "id,title,owner,Markets\nA,A,user:eng,\"EU, US\"\nB,B,user:eng,EU\nC,C,project,\nX,X,user:other,Japan\n")
	eng := site.SignIn("eng")
	for by, want := range map[string]string{"": "draft2current1", "owner": "eng2Project1", "type": "Requirement3", "%40Markets": "EU2(none)1US1"} {
		page := eng.Get("/p/bike/chart?by=" + by).Want(http.StatusOK)
		testkit.Equal(t, "the table by "+by, page.Find("tbody").Text(), want)
		testkit.Equal(t, "the drawing by "+by, page.Find("svg text").Text(), want)
	}
	saved := eng.Get("/p/bike/chart?by=owner").Click("Save query").Submit("form", "name", "Owners").Follow()
	testkit.Equal(t, "bars of the saved chart", saved.Find("svg rect").Length(), 2)
}
