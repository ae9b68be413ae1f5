package web_test

import (
	"encoding/csv"
	"net/http"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"
	"github.com/xuri/excelize/v2"

	"ambit/internal/testkit"
	"ambit/models"
)

func explainPeople(page *testkit.Page) []string {
	return page.Find("tr[data-person]").Map(func(_ int, row *goquery.Selection) string { return row.AttrOr("data-person", "") })
}

func TestTheAccessReportListsAndFiltersPeople(t *testing.T) {
	t.Parallel()
	site := explainSite(t)
	site.SignIn("lead").Get("/p/bike/setup/report.csv").Want(http.StatusForbidden)
	page := site.SignIn("admin").Get("/p/bike/setup/report").Shows("Items/Hazards: hidden", "maria can switch to it").Lacks("Recalls", "maria-secret-link")
	testkit.Equal(t, "people", explainPeople(page), []string{"admin", "buyer", "eng", "guest", "lead", "MANAGER", "pad"})
	testkit.Equal(t, "singled out", models.OneLine(page.Find("[data-privilege=DRAFT_ALL_RO] td").Last().Text()), "admin, MANAGER")
	testkit.Equal(t, "by team", explainPeople(page.Submit("form", "team", "pads")), []string{"admin", "lead", "MANAGER", "pad"})
	testkit.Equal(t, "by folder", explainPeople(page.Submit("form", "folder", "Items/Hazards")), []string{"eng", "MANAGER"})
	testkit.Equal(t, "by privilege", explainPeople(page.Submit("form", "privilege", "TEAM_LEADER")), []string{"lead", "MANAGER"})
	page.Submit("form", "folder", "Items/Hazards/Recalls").Want(http.StatusUnprocessableEntity).Shows("There is no folder")
	page.Submit("form", "team", "Nope").Want(http.StatusUnprocessableEntity).Shows(`There is no team "Nope"`)
}

func TestTheAccessReportExportsOnlyFoldersThatItsReaderSees(t *testing.T) {
	t.Parallel()
	site := explainSite(t)
	site.Apply("projects: [{key: bike, folders: [{path: Items/Hazards/Recalls, permissions: {Safety: read-write}}]}]")
	admin := site.SignIn("admin")
	admin.Get("/p/bike/setup/report").Lacks("Recalls")
	rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(admin.Get("/p/bike/setup/report.csv").Lacks("Recalls").Body, "\ufeff"))).ReadAll()
	testkit.Must(t, err)
	testkit.Equal(t, "admin", rows[1][:10], []string{"admin", "", "DRAFT_ALL_RO; TEAM_ALL_RO", "", "", "every team", "", "everyone", "RO", "none"})
	testkit.Equal(t, "lead", rows[5][:11], []string{"lead", "Brakes", "", "maria", "Brakes", "Pads", "Brakes", "", "RO", "RO", "Items/Hazards: hidden"})

	book, err := excelize.OpenReader(strings.NewReader(site.SignIn(models.ManagerName).Get("/p/bike/setup/report.xlsx").Body))
	testkit.Must(t, err)
	people, err := book.GetRows("People")
	testkit.Must(t, err)
	testkit.Equal(t, "for who sees all folders", people[3][10], "Items/Hazards: read-only; Items/Hazards/Recalls: read-write")
	across, err := book.GetRows("Across the tree")
	testkit.Must(t, err)
	testkit.Equal(t, "across the tree", []any{len(across), across[1][0], across[2][0]}, []any{3, "admin", "MANAGER"})
}
