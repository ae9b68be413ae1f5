package table

import (
	"errors"
	"io"
	"iter"
	"regexp"
	"strings"
)

// exportStart is the first bytes of a CSV file that we wrote.
const exportStart = "id,title,text"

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
	case strings.HasPrefix(string(start), exportStart):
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
