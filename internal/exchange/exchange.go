// Package exchange chooses among the file formats, each of which has a package below it.
package exchange

import (
	"archive/zip"
	"bytes"
	"io"
	"path"
	"slices"
	"strings"

	"ambit/internal/exchange/reqif"
	"ambit/internal/exchange/table"
	"ambit/models"
)

// File is a file of items that has been read.
type File struct {
	models.Document
	// Table is nil for ReqIF.
	Table *table.Table
}

// Read opens a file of any format that Ambit imports. Its content decides, and
// its name only where that leaves doubt. ReqIF uses only the options' Map.
func Read(name string, file io.ReaderAt, size int64, options table.Options) (*File, error) {
	if !IsReqIF(name, file, size) {
		read, err := table.Read(name, file, size, options)
		if err != nil {
			return nil, err
		}
		return &File{Document: read.Document, Table: read}, nil
	}
	doc, err := reqif.Read(name, file, size, reqif.Options{Map: options.Map})
	if err != nil {
		return nil, err
	}
	return &File{Document: *doc}, nil
}

// IsReqIF reports whether Read takes a file for ReqIF.
func IsReqIF(name string, file io.ReaderAt, size int64) bool {
	named := func(name string) bool { return strings.HasPrefix(strings.ToLower(path.Ext(name)), ".reqif") }
	// A licence or a tool's remarks may stand before the root element.
	head := make([]byte, 64<<10)
	n, _ := file.ReadAt(head, 0) // A short or failed read is the reader's to report.
	if head = head[:n]; bytes.HasPrefix(head, []byte("PK")) {
		if archive, err := zip.NewReader(file, size); archive != nil && (err == nil || len(archive.File) > 0) {
			return named(name) || slices.ContainsFunc(archive.File, func(member *zip.File) bool { return named(member.Name) })
		}
	}
	text := bytes.TrimLeft(bytes.ReplaceAll(head, []byte{0}, nil), "\xef\xbb\xbf\xff\xfe \t\r\n")
	return named(name) || bytes.HasPrefix(text, []byte("<")) && bytes.Contains(text, []byte("REQ-IF"))
}

// Format is a format that Ambit exports, by its usual file ending.
type Format string

// The formats.
const (
	CSV    Format = "csv"
	XLSX   Format = "xlsx"
	ReqIF  Format = "reqif"
	ReqIFz Format = "reqifz"
)

// Formats lists every format.
var Formats = []Format{CSV, XLSX, ReqIF, ReqIFz}

// Outlined reports whether the format holds a document, and not a list.
func (f Format) Outlined() bool { return f == ReqIF || f == ReqIFz }

// MediaType is the format's Content-Type.
func (f Format) MediaType() string {
	return map[Format]string{
		CSV:    "text/csv; charset=utf-8",
		XLSX:   "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
		ReqIF:  "application/xml",
		ReqIFz: "application/zip",
	}[f]
}

// Write writes a document in the format.
func (f Format) Write(w io.Writer, doc models.Document) error {
	switch f {
	case XLSX:
		return table.WriteXLSX(w, doc)
	case ReqIF:
		return reqif.Write(w, doc)
	case ReqIFz:
		return reqif.WriteArchive(w, doc)
	default:
		return table.WriteCSV(w, doc)
	}
}
