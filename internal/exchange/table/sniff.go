package table

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"regexp"

	"ambit/models"
)

const (
	sniffBytes = 4096
	saveAs     = "Save the table as XLSX or CSV and import that."
)

// open tells the format from the content.
func open(file *io.SectionReader, opts Options) (*source, error) {
	if file.Size() > models.MaxUpload {
		return nil, models.ErrFileTooLarge
	}
	start, err := peek(file, 0)
	switch {
	case err != nil:
		return nil, err
	case len(start) == 0:
		return nil, errEmpty()
	case bytes.HasPrefix(start, []byte("PK\x03\x04")), bytes.HasPrefix(start, []byte("PK\x05\x06")):
		return openXLSX(file, opts)
	case bytes.HasPrefix(start, []byte("\xd0\xcf\x11\xe0")):
		return nil, refuseCompound(file, start)
	case bytes.HasPrefix(start, []byte("%PDF-")):
		return nil, errNotTable("a PDF document")
	case bytes.HasPrefix(start, []byte("\x1f\x8b")), bytes.HasPrefix(start, []byte("7z\xbc\xaf")), bytes.HasPrefix(start, []byte("Rar!\x1a")):
		return nil, invalidf("The file is a compressed archive. Unpack it and import the table inside.")
	}
	return openCSV(file, start, opts)
}

func peek(file io.ReaderAt, offset int64) ([]byte, error) {
	buffer := make([]byte, sniffBytes)
	n, err := file.ReadAt(buffer, offset)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return buffer[:n], err
}

func errNotTable(what string) error {
	return invalidf("The file is %s, which cannot be imported as a table. %s", what, saveAs)
}

// refuseCompound explains a file in Office's old container. Encrypted XLSX
// workbooks use it too, and name their streams in its first directory sector.
func refuseCompound(file io.ReaderAt, start []byte) error {
	const sectorShift, firstDirectory = 30, 48
	if len(start) >= firstDirectory+4 {
		sector := int64(binary.LittleEndian.Uint32(start[firstDirectory:])) + 1
		directory, err := peek(file, sector<<min(start[sectorShift], 12))
		if err != nil {
			return err
		}
		if names := bytes.ReplaceAll(directory, []byte{0}, nil); bytes.Contains(names, []byte("Encrypt")) {
			return invalidf("The workbook is encrypted. Save a copy without a password and import that.")
		}
	}
	return errNotTable("in an old Office format such as .xls")
}

var otherTexts = []struct {
	start *regexp.Regexp
	what  string
}{
	{regexp.MustCompile(`(?i)^\s*<(!doctype html|html|table|head|meta)\b`), "a web page"},
	{regexp.MustCompile(`^\s*<(\?xml|REQ-IF)`), "an XML document"},
	{regexp.MustCompile(`^\{\\rtf`), "an RTF document"},
	{regexp.MustCompile(`^\s*(\[\s*)?\{\s*"`), "a JSON document"},
}

// refuseOtherText takes the decoded start of a file, and refuses what is not
// lines of cells.
func refuseOtherText(start []byte) error {
	if bytes.HasPrefix(start, []byte(exportStart)) {
		return nil
	}
	for _, other := range otherTexts {
		if other.start.Match(start) {
			return errNotTable(other.what)
		}
	}
	controls := 0
	for _, b := range start {
		// NUL pads fixed-width exports, and escape starts a terminal's colours.
		if b > 0 && b < '\t' || b > '\r' && b < ' ' && b != 0x1b {
			controls++
		}
	}
	if controls > 1 && controls*20 > len(start) || bytes.Count(start, []byte{0})*3 > len(start)*2 {
		return errNotTable("binary data")
	}
	return nil
}
