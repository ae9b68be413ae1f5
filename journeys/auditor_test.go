package journeys_test

import (
	"testing"

	"ambit/internal/testkit"
	"ambit/internal/testkit/chrome"
)

func TestAnAuditorFindsOutWhoCouldSeeWhat(t *testing.T) {
	t.Parallel()
	site := testkit.NewSite(t, `
users: [{username: auditor}, {username: lead, switch_identity: one-person}, {username: contractor, switch_identity: one-person}, {username: buyer}]
projects:
  - key: bike
    name: Super Bike
    teams: [{name: Brakes}, {name: Pads, parent: Brakes}, {name: Suppliers}]
    members:
      - {user: auditor, privileges: [PROJECT, TEAM_ALL_RO]}
      - {user: lead, team: Brakes, role: Team Leader}
      - {user: buyer, team: Suppliers, privileges: [TEAM_DOWN_RO]}`)
	site.Load("bike", "id,title,owner,state\nPAD-1,Pads last,team:Pads,draft\n")
	site.SetPassword("auditor")
	tab := chrome.Serve(site).SignIn("auditor", testkit.Password)

	tab.Open("/p/bike/setup").Click("Access report").Shows("reads every team’s drafts auditor", "contractor can switch to it")
	tab.Open("/p/bike/items/PAD-1/access").Shows("Why is PAD-1 read-only for you?").
		Click("Who else can see it?").Shows("TEAM_DOWN_RO, from lead’s applied role Team Leader", "Can switch to lead").Lacks("buyer", "one-person")
	tab.Click("Ask why not").Fill("Ask about someone else", "buyer").Click("Explain").Shows("Why is PAD-1 hidden from buyer?")

	tab.Open("/p/bike/setup/profiles/lead").Click("Is leaving…").Click("End their access").Shows("lead loses RO on 1 item", "contractor loses RO on 1 item")
	tab.Click("Go back").Shows("lead is leaving").Click("End their access").Confirm().Shows("lead is removed from Super Bike.")
	tab.Open("/p/bike/items/PAD-1/who").Shows("Who can see PAD-1?").Lacks("contractor", `data-reader="lead"`)
	tab.Click("Log").Fill("What", "Removed lead").Click("Filter").Shows("TEAM_DOWN_RO").Lacks("Added")
}
