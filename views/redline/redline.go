package redline

import (
	"html"
	"regexp"
	"slices"

	"ambit/internal/markup"
)

// Text is one side of a comparison.
type Text struct {
	Markdown string
	// File gives the addresses of its attachments.
	File markup.FileURL
}

// Redline is the later of two texts, with what was removed and added marked in it.
type Redline struct {
	// HTML holds only the sanitised elements of the two texts, and the marks.
	HTML string
	// Unmarked says that the Markdown changed in a way that does not show when it is
	// read, such as a link's title or a cell beyond a table's last column.
	Unmarked bool
	// Plain says that both texts are only paragraphs, so their Markdown has nothing more to show.
	Plain bool
}

// Compare marks the changes between two texts.
func Compare(before, after Text) Redline {
	old, now := read(markup.Tree(before.Markdown)), read(markup.Tree(after.Markdown))
	w := &writer{before: before.File, after: after.File}
	w.changes(old, now)
	unmarked := before.Markdown != after.Markdown && old.identity == now.identity
	shown := changedWords(html.UnescapeString(old.identity), html.UnescapeString(now.identity))
	for word := range changedWords(listNumber.ReplaceAllString(before.Markdown, ""), listNumber.ReplaceAllString(after.Markdown, "")) {
		unmarked = unmarked || !shown[word]
	}
	return Redline{HTML: w.String(), Unmarked: unmarked, Plain: !unmarked && isPlain(old) && isPlain(now)}
}

var (
	// A list is numbered by the browser, so the numbers in its Markdown are no words of it.
	listNumber = regexp.MustCompile(`(?m)^[ \t>]*\d+[.)] `)
	letters    = regexp.MustCompile(`[\pL\pM\pN]+`)
)

// changedWords are those that one text has more often than the other.
func changedWords(before, after string) map[string]bool {
	counts := map[string]int{}
	for _, word := range letters.FindAllString(before, -1) {
		counts[word]--
	}
	for _, word := range letters.FindAllString(after, -1) {
		counts[word]++
	}
	changed := map[string]bool{}
	for word, count := range counts {
		if count != 0 {
			changed[word] = true
		}
	}
	return changed
}

func isPlain(text block) bool {
	plain := !slices.ContainsFunc(text.children, func(b block) bool { return b.name() != "p" })
	text.each(func(t token) { plain = plain && len(t.styles) == 0 && (t.leaf == nil || t.isBreak()) })
	return plain
}
