package journeys

import (
	"testing"

	"github.com/chromedp/chromedp"

	"ambit/internal/store"
	"ambit/internal/testkit"
	"ambit/internal/testkit/chrome"
)

func engineeringSite(t *testing.T) *testkit.Site {
	site := testkit.NewSite(t, `
users: [{username: eng}, {username: checker}, {username: security}]
groups: [{name: Safety, members: [checker]}]
projects:
  - key: bike
    name: Sample Bike
    teams: [{name: Brakes}]
    members:
      - {user: eng, team: Brakes, role: Developer}
      - {user: checker, team: Brakes, role: Reviewer}
      - {user: security, role: Project Owner}
`)
	site.SetPassword("eng", "checker", "security")
	return site
}

func TestEngineerImportsEditsLinksAndSubmits(t *testing.T) {
	eng := chrome.Serve(engineeringSite(t)).SignIn("eng", testkit.Password).Click("Sample Bike").Click("Items")
	eng.Click("import a spreadsheet").Attach("File", sampleFile(t, "needs.csv", "ID;Title;Type\r\nBRK-1;Stops in 4 m;Requirement\r\nTST-1;Dry stop;Test\r\n"))
	eng.Click("Upload and preview").Shows("2 new").Click("Import 2 items").Shows("is imported").Click("Items")

	eng.Do(chromedp.KeyEvent("/"))
	testkit.Equal(t, "the field that / leads to", chrome.Eval[string](eng, `document.activeElement.name`), "q")
	eng.Fill("Search key", "dry").Click("Search")
	testkit.Equal(t, "what the search finds", eng.Rows(), map[string]string{"TST-1": "RW"})

	eng.Click("TST-1").Click("Edit").Fill("Text", "Brake **ten** times.").Press("Preview").Shows("Brake ten times.")
	const wouldWarn = `!window.dispatchEvent(new Event("beforeunload", {cancelable: true}))`
	testkit.Equal(t, "a warning before unsaved text is left", chrome.Eval[bool](eng, wouldWarn), true)
	eng.Click("Save").Shows("Saved as revision 2")
	testkit.Equal(t, "a warning once it is saved", chrome.Eval[bool](eng, wouldWarn), false)

	eng.Press("Add a link").Fill("Link type", "verifies").Fill("Key of the target", "BRK-1").Click("Add link").Shows("verifies BRK-1")
	eng.Click("Items").Click("Coverage").Shows("TST-1 verifies this")

	eng.Click("List").Press("Select all rows").Shows("2 selected").Click("Submit for review")
	if !chrome.Eval[bool](eng, `document.querySelector("[name=reviewer][value=checker]").checked`) {
		eng.Press("checker")
	}
	eng.Click("Submit").Click("Items").Shows("In review")
	testkit.Equal(t, "the frozen drafts", eng.Rows(), map[string]string{"BRK-1": "RO", "TST-1": "RO"})
}

func TestTextSurvivesTheEndOfASignIn(t *testing.T) {
	site := engineeringSite(t)
	site.Load("bike", "id,title,owner\nBRK-1,Stops,user:eng\n")
	eng := chrome.Serve(site).SignIn("eng", testkit.Password).Open("/p/bike/items/BRK-1/edit").Fill("Text", "An hour of work")
	site.Apply("users: [{username: eng, disabled: true}]")
	site.Apply("users: [{username: eng, disabled: false}]")
	eng.Click("Save").Shows("Your sign-in had ended").Fill("Username", "eng").Fill("Password", testkit.Password).Click("Sign in")
	eng.Shows("was not saved").Press("Put it back").Click("Save").Shows("Saved as revision 2", "An hour of work")
	eng.Click("Edit").Lacks("Put it back")
}

func TestAVoteKeepsTheCommentsOnOtherItems(t *testing.T) {
	site := engineeringSite(t)
	site.Load("bike", "id,title,owner\nR-1,One,user:eng\nR-2,Two,user:eng\n")
	review, err := site.As("eng", "bike").Submit(t.Context(), store.Submission{Items: []string{"R-1", "R-2"}, Reviewers: []string{"checker"}})
	testkit.Must(t, err)
	checker := chrome.Serve(site).SignIn("checker", testkit.Password).Open("/p/bike/reviews/" + review.Ref)
	checker.Fill("Comment on R-2", "Too vague").Click("Approve R-1").Shows("Approved").Click("Reject R-2").Shows("Rejected", "Too vague")
}

func TestRestrictingAFolderHoldsOnTheNextClick(t *testing.T) {
	site := engineeringSite(t)
	site.Load("bike", "id,title,folder,owner\nHAZ-1,Battery fire,Hazards,project\nSYS-1,Light enough,,project\n")
	eng := chrome.Serve(site).SignIn("eng", testkit.Password).Open("/p/bike/items")
	testkit.Equal(t, "before", eng.Rows(), map[string]string{"HAZ-1": "RO", "SYS-1": "RO"})

	security := eng.Another().SignIn("security", testkit.Password).Click("Sample Bike").Click("Project Setup").Click("Folders")
	security.Click("Permissions of Items/Hazards").Choose("Permission of Everyone", "No-access").Choose("Permission of Safety", "Read-write").
		Click("Save permissions").Confirm().Shows("The permissions are saved")

	eng.Click("HAZ-1").Shows("Not found").Lacks("Battery fire")
	testkit.Equal(t, "after", eng.Click("Items").Rows(), map[string]string{"SYS-1": "RO"})
	testkit.Equal(t, "for a member", eng.Another().SignIn("checker", testkit.Password).Open("/p/bike/items").Rows(), map[string]string{"HAZ-1": "RO", "SYS-1": "RO"})
}
