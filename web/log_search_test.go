package web_test

import (
	"net/http"
	"net/url"
	"testing"

	"ambit/internal/store"
	"ambit/internal/testkit"
	"ambit/models"
)

func TestTheLogIsSearchedByItsSummariesAlone(t *testing.T) {
	site, admin := treeSite(t)
	site.Apply(`projects: [{key: bike, folders: [{path: Items/Takeover, permissions: {Everyone: no-access}}]}]`)
	testkit.Must(t, testkit.Err(site.As("lead", "bike").Create(t.Context(), store.NewItem{Key: "SECRET-1", Content: models.Content{Title: "Merger"}})))
	found := func(search string) int {
		return len(siteAttributes(admin.Get("/p/bike/log?q="+url.QueryEscape(search)).Want(http.StatusOK), "data-entry"))
	}
	for search, want := range map[string]int{"team PADS": 1, "pads added": 1, "pads removed": 0, "%": 0, "P_ds": 0, "SECRET": 0, "Merger": 0, "Takeover": 0} {
		testkit.Equal(t, "entries for "+search, found(search), want)
	}
	admin.Get(treeAt + "/profiles/low").Click("In the log").Shows("DRAFT_ALL_RO").Lacks("Added team")
	admin.Get("/p/bike/log?q=pads&format=csv").Want(http.StatusOK).Lacks("team Drive")
	admin.Get("/p/bike/log?q=%00").Want(http.StatusUnprocessableEntity)
}
