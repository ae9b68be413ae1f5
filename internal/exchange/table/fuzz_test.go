package table_test

import (
	"testing"
	"unicode/utf8"

	"ambit/internal/exchange/table"
	"ambit/models"
)

// holdsUp asserts that a file is either refused with a message, or gives
// well-formed records which survive an export.
func holdsUp(t *testing.T, content string) {
	t.Helper()
	got, err := open(content, typed)
	if err != nil {
		if kind := models.KindOf(err); kind != models.Invalid && kind != models.TooLarge {
			t.Fatalf("the error %q is not for users", err)
		}
		return
	}
	records := collect(t, got)
	seen := map[string]bool{}
	for _, record := range records {
		if record.Key == "" || seen[record.Key] && record.Owner == "" {
			t.Fatalf("%s has the key %q", record.Place, record.Key)
		}
		seen[record.Key] = true
		if record.Title != models.OneLine(record.Title) || !utf8.ValidString(record.Key+" "+record.Title+" "+record.Text) {
			t.Fatalf("%s is malformed: %#v", record.Place, record)
		}
	}
	if len(records) > 0 && records[0].Key != "id" {
		_, back := read(t, written(t, table.WriteCSV, got.Document), table.Options{})
		equal(t, len(records), len(back))
		equal(t, records[0].Text, back[0].Text)
		equal(t, records[0].Attributes, back[0].Attributes)
	}
}

func FuzzCSV(f *testing.F) {
	for _, seed := range []string{
		separated(","), "sep=;\r\n" + separated(";"), "Title\n\n" + separated("\t"),
		"\xff\xfei\x00d\x00\n\x001\x00", "id,text\nA,caf\xe9\n,\"x\" y\nA,\"open",
		"id,title,text,(continued),attribute:id,owner,state\nA,'=1,' a,b,c,project,open\nA,,,,,user:u,draft\n",
		"id,attribute:\x01\nA,b\n", "id,title,text\nA,,\x01\x02\x03\n",
		"text\nA\x000\xf4/0000 \x00\x01\x000",
		"Req No.;Mass;Due\n1;1.234,5;31/12/30 1:05 pm +0100\nA heading\n2;1,234;1 Feb 2030\n",
	} {
		f.Add(seed)
	}
	f.Fuzz(holdsUp)
}

// FuzzXLSX varies the parts, since hardly any change to an archive gets past its checksums.
func FuzzXLSX(f *testing.F) {
	f.Add(`<sheetData>`+rawHeader+`<row r="2"><c r="A2" s="1"><v>1.1</v></c><c t="s"><v>2</v></c></row></sheetData>`, rawStrings, `#,##0.00;[Red]-0.0E+00;?/?`)
	f.Add(`<sheetData>`+rawHeader+`<row><c s="1"><v>47515.5</v></c><c t="inlineStr"><is><t>a</t></is></c></row><row><c t="b"><f/><v>1</v></c></row></sheetData>`+
		`<mergeCells><mergeCell ref="B2:B3"/></mergeCells>`, rawStrings, `[$-409]d/m/yy h:mm`)
	f.Fuzz(func(t *testing.T, sheet, shared, format string) { holdsUp(t, rawWorkbook(t, sheet, shared, format)) })
}

func FuzzXLSXArchive(f *testing.F) {
	f.Add(rawWorkbook(f, `<sheetData>`+rawHeader+`</sheetData>`, rawStrings, "0"))
	f.Add(written(f, table.WriteXLSX, models.Document{Records: sequence(cleanRecords...)}))
	f.Fuzz(holdsUp)
}
