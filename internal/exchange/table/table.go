// Package table reads and writes item tables as CSV, TSV and XLSX.
//
// Each format is first turned into a stream of rows. All that follows is
// shared: finding the header, mapping columns to fields, one pass that settles
// what depends on the whole table, and making records.
package table

import (
	"io"
	"iter"
	"slices"

	"ambit/models"
)

const (
	// maxColumns is above the widest exports of issue trackers.
	maxColumns = 2000
	// maxRowBytes keeps an unclosed quote from drawing a whole file into memory.
	maxRowBytes = 32 << 20
	// headRows and headBytes bound the start of a table on which guesses rest.
	headRows  = 500
	headBytes = 4 << 20
)

// Table is a file that has been read and checked to its end.
type Table struct {
	models.Document
	// Columns say how the file was understood. Those with neither a header nor
	// a value are left out.
	Columns []Column
	// Count is the number of records.
	Count int
	// Sheet is the sheet that was read, and Sheets are all those of the
	// workbook. Both are empty for CSV.
	Sheet  string
	Sheets []string
}

// Read opens a CSV, TSV or XLSX file, whatever its name ends in. It passes over
// the whole file, so what is malformed or ambiguous is refused here. The file
// must stay open and unchanged while the records are used.
func Read(name string, file io.ReaderAt, size int64, opts Options) (*Table, error) {
	if err := opts.check(); err != nil {
		return nil, err
	}
	src, err := open(io.NewSectionReader(file, 0, size), opts)
	if err != nil {
		return nil, err
	}
	head, err := readHead(src.rows)
	if err != nil {
		return nil, err
	}
	if len(head) == 0 {
		return nil, errEmpty()
	}
	r, err := newReader(src, head, opts)
	if err != nil {
		return nil, err
	}
	if err := r.survey(); err != nil {
		return nil, err
	}
	return &Table{
		Document: models.Document{Name: name, Fields: r.fields(), Records: r.records, Warnings: r.warnings},
		Columns:  r.describe(),
		Count:    r.count,
		Sheet:    src.sheet,
		Sheets:   src.sheets,
	}, nil
}

// source is a file as rows of text.
type source struct {
	// rows leaves out empty rows, and starts anew each time it is ranged over.
	rows iter.Seq2[row, error]
	// separator is zero for a workbook.
	separator byte
	sheet     string
	sheets    []string
	warnings  []string
}

// row is one row of a file, with its cells as the file has them.
type row struct {
	// number counts from 1, as a spreadsheet does.
	number int
	cells  []string
	// numbers holds, by column, the unrounded value of a workbook's numeric cells.
	numbers map[int]string
	// unended is the line on which the file stops without a line end, or zero.
	unended  int
	warnings []string
}

// cell returns the text in a column, which the row need not reach.
func (r row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

// filled counts the cells that are not blank.
func (r row) filled() int {
	n := 0
	for _, cell := range r.cells {
		if hasValue(cell) {
			n++
		}
	}
	return n
}

func (r row) empty() bool { return !slices.ContainsFunc(r.cells, hasValue) }

// readHead returns the first rows, and with an error those before it.
func readHead(rows iter.Seq2[row, error]) ([]row, error) {
	var head []row
	size := 0
	for r, err := range rows {
		if err != nil {
			return head, err
		}
		head = append(head, r)
		for _, cell := range r.cells {
			size += len(cell)
		}
		if len(head) == headRows || size > headBytes {
			break
		}
	}
	return head, nil
}

func invalidf(format string, args ...any) error {
	return models.Errorf(models.Invalid, format, args...)
}

func errEmpty() error { return invalidf("The file is empty.") }

func errTooWide(row int) error {
	return models.Errorf(models.TooLarge, "Row %d goes beyond the limit of %s. Delete the columns that you do not need.",
		row, models.Count(maxColumns, "column"))
}

// excerpt makes a value short enough to quote in a message.
func excerpt(value string) string { return models.Shorten(models.OneLine(value), 60) }
