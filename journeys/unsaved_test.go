package journeys

import (
	"testing"

	"ambit/internal/store"
	"ambit/internal/testkit"
	"ambit/internal/testkit/chrome"
)

// withAndWithoutScripts runs a journey twice; signIn opens a tab of the kind being tried.
func withAndWithoutScripts(t *testing.T, journey func(t *testing.T, site *testkit.Site, signIn func(username string) *chrome.Tab, scripts bool)) {
	t.Parallel()
	for name, scripts := range map[string]bool{"with scripts": true, "without scripts": false} {
		t.Run(name, func(t *testing.T) {
			site := engineeringSite(t)
			site.Load("bike", "id,title,owner\nR-1,One,user:eng\nR-2,Two,user:eng\n")
			journey(t, site, func(username string) *chrome.Tab {
				tab := chrome.Serve(site)
				if !scripts {
					tab.WithoutScripts()
				}
				tab.SignIn(username, testkit.Password)
				testkit.Equal(t, "the page's script ran", chrome.Eval[bool](tab, `document.documentElement.matches(".js")`), scripts)
				return tab
			}, scripts)
		})
	}
}

func TestTextSurvivesTheEndOfASignIn(t *testing.T) {
	withAndWithoutScripts(t, func(t *testing.T, site *testkit.Site, signIn func(string) *chrome.Tab, scripts bool) {
		const handedBack = `[...document.querySelectorAll(".unsaved textarea")].map((field) => field.value)`
		eng := signIn("eng").Open("/p/bike/items/R-1/edit").Fill("Text", "An hour of work")
		site.Apply("users: [{username: eng, disabled: true}]")
		site.Apply("users: [{username: eng, disabled: false}]")
		eng.Click("Save").Shows("Your sign-in had ended")
		testkit.Equal(t, "beside the sign-in", chrome.Eval[[]string](eng, handedBack), []string{"One", "An hour of work"})
		eng.Fill("Username", "eng").Fill("Password", testkit.Password).Click("Sign in").Shows("Edit R-1", "was not saved")
		if !scripts {
			testkit.Equal(t, "beside the form", chrome.Eval[[]string](eng, handedBack), []string{"One", "An hour of work"})
			return
		}
		eng.Press("Put it back").Click("Save").Shows("Saved as revision 2", "An hour of work")
		eng.Click("Edit").Lacks("Put it back", "not saved")
	})
}

func TestAVoteKeepsTheCommentsOnOtherItems(t *testing.T) {
	withAndWithoutScripts(t, func(t *testing.T, site *testkit.Site, signIn func(string) *chrome.Tab, _ bool) {
		review, err := site.As("eng", "bike").Submit(t.Context(), store.Submission{Items: []string{"R-1", "R-2"}, Reviewers: []string{"checker"}})
		testkit.Must(t, err)
		checker := signIn("checker").Open("/p/bike/reviews/"+review.Ref).Fill("Comment on R-2", "Too vague").Click("Approve R-1").Shows("Approved")
		checker.Click("Reject R-2").Shows("Rejected", "Too vague").Lacks("Put it back")
	})
}

func TestBackLeadsToACorrectedFormAndNotPastASignOut(t *testing.T) {
	t.Parallel()
	eng := chrome.Serve(engineeringSite(t)).SignIn("eng", testkit.Password).Open("/p/bike/new-item")
	eng.Fill("Title", "Stops secretly").Fill("Parent", "NONE-1").Click("Create item").Shows("There is no item")
	eng.Fill("Parent", " ").Click("Create item").Shows("BIKE-1 is created")
	chrome.Eval[bool](eng, `setTimeout(() => history.back()) > 0`)
	eng.Shows("It starts as your draft")
	testkit.Equal(t, "the address after Back", eng.Address(), "/p/bike/new-item")

	eng.Open("/p/bike/items/BIKE-1").Open("/").Press("eng").Click("Sign out")
	// The changed heading tells this sign-in page from the one that Back must lead to.
	chrome.Eval[bool](eng, `document.querySelector("h1").append(" after signing out") ?? true`)
	chrome.Eval[bool](eng, `setTimeout(() => history.go(-2)) > 0`)
	eng.Shows("Sign in Username").Lacks("Stops secretly")
}
