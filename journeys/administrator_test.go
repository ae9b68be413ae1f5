package journeys

import (
	"strings"
	"testing"

	"ambit/internal/testkit"
	"ambit/internal/testkit/chrome"
)

func ownedSite(t *testing.T) *testkit.Site {
	site := testkit.NewSite(t, `
users: [{username: owner}, {username: eng}]
projects:
  - key: bike
    name: Sample Bike
    teams: [{name: Brakes}]
    members: [{user: owner, role: Project Owner}, {user: eng, team: Brakes, role: Developer}]`)
	site.Load("bike", "id,title,owner\nBRK-1,Stops,user:eng\n")
	site.SetPassword("owner", "eng")
	return site
}

func TestArchivingAProjectAndRestoringIt(t *testing.T) {
	t.Parallel()
	owner := chrome.Serve(ownedSite(t)).SignIn("owner", testkit.Password).Open("/p/bike/setup/settings")
	eng := owner.Another().SignIn("eng", testkit.Password)

	owner.Click("Archive project").Shows("Archive Sample Bike?", "eng loses RW on 1 item (keeps RO)").Confirm().Shows("The project is archived.")
	eng.Open("/").Lacks("Sample Bike").Click("Archived (1)").Click("Sample Bike").Click("Items").Shows("This project is archived").Lacks("New item")
	testkit.Equal(t, "while archived", eng.Rows(), map[string]string{"BRK-1": "RO"})

	owner.Click("Restore project").Confirm().Shows("The project is in use again.").Lacks("This project is archived")
	testkit.Equal(t, "once restored", eng.Click("Items").Rows(), map[string]string{"BRK-1": "RW"})
}

func TestApplyingARoleWithoutScripts(t *testing.T) {
	t.Parallel()
	site := ownedSite(t)
	owner := chrome.Serve(site).WithoutScripts().SignIn("owner", testkit.Password).Open("/p/bike/setup/profiles/eng")
	testkit.Equal(t, "the script ran", strings.Contains(chrome.Eval[string](owner, `document.documentElement.className`), "js"), false)
	owner.Choose("Apply a role", "Guest").Click("Save").Confirm().Shows("The profile eng is saved.")
	testkit.Equal(t, "privileges", site.As("eng", "bike").Scope.Privileges.String(), "PROJECT_RO")
}
