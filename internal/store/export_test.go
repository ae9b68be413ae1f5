package store_test

import (
	"sync"
	"testing"
	"time"

	"ambit/internal/exchange"
	"ambit/internal/store"
	"ambit/internal/testkit"
	"ambit/models"
)

func TestAGrantReplacesNothingThatAnExportNeeds(t *testing.T) {
	site := importSite(t)
	site.Load("bike", "id,title,type,owner\nMINE,Mine,Test,user:eng\nHID,Hidden,Test,user:other\nDENIED,Denied,Heading,project\n")
	site.Apply(`rules: [{subject: "group:Everyone", effect: grant, permissions: [download]}, {subject: "user:reader", effect: grant, permissions: [read, modify, download]},
{subject: "group:Everyone", effect: deny, permissions: [download], type: Heading}]`)
	reader := site.As("reader", "bike")
	testkit.Refused(t, reader.Export(t.Context(), baselineExport), models.Forbidden, "ALLOW_EXPORT")
	testkit.Refused(t, testkit.Err(reader.ExportPage(t.Context(), models.ItemQuery{}, "JSON")), models.Forbidden, "ALLOW_EXPORT")
	testkit.Equal(t, "the export", exportAs(site, "eng", exchange.CSV), "id,title,text,type,folder,parent,owner,state\nMINE,Mine,,Test,Items,,user:eng,draft\n")
}

func TestAnExportShowsNoMoreOfBaselineRWThanItLogged(t *testing.T) {
	t.Parallel()
	site := testkit.NewLadder(t, "")
	fixer, other := site.As("fixer", testkit.Ladder), testkit.OpenSite(t, site.Location)
	// The clock is first read once the export has the snapshot that it logs.
	meanwhile := sync.OnceFunc(func() { other.Load(testkit.Ladder, "id,title,owner\nV,Released,project\n") })
	site.Store.Clock = func() time.Time {
		meanwhile()
		return time.Now()
	}
	testkit.Refused(t, fixer.Export(t.Context(), store.Export{Format: "csv", Write: func(models.Document) error {
		t.Error("the version was exported without an entry about BASELINE_RW")
		return nil
	}}), models.Conflict, "Export them again")
	logs := baselineUses(site)
	logs("the next export", fixer.Export(t.Context(), baselineExport), "Exported")
}
