package exchange_test

import (
	"strings"
	"testing"

	"ambit/internal/exchange"
)

func TestTheContentTellsReqIFFromATable(t *testing.T) {
	const root = `<REQ-IF xmlns="http://www.omg.org/spec/ReqIF/20110401/reqif.xsd"/>`
	for _, c := range []struct {
		name, content string
		want          bool
	}{
		{"export.xml", `<?xml version="1.0"?>` + root, true},
		{"export.csv", "\ufeff\n" + root, true},
		{"licensed.xml", "<!-- " + strings.Repeat("Some terms. ", 1000) + "-->" + root, true},
		{"damaged.REQIF", "", true},
		{"other.xml", `<?xml version="1.0"?><Workbook/>`, false},
		{"table.csv", "id,title\nR-1,Export <REQ-IF> files\n", false},
		{"table.csv", "PK,title\n1,No archive\n", false},
	} {
		if got := exchange.IsReqIF(c.name, strings.NewReader(c.content), int64(len(c.content))); got != c.want {
			t.Errorf("%s with %.40q: ReqIF is %v", c.name, c.content, got)
		}
	}
}
