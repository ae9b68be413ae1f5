package web_test

import (
	"net/http"
	"testing"

	"ambit/internal/store"
	"ambit/internal/testkit"
)

func explainSubmit(site *testkit.Site, submitter, key, reviewer string) {
	site.T.Helper()
	testkit.Must(site.T, testkit.Err(site.As(submitter, "bike").Submit(site.T.Context(), store.Submission{Items: []string{key}, Reviewers: []string{reviewer}})))
}

func TestALeaverHandsOverDraftsAndReviewsAndKeepsAuthorship(t *testing.T) {
	t.Parallel()
	site := explainSite(t)
	site.Apply("projects: [{key: bike, grants: [{role: Observer, user: lead}, {role: Guest, user: guest}]}]")
	testkit.Must(t, testkit.Err(site.Import("lead", "bike", "id,title\nLEAD-1,Own work\n", store.ImportOptions{})))
	explainSubmit(site, "lead", "LEAD-1", "eng")
	explainSubmit(site, "eng", "ENG-1", "lead")
	leaver := site.SignIn("lead")

	form := site.SignIn("admin").Get("/p/bike/setup/profiles/lead").Click("Is leaving").Want(http.StatusOK).
		Shows("the granted role Observer", "Who gets their 1 draft?", "Their work is in 1 open review", "a reviewer in 1 open review", "They can switch to maria").
		Lacks("maria-secret-link", "LEAD-1")
	testkit.Equal(t, "disabling is offered", form.Find("[name=disable]:not([disabled])").Length(), 1)
	preview := form.Submit("form", "disable", "yes", "drafts_to", "user:eng").Shows("Disable lead and remove them from Super Bike?")
	testkit.Equal(t, "the heir", explainEffects(preview)["eng"], "gains RW on 2 items (had RO)")
	preview.Confirm().Follow().Shows("lead is disabled, and removed from Super Bike.")

	testkit.Equal(t, "the heir sees", site.Sees("eng", "bike"), []string{"ENG-1 draft RW", "HAZ-1 current RO", "LEAD-1 draft RW", "SYS-1 current RO"})
	heir := site.As("eng", "bike")
	lead, _ := heir.Site.UserNamed("lead")
	items, err := heir.Find(t.Context(), "LEAD-1")
	testkit.Must(t, err)
	testkit.Equal(t, "author", items[0].UpdatedBy, lead.ID)
	standing := heir.Site.Standing(lead.ID, heir.Scope.Project.ID)
	testkit.Equal(t, "what is left", []any{lead.Disabled, lead.SwitchIdentity, standing.Involved()}, []any{true, "", false})
	testkit.Equal(t, "another's grant stays", site.Sees("guest", "bike"), []string{"SYS-1 current RO"})
	leaver.Get("/p/bike/items").Want(http.StatusSeeOther)
}

func TestLeavingRefusesWhatWouldStrandDrafts(t *testing.T) {
	t.Parallel()
	site := explainSite(t)
	before := site.Sees("eng", "bike")
	form := site.SignIn("admin").Get("/p/bike/setup/profiles/eng/leave").Shows("The role Guest, through group Safety")
	form.Submit("form", "drafts_to", "").Want(http.StatusUnprocessableEntity).Shows("Say who gets them.")
	form.Submit("form", "drafts_to", "user:gone").Want(http.StatusUnprocessableEntity).Shows("someone else who works in it")
	form.Submit("form", "remove", "").Want(http.StatusUnprocessableEntity).Shows("Choose to remove them")
	testkit.Equal(t, "nothing changed", site.Sees("eng", "bike"), before)
	form.Submit("form").Confirm().Follow().Shows("They can still enter it")
}

func TestLeavingIsForProjectHoldersAndThoseInTheProject(t *testing.T) {
	t.Parallel()
	site := explainSite(t)
	admin := site.SignIn("admin")
	site.SignIn("lead").Post("/p/bike/setup/profiles/pad/leave", "remove", "yes").Want(http.StatusForbidden)
	testkit.Equal(t, "an outsider is as unknown", admin.Get("/p/bike/setup/profiles/maria/leave").Want(http.StatusNotFound).Body,
		admin.Get("/p/bike/setup/profiles/nobody/leave").Body)
	admin.Get("/p/bike/setup/profiles/admin/leave").Submit("form").Want(http.StatusUnprocessableEntity).Shows("without an enabled PROJECT holder")

	form := admin.Get("/p/bike/setup/profiles/guest/leave").Shows("the granted role Guest", "Ask an administrator.")
	form.Submit("form", "disable", "yes").Want(http.StatusNotFound)
	form.Submit("form").Confirm().Follow().Shows("guest is removed from Super Bike.")
	testkit.Equal(t, "guest sees", site.Sees("guest", "bike"), nil)
}
