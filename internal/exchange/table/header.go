package table

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"ambit/models"
)

// How far down and across a header is looked for.
const (
	headerRows  = 40
	headerCells = 200
)

// findHeader returns the index of the row that names the columns. That is the
// first row about as wide as the table, unless a later one has better names.
func findHeader(head []row, opts Options) int {
	if isOwnHeader(head[0]) {
		return 0
	}
	widths := make([]int, len(head))
	for i, r := range head {
		widths[i] = r.filled()
	}
	usual := slices.Sorted(slices.Values(widths))[len(widths)*3/4]
	best, bestKnown := -1, 0
	for i, r := range head[:min(len(head), headerRows)] {
		known := knownNames(r, opts)
		if widths[i]*5 < usual*3 && known < 2 {
			continue
		}
		better := best < 0
		if !better && !looksLikeData(r) {
			wider, afterGap := widths[i] > widths[best], r.number > head[i-1].number+1
			better = known > bestKnown && (known >= 2 || wider || afterGap) ||
				// The lower row of a header whose upper row names groups of columns.
				known == bestKnown && known > 0 && wider && repeatsNames(r, head[best], opts)
		}
		if better {
			best, bestKnown = i, known
		}
	}
	return max(best, 0)
}

// isOwnHeader reports whether a table may be an export of ours, even if its
// columns have been moved since.
func isOwnHeader(r row) bool {
	return slices.Contains(r.cells, "id") && slices.Contains(r.cells, "title") && slices.Contains(r.cells, "text")
}

// knownNames counts the fields that a row's cells would name as a header.
func knownNames(r row, opts Options) int {
	known := map[models.Field]bool{}
	for _, cell := range r.cells[:min(len(r.cells), headerCells)] {
		if field, ok := namedField(cell, opts); ok {
			known[field] = true
		}
	}
	return len(known)
}

func namedField(cell string, opts Options) (models.Field, bool) {
	if !hasValue(cell) || len(cell) > models.MaxKey {
		return "", false
	}
	name := parseName(cell)
	for _, field := range models.Fields {
		if name.rank(field) >= rankSubject || sameHeader(cell, opts.Map[field]) {
			return field, true
		}
	}
	return "", false
}

// repeatsNames reports whether the known names of the upper row stand in the
// lower one too, as they do when cells are merged across both.
func repeatsNames(lower, upper row, opts Options) bool {
	for i, cell := range upper.cells {
		if _, known := namedField(cell, opts); known && lower.cell(i) != cell {
			return false
		}
	}
	return true
}

func sameHeader(a, b string) bool {
	return models.SameName(models.OneLine(trim(a)), models.OneLine(trim(b)))
}

var (
	// code matches ids such as REQ-12, AC-2(1) and 3.1.4, but neither dates nor
	// plain numbers.
	code   = regexp.MustCompile(`^(\pL[\pL\d]*[-_. ]?)([-_.]?[\pL\d])*\d[\pL\d().]*$|^\d{1,3}(\.\d{1,3}){2,}$`)
	digits = regexp.MustCompile(`\d+`)
)

// shape is what ids of one series have in common.
func shape(id string) string { return digits.ReplaceAllString(trim(id), "0") }

// looksLikeData reports whether a row holds a sentence, which a header does not.
func looksLikeData(r row) bool {
	return slices.ContainsFunc(r.cells, func(cell string) bool {
		cell = trim(cell)
		return utf8.RuneCountInString(cell) > models.MaxKey || strings.HasSuffix(cell, ".") && strings.Count(cell, " ") >= 3
	})
}

// lacksHeader reports whether the row that would be the header is an item like
// the ones below it.
func lacksHeader(rows []row, opts Options) bool {
	if knownNames(rows[0], opts) >= 2 {
		return false
	}
	first := rows[0].cell(0)
	inSeries := len(rows) > 1 && digits.MatchString(first) && shape(first) == shape(rows[1].cell(0))
	return inSeries || knownNames(rows[0], opts) == 0 && looksLikeData(rows[0])
}
