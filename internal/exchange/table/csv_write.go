package table

import (
	"bufio"
	"io"
	"iter"
	"strings"

	"ambit/models"
)

// WriteCSV writes a document as UTF-8 that starts with id,title,text. It ranges
// over the records twice, and writes nothing if the first pass fails.
func WriteCSV(w io.Writer, doc models.Document) error {
	columns, err := newLayout(doc)
	if err != nil {
		return err
	}
	return WriteRowsCSV(w, columns.rows(doc))
}

// WriteRowsCSV writes any rows, with an apostrophe before each cell that a
// spreadsheet would run as a formula.
func WriteRowsCSV(w io.Writer, rows iter.Seq2[[]string, error]) error {
	out := bufio.NewWriterSize(w, 64<<10)
	var line []byte
	for cells, err := range rows {
		if err != nil {
			return err
		}
		line = line[:0]
		for i, cell := range cells {
			if i > 0 {
				line = append(line, ',')
			}
			line = appendCSVCell(line, guarded(cell))
		}
		line = append(line, '\n')
		if _, err := out.Write(line); err != nil {
			return err
		}
	}
	return out.Flush()
}

// appendCSVCell also quotes semicolons and tabs, which encoding/csv does not:
// a spreadsheet that splits on them would find a formula in "a;=1+1".
func appendCSVCell(line []byte, cell string) []byte {
	if !strings.ContainsAny(cell, "\",;\t\r\n") {
		return append(line, cell...)
	}
	line = append(line, '"')
	line = append(line, strings.ReplaceAll(cell, `"`, `""`)...)
	return append(line, '"')
}
