package web_test

import (
	"net/http"
	"testing"

	"ambit/internal/testkit"
)

const explainSetup = `
users:
  - {username: admin}
  - {username: lead, switch_identity: maria-secret-link}
  - {username: eng, name: Erin Engel}
  - {username: pad}
  - {username: buyer}
  - {username: maria, switch_identity: maria-secret-link}
  - {username: guest}
  - {username: gone, disabled: true}
groups: [{name: Safety, members: [eng], managers: [buyer]}]
projects:
  - key: bike
    name: Super Bike
    teams: [{name: Brakes}, {name: Pads, parent: Brakes}, {name: Suppliers}]
    members:
      - {user: admin, privileges: [PROJECT, DRAFT_ALL_RO, TEAM_ALL_RO, PROJECT_RO]}
      - {user: lead, team: Brakes, role: Team Leader}
      - {user: eng, team: Brakes, role: Members}
      - {user: pad, team: Pads, role: Members}
      - {user: buyer, team: Suppliers, privileges: [TEAM_DOWN_RO]}
      - {user: gone, team: Pads, role: Members}
    grants: [{role: Guest, user: guest}, {role: Guest, group: Safety}]
    folders: [{path: Items/Hazards, permissions: {Everyone: no-access, Safety: read-only}}, {path: Items/Hazards/Recalls}]
`

const explainItems = `id,title,owner,state,folder
PAD-1,Pads last,team:Pads,draft,Items
PAD-2,Pads are quiet,team:Pads,draft,Items
ENG-1,Lever force,user:eng,draft,Items
SYS-1,Total mass,project,current,Items
HAZ-1,Brake fade,project,current,Items/Hazards
`

func explainSite(t *testing.T) *testkit.Site {
	t.Helper()
	site := testkit.NewSite(t, explainSetup)
	site.Load("bike", explainItems)
	return site
}

func TestWhyNamesTheRelationThePrivilegeAndWhatRWWouldTake(t *testing.T) {
	t.Parallel()
	page := explainSite(t).SignIn("lead").Get("/p/bike/items/PAD-1/access").Want(http.StatusOK).Shows(
		"Why is PAD-1 read-only for you?", "You are a member of Super Bike, in team Brakes.", "Team Pads, a sub-team of your team",
		"TEAM_DOWN_RO, from your applied role Team Leader, lets you read it.", "A place in Team Pads with TEAM_LEADER",
	).Lacks("Who else can see it?", "Ask about someone else")
	testkit.Equal(t, "quiet steps", page.Find("#why ol.steps li.soft").Length(), 3)
	testkit.Equal(t, "the card ends with its actions", page.Find("#why > :last-child").Is(".actions"), true)
}

func TestWhyAndWhoAnswerAHiddenItemAsAMissingOne(t *testing.T) {
	t.Parallel()
	admin := explainSite(t).SignIn("admin")
	for _, page := range []string{"/access", "/access?user=eng", "/access?user=nobody", "/who"} {
		hidden := admin.Get("/p/bike/items/HAZ-1" + page).Want(http.StatusNotFound)
		testkit.Equal(t, page, hidden.Body, admin.Get("/p/bike/items/HAZ-9"+page).Body)
	}
}

func TestOnlyProjectHoldersAskAboutOthers(t *testing.T) {
	t.Parallel()
	site := explainSite(t)
	lead, admin := site.SignIn("lead"), site.SignIn("admin")
	lead.Get("/p/bike/items/PAD-1/access?user=eng").Want(http.StatusForbidden)
	lead.Get("/p/bike/items/PAD-1/access?user=nobody").Want(http.StatusForbidden)
	lead.Get("/p/bike/items/PAD-1/who").Want(http.StatusForbidden)

	ask := admin.Get("/p/bike/items/PAD-1/access")
	ask.Submit("form", "user", "eng").Shows("Why is PAD-1 hidden from eng?", "None of eng’s privileges reaches that far.", "TEAM_DOWN_RO or TEAM_ALL_RO",
		"eng has the role Guest, through group Safety.")
	ask.Submit("form", "user", "gone").Shows("The profile gone is disabled", "Enabling the profile")
	ask.Submit("form", "user", "maria").Shows("no membership and no role", "maria can switch to lead, which can read it.").Lacks("maria-secret-link")
	ask.Submit("form", "user", "nobody").Want(http.StatusUnprocessableEntity).Shows(`There is no profile "nobody".`)
}

func explainReaders(page *testkit.Page) map[string]string {
	readers := map[string]string{}
	for _, row := range page.Find("tr[data-reader]").EachIter() {
		readers[row.AttrOr("data-reader", "")] = row.AttrOr("data-level", "") + " " + row.Find("[data-via]").AttrOr("data-via", "")
	}
	return readers
}

func TestWhoListsReadersAndThoseWhoCanSwitchToOne(t *testing.T) {
	t.Parallel()
	page := explainSite(t).SignIn("eng").Get("/p/bike/items/ENG-1/access").Click("Who else can see it?").Want(http.StatusOK).
		Shows("2 profiles can change it, 2 can only read it and 1 can get to it only by Switch User.", "TEAM_LEADER, from lead’s applied role Team Leader").
		Lacks("maria-secret-link", "buyer")
	testkit.Equal(t, "readers", explainReaders(page), map[string]string{"eng": "RW ", "lead": "RW ", "admin": "RO ", "MANAGER": "RO ", "maria": "none lead"})
	testkit.Equal(t, "by team", explainReaders(page.Submit("form", "q", "brakes")), map[string]string{"eng": "RW ", "lead": "RW "})
	testkit.Equal(t, "by switch", explainReaders(page.Submit("form", "access", "switch")), map[string]string{"maria": "none lead"})
}
