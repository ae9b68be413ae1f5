package access_test

import (
	"fmt"
	"strings"
	"testing"

	"ambit/access"
	"ambit/internal/exchange/setupfile"
	"ambit/models"
)

// tableScope is the scope of the user me in the project p of a setup file.
type tableScope struct {
	*access.Scope
	t *testing.T
}

func newTableScope(t *testing.T, format string, args ...any) tableScope {
	t.Helper()
	setup := models.NewSetup()
	file, err := setupfile.Parse(strings.NewReader("version: 1\n" + fmt.Sprintf(format, args...)))
	if err == nil {
		err = file.Apply(setup)
	}
	if err != nil {
		t.Fatal(err)
	}
	site := access.NewSite(setup)
	user, _ := site.UserNamed("me")
	project, _ := site.ProjectKeyed("p")
	scope, _ := site.Scope(user.ID, project.ID)
	return tableScope{scope, t}
}

func (s tableScope) folder(path string) models.FolderID {
	return s.Site.Clone().EnsureFolder(s.Project.ID, path).ID
}

func (s tableScope) itemType(name string) models.TypeID {
	found, _ := models.FindNamed(s.Site.TypesOf(s.Project.ID), name)
	return found.ID
}

// facts are those of a Requirement in Items, by its owner or by the state of a version.
func (s tableScope) facts(place string) models.Facts {
	facts := models.Facts{Owner: models.ProjectOwner, State: models.State(place), Folder: s.Root(access.ItemsTree), Type: s.itemType("Requirement")}
	if strings.Contains(place, ":") {
		var err error
		if facts.Owner, err = s.Site.ParseOwner("owner", s.Project.ID, place); err != nil {
			s.t.Fatal(err)
		}
		facts.State = models.Draft
	}
	return facts
}

// tableTeams takes my team and my privileges.
const tableTeams = `
users: [{username: me}, {username: mate}, {username: sibling}, {username: nephew}, {username: up}, {username: down}, {username: uncle}, {username: loner}]
projects:
  - key: p
    name: P
    teams: [{name: Up}, {name: Uncle}, {name: Mine, parent: Up}, {name: Sibling, parent: Up}, {name: Nephew, parent: Sibling},
      {name: Down, parent: Mine}, {name: Deep, parent: Down}]
    members: [{user: me, team: %s, privileges: [%s]}, {user: mate, team: Mine}, {user: sibling, team: Sibling}, {user: nephew, team: Nephew},
      {user: up, team: Up}, {user: down, team: Down}, {user: uncle, team: Uncle}, {user: loner}]
`

func TestEachOwnershipLineReachesNoFurtherThanItSays(t *testing.T) {
	t.Parallel()
	const (
		users    = "user:mate user:sibling user:nephew user:up user:down user:uncle user:loner"
		teams    = "team:Mine team:Sibling team:Nephew team:Up team:Down team:Deep team:Uncle"
		versions = "open current superseded retired"
		relative = "TEAM_USER_RW, TEAM_LEADER, TEAM_RO, TEAM_BYPASS, TEAM_DOWN_RO, TEAM_UP_RO"
	)
	for _, c := range []struct{ team, privileges, ro, rw string }{
		{"Mine", "", "user:mate", ""},
		{"Mine", "PROJECT, APPROVAL, ITEM_CREATE, SECURITY_ADMIN, FOLDER_ADMIN, MODIFY_USER_DOWN, TEAM_REASSIGN, ALLOW_EXPORT", "user:mate", ""},
		{"Mine", "TEAM_USER_RW", "", "user:mate"},
		{"Mine", "TEAM_RO", "user:mate team:Mine", ""},
		{"Mine", "TEAM_LEADER", "", "user:mate team:Mine"},
		{"Mine", "TEAM_BYPASS", "user:mate user:sibling team:Sibling", ""},
		{"Up", "TEAM_BYPASS", "user:up user:uncle team:Uncle", ""},
		{"Mine", "TEAM_DOWN_RO", "user:mate team:Down team:Deep", ""},
		{"Deep", "TEAM_UP_RO", "team:Down team:Mine team:Up", ""},
		{"null", relative, "", ""},
		{"null", "DRAFT_ALL_RO", users, ""},
		{"null", "TEAM_ALL_RO", teams, ""},
		{"null", "PROJECT_RO", "current", ""},
		{"null", "BASELINE_RO", "open superseded retired", ""},
		{"null", "BASELINE_RW", "", versions},
	} {
		scope, want := newTableScope(t, tableTeams, c.team, c.privileges), map[string]models.Level{"user:me": models.RW}
		for level, places := range map[models.Level]string{models.RO: c.ro, models.RW: c.rw} {
			for place := range strings.FieldsSeq(places) {
				want[place] = level
			}
		}
		for place := range strings.FieldsSeq("user:me " + users + " " + teams + " " + versions) {
			if got := scope.Level(scope.facts(place)); got != want[place] {
				t.Errorf("in team %s with [%s], %s is %v, want %v", c.team, c.privileges, place, got, want[place])
			}
		}
	}
}

