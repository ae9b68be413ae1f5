package journeys_test

import (
	"testing"

	"ambit/internal/testkit"
	"ambit/internal/testkit/chrome"
)

func TestAPartnerSeesOneSubproject(t *testing.T) {
	t.Parallel()
	site := testkit.NewSite(t, `
users: [{username: owner}, {username: partner}]
projects:
  - {key: bike, name: Super Bike, grants: [{role: Project Owner, user: owner}]}
  - {key: motor, name: Secret Motor, parent: bike}
`)
	site.SetPassword("owner", "partner")
	owner := chrome.Serve(site).SignIn("owner", testkit.Password)
	owner.Open("/p/bike/setup/settings").Click("New subproject").Fill("Name", "Brake Supply").Click("Create project").Confirm()
	site.Load("brake-supply", "id,title,owner,state\nBRK-1,Stop within 4 m,project,current\n")
	owner.Open("/admin/groups").Fill("Name of a new group", "Stoppers Ltd").Click("Create group").Confirm().
		Fill("Add members", "partner").Click("Add").Confirm().Shows("Added partner as member")
	owner.Open("/p/brake-supply/setup/members").Choose("Role", "Observer").Choose("Or to a group", "Stoppers Ltd").Click("Grant").Confirm().
		Shows("Through group Stoppers Ltd", "In parent project Super Bike")

	partner := owner.Another().SignIn("partner", testkit.Password)
	partner.Open("/").Shows("Brake Supply", "Observer, through group Stoppers Ltd").Lacks("Super Bike", "Secret Motor")
	testkit.Equal(t, "items", partner.Open("/p/brake-supply/items").Lacks("Super Bike").Rows(), map[string]string{"BRK-1": "RO"})
	partner.Open("/p/bike").Shows("nothing at this address").Lacks("Super Bike")

	owner.Open("/admin/groups").Click("Stoppers Ltd").Click("Remove member partner").Confirm()
	partner.Open("/").Shows("No projects yet").Lacks("Brake Supply")
}
