package web_test

import (
	"net/http"
	"strings"
	"testing"

	"ambit/internal/testkit"
	"ambit/models"
	"ambit/views"
)

const linkedSetup = `
users:
  - {username: sam, name: Samuel Secret, email: sam@example.com, switch_identity: one-person}
  - {username: shadow, switch_identity: one-person}
  - {username: asleep, switch_identity: one-person, disabled: true}
  - {username: mate}
  - {username: reader}
  - {username: boss}
groups: [{name: Outer}, {name: Inner, members: [sam]}]
shared_teams: [{name: Core, extendable: true, grants: [{role: Shared Team Manager, user: boss}]}]
projects:
  - key: p
    shared_team: Core
    teams: [{name: A}, {name: B}, {name: C}]
    members: [{user: sam, team: A}, {user: mate, team: B}, {user: reader, privileges: [DRAFT_ALL_RO]}]
    folders: [{path: Items/Closed, permissions: {Everyone: no-access}}]
`

func linkedSite(t *testing.T) *testkit.Site {
	t.Parallel()
	site := testkit.NewSite(t, linkedSetup)
	site.Load("p", "id,title,owner,folder\nS,Of Sam,user:sam,Items\nH,Shut away,user:sam,Items/Closed\nM,Of a leaver,user:mate,Items\nT,Of a team,team:C,Items\n")
	return site
}

func TestEveryFormThatGivesAccessNamesWhoCanSwitchToTheProfile(t *testing.T) {
	site := linkedSite(t)
	site.SignIn("sam").Post("/p/p/my-roles", "role", "Observer").Confirm().Want(http.StatusSeeOther)
	manager, setup := site.SignIn(models.ManagerName), site.Setup()
	permissions := manager.Get("/p/p/folders/" + siteID(setup.Folders, "Closed") + "/permissions")
	for name, page := range map[string]*testkit.Page{
		"a membership":       manager.Get("/p/p/setup/profiles/sam"),
		"an applied role":    manager.Get("/p/p/setup/profiles"),
		"a requested role":   manager.Get("/p/p/setup/members"),
		"a grant to a group": manager.Post("/p/p/setup/members/grant", "role", "Guest", "group", "Inner"),
		"a shared team":      manager.Post("/admin/shared-teams/"+siteID(setup.SharedTeams, "Core")+"/grant", "role", "Guest", "user", "sam"),
		"a subgroup":         manager.Post("/admin/groups/"+siteID(setup.Groups, "Outer")+"/people", "subgroup", "Inner"),
		"a group's manager":  manager.Post("/admin/groups/"+siteID(setup.Groups, "Outer")+"/people", "manager", "sam"),
		"an office":          manager.Post("/admin/organizations/"+views.ID(models.DefaultOrg)+"/officers", "creator", "sam"),
		"a folder":           permissions.Submit("form[method=post]", permissions.Find(`tr[data-group="Inner"] select`).AttrOr("name", ""), "read-only"),
		"a leaver's drafts":  manager.Get("/p/p/setup/profiles/mate/leave").Submit("form", "drafts_to", "user:sam"),
		"a team's drafts":    manager.Get("/p/p/setup/teams/"+siteID(setup.Teams, "C")+"/delete").Submit("form", "drafts_to", "user:sam"),
	} {
		if page.Status != http.StatusOK || !strings.Contains(page.Says(), "shadow") {
			t.Errorf("%s: status %d, and it says: %s", name, page.Status, models.Shorten(page.Says(), 500))
		}
	}
	testkit.Equal(t, "the setup, with nothing confirmed", site.Setup(), setup)
}

func TestOfAStrangersProfileOnlyTheUsernameShows(t *testing.T) {
	site := linkedSite(t)
	testkit.Must(t, testkit.Err(site.As("sam", "p").Comment(t.Context(), "S", "A remark")))
	reader := site.SignIn("reader")
	for _, address := range []string{"/p/p/items", "/p/p/items/S", "/p/p/items/S/access"} {
		reader.Get(address).Shows("sam").Lacks("Samuel", "sam@example.com", "/users/sam", "one-person", "shadow")
	}
}

func TestTheMenuSwitchesOnlyToEnabledProfiles(t *testing.T) {
	sam := linkedSite(t).SignIn("sam")
	testkit.Equal(t, "the menu", reviewValues(sam.Get("/"), `form[action="/switch"] [name=username]`), []string{"shadow"})
	sam.Post("/switch", "username", "asleep").Want(http.StatusForbidden)
	for _, username := range []string{"shadow", "sam", "shadow"} {
		sam.Post("/switch", "username", username).Want(http.StatusSeeOther)
		sam.Get("/p/p/items/S").Want(map[string]int{"sam": http.StatusOK, "shadow": http.StatusNotFound}[username])
	}
}

func TestAProfilesOwnerChangesItButNotWhileSwitchedToIt(t *testing.T) {
	site := linkedSite(t)
	site.SetPassword("sam")
	shadow := site.SignIn("shadow")
	shadow.Post("/switch", "username", "sam").Want(http.StatusSeeOther)
	change := func(client *testkit.Client, status int) {
		client.Post("/account", "name", "Renamed", "email", "new@example.com").Want(status)
		client.Post("/account/password", "current", testkit.Password, "password", "another-password").Want(status)
	}
	change(shadow, http.StatusForbidden)
	testkit.Equal(t, "the e-mail after the refusal", site.Viewer("sam").User().Email, "sam@example.com")

	sam := site.Visitor()
	signInAttempt(sam, "sam", testkit.Password).Want(http.StatusSeeOther)
	change(sam, http.StatusSeeOther)
	user := site.Viewer("sam").User()
	testkit.Equal(t, "name and e-mail", []string{user.Name, user.Email}, []string{"Renamed", "new@example.com"})
	signInAttempt(site.Visitor(), "sam", "another-password").Want(http.StatusSeeOther)
}

func TestASharedTeamManagerIsAProjectOwnerButListedUnderItsOwnRole(t *testing.T) {
	site := linkedSite(t)
	site.Apply(`roles: [{name: Shared Team Manager, privileges: []}]`)
	page := site.SignIn("boss").Get("/p/p/setup/members").Want(http.StatusOK)
	testkit.Equal(t, "those listed", siteAttributes(page, "data-member"), []string{"boss"})
	testkit.Equal(t, "the role", page.Find(`[data-member]`).Closest("[data-role]").AttrOr("data-role", ""), "Shared Team Manager")
}

func TestTheFormOfASiteRoleWarnsOfWhatCutsAcrossTheTree(t *testing.T) {
	form := linkedSite(t).SignIn(models.ManagerName).Get("/admin/new-role")
	testkit.Equal(t, "warnings", reviewValues(form, "label:has(.caution) input[name=privilege]"), []string{"DRAFT_ALL_RO", "TEAM_ALL_RO", "BASELINE_RW"})
}