// tableRules takes rules of the site and of the project.
const tableRules = `
rules: [%s]
users: [{username: me}, {username: mate}, {username: other}]
groups: [{name: Outer, subgroups: [Inner]}, {name: Inner, members: [me]}, {name: Strangers, members: [other]}]
projects:
  - {key: top, name: Top, grants: [{role: Guest, user: me}]}
  - key: p
    name: P
    parent: top
    teams: [{name: Mine}]
    members: [{user: me, team: Mine, privileges: [TEAM_USER_RW]}, {user: mate, team: Mine}, {user: other}]
    rules: [%s]
`

func TestRulePrecedence(t *testing.T) {
	t.Parallel()
	rule := func(text string) string {
		if parts := strings.SplitN(text+" ", " ", 4); text != "" {
			return fmt.Sprintf("{subject: %q, effect: %s, permissions: [%s], %s}", parts[0], parts[1], parts[2], parts[3])
		}
		return ""
	}
	for _, c := range []struct{ site, project, place, want string }{
		{"group:Outer grant read", "", "user:other", "RO"},
		{"group:Everyone grant modify", "", "user:other", "RW"},
		{"group:Everyone grant download", "", "user:other", "none"},
		{"group:Strangers grant read", "user:other grant read", "user:other", "none"},
		{"role:Guest grant read", "", "user:other", "RO"},
		// A role from the parent makes no participant, and neither does a membership.
		{"participants grant read", "", "user:other", "none"},
		{"group:Outer grant read type: Test", "group:Outer grant read state: open", "user:other", "none"},
		{"group:Outer grant read type: requirement, state: draft", "", "user:other", "RO"},
		{"group:Outer deny read", "group:Inner grant read", "user:mate", "none"},
		{"group:Outer grant read", "role:Guest deny read", "user:mate", "none"},
		{"user:me grant read", "group:Inner deny read", "user:mate", "RW"},
		{"user:me deny read", "user:me grant read", "user:mate", "none"},
		{"user:me grant modify", "group:Inner deny read", "user:mate", "none"},
		{"group:Everyone absolute-deny read", "user:me grant read", "user:mate", "none"},
		{"group:Outer deny modify", "", "user:mate", "RO"},
		{"group:Outer deny download", "", "user:mate", "RW, no download"},
		{"user:me deny read,modify,download", "", "user:me", "RW"},
		{"group:Outer absolute-deny modify,download", "", "user:me", "RO, no download"},
		{"group:Outer absolute-deny read", "", "user:me", "none"},
		{"user:me grant modify", "", "open", "RO"},
	} {
		scope := newTableScope(t, tableRules, rule(c.site), rule(c.project))
		facts := scope.facts(c.place)
		got := scope.Level(facts).String()
		if got != "none" && !scope.Downloads(facts) {
			got += ", no download"
		}
		if got != c.want {
			t.Errorf("with %q and %q, %s is %s, want %s", c.site, c.project, c.place, got, c.want)
		}
	}
}

func TestARuleGivesNoEntryAndNoneBindsManager(t *testing.T) {
	t.Parallel()
	scope := newTableScope(t, `
rules: [{subject: "user:me", effect: grant, permissions: [read, modify]}, {subject: "user:MANAGER", effect: absolute-deny, permissions: [read]}]
users: [{username: me}]
projects: [{key: p, name: P}]`)
	scope.Scope, _ = scope.Site.Scope(models.Manager, scope.Project.ID)
	draft := scope.facts("user:me")
	if got := scope.Level(draft); got != models.RO {
		t.Errorf("MANAGER has %v on another's draft", got)
	}
	if outsider, enters := scope.Site.Scope(draft.Owner.User(), scope.Project.ID); enters || outsider.Level(draft) != models.None || len(outsider.Filter(access.Readable).Clauses) > 0 {
		t.Error("someone without entry reaches their own draft")
	}
}

