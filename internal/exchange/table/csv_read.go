package table

import (
	"errors"
	"io"
	"iter"
	"regexp"
	"slices"
	"strings"
)

// separatorLine is the first line by which a file tells Excel its separator.
var separatorLine = regexp.MustCompile(`(?i)^"?sep=([\t -~])"?[,;\t ]*(\r\n?|\n|$)`)

// csvFile is a text file whose encoding is known.
type csvFile struct {
	file    *io.SectionReader
	charset charset
	// announced says that the first line only names the separator.
	announced bool
	// fenced says that the table was copied with its Markdown code fence.
	fenced bool
}

func openCSV(file *io.SectionReader, rawStart []byte, opts Options) (*source, error) {
	declared, err := declaredCharset(rawStart, opts.Encoding)
	if err != nil {
		return nil, err
	}
	start, err := io.ReadAll(io.LimitReader(declared.decode(file), sniffBytes))
	if err != nil {
		return nil, err
	}
	if err := refuseOtherText(start); err != nil {
		return nil, err
	}
	verified, warnings, err := declared.verify(file, opts.Encoding != "")
	if err != nil {
		return nil, err
	}
	text := csvFile{file: file, charset: verified, fenced: strings.HasPrefix(string(start), "```")}
	var separator byte
	switch announced := separatorLine.FindSubmatch(start); {
	case announced != nil:
		text.announced, separator = true, announced[1][0]
	case strings.HasPrefix(string(start), "id,title,text"):
		separator = ','
	default:
		separator = text.guessSeparator(opts)
	}
	return &source{rows: text.rows(separator), separator: separator, warnings: warnings}, nil
}

func (f csvFile) rows(separator byte) iter.Seq2[row, error] {
	return func(yield func(row, error) bool) {
		scanner := csvScanner{lines: newLines(f.charset.decode(f.file)), separator: separator, codePage: f.charset.codePage}
		if f.announced {
			scanner.lines.next()
		}
		for {
			r, err := scanner.next()
			switch {
			case errors.Is(err, io.EOF):
				return
			case err != nil:
				yield(row{}, err)
				return
			case r.empty() || f.isDecoration(r):
			case !yield(r, nil):
				return
			}
		}
	}
}

// isDecoration recognises a code fence, and the end-of-file mark of DOS.
func (f csvFile) isDecoration(r row) bool {
	return len(r.cells) == 1 && (r.cells[0] == "\x1a" || f.fenced && strings.HasPrefix(r.cells[0], "```"))
}

// guessSeparator picks the separator under which the start of the file looks
// most like a table. Counting would not do: texts are full of commas.
func (f csvFile) guessSeparator(opts Options) byte {
	best, bestFit := byte(','), []int(nil)
	for _, separator := range []byte{',', ';', '\t', '|', noSeparator} {
		// A fault is left for the real reading to report; the rows before it still count.
		head, err := readHead(f.rows(separator))
		if len(head) == 0 && err == nil {
			return separator
		}
		if fit := tableFit(head, opts); slices.Compare(fit, bestFit) > 0 {
			best, bestFit = separator, fit
		}
	}
	return best
}

// tableFit rates rows as a table, by measures of falling weight: known column
// names, the share of rows as wide as the header, and that width.
func tableFit(head []row, opts Options) []int {
	if len(head) == 0 {
		return nil
	}
	at := findHeader(head, opts)
	header := head[at]
	known := knownNames(header, opts)
	if len(header.cells) == 1 {
		return []int{known, 0, 1}
	}
	regular := 0
	for _, r := range head[at:] {
		if len(r.cells) == len(header.cells) {
			regular++
		}
	}
	return []int{known, 1 + 100*regular/len(head), len(header.cells)}
}
