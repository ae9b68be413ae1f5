package table_test

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"ambit/internal/exchange/table"
	"ambit/models"
)

var writers = map[string]func(io.Writer, models.Document) error{"CSV": table.WriteCSV, "XLSX": table.WriteXLSX}

func written(t tester, write func(io.Writer, models.Document) error, doc models.Document) string {
	t.Helper()
	var out strings.Builder
	if err := write(&out, doc); err != nil {
		t.Fatalf("writing: %v", err)
	}
	return out.String()
}

func TestWriteCSV(t *testing.T) {
	doc := models.Document{
		Fields: []models.Field{models.FieldState, models.FieldType},
		Records: sequence(
			models.Record{Key: "A", Title: "=1+1", Text: "  code\n\"b\"", Type: "Test", State: "draft", Attributes: attributes("Mass", "-5", "Title", "'tis")},
			models.Record{Key: "B", Title: "a;=1", Attributes: attributes("mass", "'@x", "Description", "d", "Ordner", "o")},
		),
	}
	equal(t, `id,title,text,type,state,Mass,attribute:Title,Description,attribute:Ordner
A,'=1+1,"'  code
""b""",Test,draft,'-5,'tis,,
B,"a;=1",,,,''@x,,d,o
`, written(t, table.WriteCSV, doc))
	equal(t, "id,title,text\n", written(t, table.WriteCSV, models.Document{}))
}

func openWritten(t *testing.T, content string) *excelize.File {
	t.Helper()
	f, err := excelize.OpenReader(strings.NewReader(content))
	check(t, err)
	t.Cleanup(func() { check(t, f.Close()) })
	return f
}

func TestWriteXLSXOpensElsewhere(t *testing.T) {
	text := strings.Repeat("word ", 50) + "<&>\v."
	f := openWritten(t, written(t, table.WriteXLSX, models.Document{
		Name:    "Bike: all",
		Records: sequence(models.Record{Key: "1.10", Title: "=1+1", Text: text}),
	}))
	const sheet = "Bike all"
	rows, err := f.GetRows(sheet)
	check(t, err)
	equal(t, [][]string{{"id", "title", "text"}, {"1.10", "=1+1", text}}, rows)
	formula, err := f.GetCellFormula(sheet, "B2")
	check(t, err)
	equal(t, "", formula)
	panes, err := f.GetPanes(sheet)
	check(t, err)
	equal(t, true, panes.Freeze && panes.YSplit == 1)
	width, err := f.GetColWidth(sheet, "C")
	check(t, err)
	equal(t, 80, width)
	id, err := f.GetCellStyle(sheet, "A1")
	check(t, err)
	style, err := f.GetStyle(id)
	check(t, err)
	equal(t, true, style.Font.Bold)
}

func TestLongValuesGoOnInFurtherColumns(t *testing.T) {
	records := []models.Record{
		{Key: "A", Text: " " + strings.Repeat("😀 ", 25000), Attributes: attributes("Note", strings.Repeat("n", 32767))},
		{Key: "B", Text: "short", Attributes: attributes("Note", "")},
	}
	content := written(t, table.WriteXLSX, models.Document{Records: sequence(records...)})
	got, back := read(t, content, table.Options{})
	equal(t, records, back)
	equal(t, 4, len(got.Columns))
	rows, err := openWritten(t, content).GetRows("Items")
	check(t, err)
	equal(t, []string{"id", "title", "text", "(continued)", "(continued)", "Note"}, rows[0][:6])
}

func TestWriteRowsXLSX(t *testing.T) {
	long, name := strings.Repeat("x", 32767), strings.Repeat("n", 40)
	many := slices.Repeat([][]string{{"a"}}, 250)
	var out strings.Builder
	check(t, table.WriteRowsXLSX(&out,
		table.Sheet{Name: "Log", Rows: sequence([]string{"Who", "What"}, []string{"olga", long + "rest"})},
		table.Sheet{Name: "log", Rows: sequence(many...)}, table.Sheet{Name: name}, table.Sheet{Name: "History"}))
	f := openWritten(t, out.String())
	equal(t, []string{"Log", "log (2)", name[:30] + "…", "History (2)"}, f.GetSheetList())
	rows, err := f.GetRows("Log")
	check(t, err)
	equal(t, [][]string{{"Who", "What"}, {"olga", long}, {"", "rest"}}, rows)
	rows, err = f.GetRows("log (2)")
	check(t, err)
	equal(t, many, rows)
}

func TestWritersPassErrorsOn(t *testing.T) {
	for name, write := range writers {
		for failingPass := 1; failingPass <= 2; failingPass++ {
			pass := 0
			var out strings.Builder
			err := write(&out, models.Document{Records: func(yield func(models.Record, error) bool) {
				if pass++; yield(models.Record{Key: "A"}, nil) && pass == failingPass {
					yield(models.Record{}, io.ErrClosedPipe)
				}
			}})
			if !errors.Is(err, io.ErrClosedPipe) || failingPass == 1 && out.Len() > 0 {
				t.Errorf("%s, failing in pass %d: got %v after %d bytes", name, failingPass, err, out.Len())
			}
		}
	}
}