func TestWhatAScopeDoesNotKnowIsHidden(t *testing.T) {
	t.Parallel()
	scope := newTableScope(t, tableTeams, "Mine", models.AllPrivileges)
	for name, spoil := range map[string]func(*models.Facts){
		"folder": func(f *models.Facts) { f.Folder = 999 }, "type": func(f *models.Facts) { f.Type = 999 },
		"state": func(f *models.Facts) { f.State = "odd" }, "owner": func(f *models.Facts) { f.Owner.Kind = 0 },
	} {
		facts := scope.facts("user:me")
		if spoil(&facts); scope.Level(facts) != models.None {
			t.Errorf("an unknown %s gives %v", name, scope.Level(facts))
		}
	}
}

func TestWhichFolderNamesShow(t *testing.T) {
	t.Parallel()
	scope := newTableScope(t, `
users: [{username: me}]
projects:
  - key: p
    name: P
    members: [{user: me}]
    folders:
      - {path: Items/Closed, permissions: {Everyone: no-access}}
      - {path: Items/Closed/A/B/Opened, permissions: {Everyone: read-only}}
      - {path: Items/Closed/A/B/Opened/Shut, permissions: {Everyone: no-access}}
      - {path: Items/Closed/Z/Ajar, permissions: {Everyone: read-write}}
      - {path: Items/Closed/Limited, permissions: {Everyone: read-limited}}
      - {path: Items/Closed/Limited/Inherits}
      - {path: Items/Closed/Denied, permissions: {Everyone: no-access}}
      - {path: Public Queries, permissions: {Everyone: no-access}}
      - {path: Public Queries/Inside}`)
	var paths []string
	for _, folder := range append(scope.Folders(access.ItemsTree), scope.Folders(access.QueriesTree)...) {
		if paths = append(paths, folder.Path); scope.FolderPath(folder.ID) != folder.Path {
			t.Errorf("%s is also called %s", folder.Path, scope.FolderPath(folder.ID))
		}
	}
	const want = "Items, Items/Closed, Items/Closed/Limited, Items/Closed/…/Ajar, Items/Closed/…/Opened, Items/Closed/…/Opened/Shut, Public Queries"
	if got := strings.Join(paths, ", "); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	hidden, missing := scope.MayFillFolder(access.ItemsTree, scope.folder("Items/Closed/Denied")), scope.MayFillFolder(access.ItemsTree, 999)
	if hidden == nil || hidden.Error() != missing.Error() {
		t.Errorf("a hidden folder gives %v, and a missing one %v", hidden, missing)
	}
}

func TestAGroupsPermissionIsFoundFromThatGroup(t *testing.T) {
	t.Parallel()
	scope := newTableScope(t, `
users: [{username: me}]
groups: [{name: Top, subgroups: [Left, Right]}, {name: Left, subgroups: [Low]}, {name: Right, subgroups: [Low]}, {name: Low}, {name: Apart}]
projects:
  - key: p
    folders:
      - {path: Items/A, permissions: {Everyone: no-access, Top: read-write, Left: read-only, Right: no-access}}
      - {path: Items/A/B, permissions: {Right: read-limited}}`)
	for path, want := range map[string]string{
		"Items":     "Apart read-write, Everyone read-write, Left read-write, Low read-write, Right read-write, Top read-write",
		"Items/A":   "Apart no-access, Everyone no-access, Left read-only, Low read-only, Right no-access, Top read-write",
		"Items/A/B": "Apart no-access, Everyone no-access, Left read-only, Low read-limited, Right read-limited, Top read-write",
	} {
		var got []string
		for _, group := range models.ByName(scope.Site.Groups.All()) {
			got = append(got, group.Name+" "+string(scope.Site.GroupPermission(group.ID, scope.folder(path)).Permission))
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("on %s: got %q, want %s", path, got, want)
		}
	}
}

func TestAProjectsRoleStaysTheSameWhereItIsInherited(t *testing.T) {
	t.Parallel()
	scope := newTableScope(t, `
users: [{username: me}, {username: other}]
projects:
  - {key: top, roles: [{name: Fitter, privileges: [PROJECT_RO]}], grants: [{role: Fitter, user: me}]}
  - key: p
    parent: top
    roles: [{name: Fitter, privileges: [BASELINE_RO]}]
    rules:
      - {subject: "role:Fitter", effect: deny, permissions: [read]}
      - {subject: "role:Fitter", role_project: top, effect: grant, permissions: [read], state: draft}`)
	// Neither the privileges nor the rule of its namesake apply.
	for place, want := range map[string]models.Level{"current": models.RO, "open": models.None, "user:other": models.RO} {
		if got := scope.Level(scope.facts(place)); got != want {
			t.Errorf("%s is %v, want %v", place, got, want)
		}
	}
}
