package demo_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"ambit/internal/demo"
	"ambit/internal/store"
	"ambit/internal/testkit"
	"ambit/models"
)

func TestDemoHasAHistory(t *testing.T) {
	t.Parallel()
	site := testkit.NewSite(t, "")
	signIns, err := demo.Build(t.Context(), site.Store, 500, testkit.Password)
	testkit.Must(t, err)
	manager := site.As(models.ManagerName, "bike")
	testkit.Equal(t, "profiles with a printed sign-in", len(signIns), len(manager.Site.Users))
	for _, state := range models.States {
		page, err := manager.List(t.Context(), models.ItemQuery{States: []models.State{state}})
		if testkit.Must(t, err); page.Total == 0 {
			t.Errorf("no instance is %s", state)
		}
	}
	if all := len(site.Sees(models.ManagerName, "bike")); all < 500 || all > 550 {
		t.Errorf("%d instances, want about 500", all)
	}
	open, err := manager.Reviews(t.Context(), store.OpenReviews, 0, 10)
	testkit.Must(t, err)
	testkit.Equal(t, "open reviews", len(open), 2)
	if slices.ContainsFunc(site.Sees("supplier", "bike"), func(line string) bool { return strings.HasPrefix(line, "HAZ") || strings.HasPrefix(line, "DRV") }) {
		t.Error("the supplier sees a hazard or the drive")
	}
	testkit.Must(t, testkit.Err(site.Store.VerifyLog(t.Context())))

	engineer := site.Visitor()
	engineer.Get("/login").Submit("form", "username", "m.eng", "password", testkit.Password).Want(http.StatusSeeOther)
	engineer.Post("/switch", "username", "m.lead", "project", "bike").Follow().Shows("You are now acting as m.lead")

	_, err = demo.Build(t.Context(), site.Store, 0, testkit.Password)
	testkit.Refused(t, err, models.Internal, "empty database")
}

func TestSmallestDemo(t *testing.T) {
	t.Parallel()
	site := testkit.NewSite(t, "")
	testkit.Must(t, testkit.Err(demo.Build(t.Context(), site.Store, 0, testkit.Password)))
	if !slices.Contains(site.Sees("m.eng", "bike"), "BRK-2 draft RW") {
		t.Error("m.eng has no draft of BRK-2")
	}
}
