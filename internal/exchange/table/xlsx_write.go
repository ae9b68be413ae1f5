package table

import (
	"io"
	"iter"

	"ambit/models"
)

// Sheet is one sheet of a workbook to be written. Its first row is the header.
type Sheet struct {
	Name string
	Rows iter.Seq2[[]string, error]
}

// WriteXLSX writes a document as a workbook of one sheet.
func WriteXLSX(w io.Writer, _ models.Document) error { return WriteRowsXLSX(w) }

// WriteRowsXLSX writes any rows as a workbook.
func WriteRowsXLSX(io.Writer, ...Sheet) error { return invalidf("Workbooks cannot be written yet.") }
