package table

import (
	"archive/zip"
	"cmp"
	"fmt"
	"io"
	"iter"
	"strings"

	"ambit/models"
)

// Excel's limits.
const (
	maxSheetRows    = 1 << 20
	maxSheetColumns = 1 << 14
	maxCellLength   = 32767
	maxSheetName    = 31
)

// Sheet is one sheet of a workbook to be written. Its first row is the header.
type Sheet struct {
	Name string
	Rows iter.Seq2[[]string, error]
}

// WriteXLSX writes a document as a workbook of one sheet. A value too long for
// a cell goes on in columns headed "(continued)", which Read joins again. It
// ranges over the records twice, and writes nothing if the first pass fails.
func WriteXLSX(w io.Writer, doc models.Document) error {
	columns, err := newLayout(doc)
	if err != nil {
		return err
	}
	if columns.count >= maxSheetRows {
		return errSheetFull()
	}
	spans := make([]int, len(columns.longest))
	for i, longest := range columns.longest {
		// A guard adds one, and a cut before a surrogate pair leaves one unused.
		spans[i] = 1 + longest/(maxCellLength-1)
	}
	rows := func(yield func([]string, error) bool) {
		filler := continuedHeader
		for cells, err := range columns.rows(doc) {
			if !yield(spread(cells, spans, filler), err) {
				return
			}
			filler = ""
		}
	}
	return WriteRowsXLSX(w, Sheet{Name: cmp.Or(doc.Name, "Items"), Rows: rows})
}

// spread gives each value its span of cells, and puts filler in those it leaves over.
func spread(values []string, spans []int, filler string) []string {
	cells := make([]string, 0, len(values))
	for i, value := range values {
		// A workbook's text is never run, so only what reading would change needs a guard.
		if needsGuard(value) && cellValue(value, true) != value {
			value = guard + value
		}
		for range spans[i] - 1 {
			var part string
			part, value = cutCell(value)
			cells, value = append(cells, part), cmp.Or(value, filler)
		}
		cells = append(cells, value)
	}
	return cells
}

// cutCell returns as much of a value as a cell holds, and the rest.
func cutCell(value string) (part, rest string) {
	if len(value) > maxCellLength {
		length := 0
		for at, r := range value {
			if length += excelUnits(r); length > maxCellLength {
				return value[:at], value[at:]
			}
		}
	}
	return value, ""
}

func errSheetFull() error {
	return models.Errorf(models.TooLarge, "A sheet holds at most %s and %s. Export as CSV, or narrow the list.",
		models.Count(maxSheetRows, "row"), models.Count(maxSheetColumns, "column"))
}

// WriteRowsXLSX writes any rows as a workbook in which every cell is text. A
// value too long for a cell goes on in the row below.
//
// It does not use excelize's stream writer, which collects the sheet in a
// temporary file first and replaces control characters.
func WriteRowsXLSX(w io.Writer, sheets ...Sheet) error {
	if len(sheets) == 0 {
		sheets = []Sheet{{}}
	}
	out := zip.NewWriter(w)
	for _, part := range indexParts(sheetNames(sheets)) {
		content, err := createPart(out, part.name)
		if err != nil {
			return err
		}
		if _, err := io.WriteString(content, part.content); err != nil {
			return err
		}
	}
	for i, sheet := range sheets {
		content, err := createPart(out, fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1))
		if err != nil {
			return err
		}
		if err := writeSheet(content, sheet.Rows); err != nil {
			return err
		}
	}
	return out.Close()
}

// sheetNames makes names that Excel accepts: short, distinct, and without the
// characters that mean something in a reference.
func sheetNames(sheets []Sheet) []string {
	names := make([]string, len(sheets))
	// Excel keeps this name for its list of changes.
	taken := map[string]bool{caseless("History"): true}
	for i, sheet := range sheets {
		wanted := cmp.Or(oneLine(strings.Map(func(r rune) rune {
			if strings.ContainsRune(`:\/?*[]'`, r) {
				return ' '
			}
			return r
		}, sheet.Name)), "Sheet")
		names[i] = fitSheetName(wanted, "")
		for n := 2; taken[caseless(names[i])]; n++ {
			names[i] = fitSheetName(wanted, fmt.Sprintf(" (%d)", n))
		}
		taken[caseless(names[i])] = true
	}
	return names
}

func fitSheetName(name, suffix string) string {
	for limit := maxSheetName; ; limit-- {
		if fitted := models.Shorten(name, limit) + suffix; excelLength(fitted) <= maxSheetName {
			return fitted
		}
	}
}
