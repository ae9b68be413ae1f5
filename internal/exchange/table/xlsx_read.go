package table

import (
	"fmt"
	"io"
	"slices"
	"strconv"

	"ambit/models"
)

// workbook is what the sheets of an XLSX file share.
type workbook struct {
	parts    archive
	sheets   []worksheet
	shared   sharedStrings
	formats  []numberFormat
	from1904 bool
}

type worksheet struct {
	name, part string
	hidden     bool
}

func openXLSX(file *io.SectionReader, opts Options) (*source, error) {
	parts, err := openArchive(file)
	if err != nil {
		return nil, err
	}
	book, err := readWorkbook(parts)
	if err != nil {
		return nil, err
	}
	src := &source{}
	for _, sheet := range book.sheets {
		src.sheets = append(src.sheets, sheet.name)
	}
	var at int
	if opts.Sheet == "" {
		at, src.warnings, err = book.guessSheet(opts)
	} else {
		at, err = book.findSheet(opts.Sheet, src.sheets)
	}
	if err != nil {
		return nil, err
	}
	sheet := book.sheets[at]
	merges, err := readMerges(parts, sheet.part)
	src.sheet, src.rows = sheet.name, book.rows(sheet.part, merges)
	return src, err
}

func readWorkbook(parts archive) (*workbook, error) {
	main, err := parts.workbookPart()
	if err != nil {
		return nil, err
	}
	var index struct {
		Properties struct {
			Date1904 string `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			Link  string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	if err := parts.decode(main, &index); err != nil {
		return nil, err
	}
	book := &workbook{parts: parts, from1904: isTrue(index.Properties.Date1904)}
	sheetParts, err := book.followLinks(main)
	if err != nil {
		return nil, err
	}
	// Each part is read once, however many sheets claim it.
	taken := map[string]bool{}
	for _, sheet := range index.Sheets {
		if part, isWorksheet := sheetParts[sheet.Link]; isWorksheet && !taken[part] {
			taken[part] = true
			book.sheets = append(book.sheets, worksheet{unescapeExcel(sheet.Name), part, sheet.State != "" && sheet.State != "visible"})
		}
	}
	return book, nil
}

// followLinks reads the strings and styles, and returns the sheets' parts by link.
func (b *workbook) followLinks(main string) (map[string]string, error) {
	links, err := b.parts.links(main)
	if err != nil {
		return nil, err
	}
	sheetParts, others := map[string]string{}, map[string]string{}
	for _, l := range links {
		if l.Type == "worksheet" {
			sheetParts[l.ID] = l.Target
		} else if b.parts[l.Target] != nil {
			others[l.Type] = l.Target
		}
	}
	if part, has := others["sharedStrings"]; has {
		if b.shared, err = readSharedStrings(b.parts, part); err != nil {
			return nil, err
		}
	}
	if part, has := others["styles"]; has {
		b.formats, err = readFormats(b.parts, part)
	}
	return sheetParts, err
}

func (b *workbook) format(style int) numberFormat {
	if style < 0 || style >= len(b.formats) {
		return numberFormat{}
	}
	return b.formats[style]
}

func (b *workbook) findSheet(wanted string, names []string) (int, error) {
	at := slices.IndexFunc(names, func(name string) bool { return sameHeader(name, wanted) })
	if at < 0 {
		return 0, models.Invalidf("sheet", "The workbook has no sheet %q. Give --sheet one of %s.", excerpt(wanted), quoteAll(names))
	}
	head, err := readHead(b.rows(b.sheets[at].part, nil))
	if err == nil && len(head) == 0 {
		err = models.Invalidf("sheet", "The sheet %q is empty. Choose another with --sheet.", names[at])
	}
	return at, err
}

// guessSheet passes over cover sheets and notes, and warns of what it leaves out.
func (b *workbook) guessSheet(opts Options) (int, []string, error) {
	best, bestFit := -1, 0
	var used []string
	for i, sheet := range b.sheets {
		head, err := readHead(b.rows(sheet.part, nil))
		// A fault matters unless the table has been found before it.
		if err != nil && bestFit < fitsWell && !sheet.hidden {
			return 0, nil, err
		}
		if len(head) == 0 {
			continue
		}
		used = append(used, sheet.name)
		if fit := sheetFit(head, opts); fit > bestFit && !sheet.hidden {
			best, bestFit = i, fit
		}
	}
	switch {
	case len(used) == 0:
		return 0, nil, invalidf("The workbook is empty.")
	case best < 0:
		return 0, nil, models.Invalidf("sheet", "Only hidden sheets have content. Give --sheet one of %s.", quoteAll(used))
	case len(used) == 1:
		return best, nil, nil
	}
	name := b.sheets[best].name
	others := slices.DeleteFunc(used, func(other string) bool { return other == name })
	return best, []string{fmt.Sprintf("Only the sheet %q was read, not %s. Choose another with --sheet.", name, quoteAll(others))}, nil
}

// How much a sheet looks like a table of items.
const (
	fitsBarely = iota + 1
	fitsAsGrid
	fitsByOneName
	fitsWell
)

func sheetFit(head []row, opts Options) int {
	at := findHeader(head, opts)
	known, hasBody := knownNames(head[at], opts), at+1 < len(head)
	switch {
	case known >= 2 && (hasBody || isOwnHeader(head[at])):
		return fitsWell
	case known >= 1 && hasBody:
		return fitsByOneName
	case head[at].filled() >= 2 && hasBody:
		return fitsAsGrid
	}
	return fitsBarely
}

func quoteAll(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = strconv.Quote(name)
	}
	return models.Shorten(models.List(quoted, "or"), 500)
}
