// Package words splits text into the words that a search looks for. Doing this
// outside the databases makes both find the same, and keeps their query syntax
// away from what users type.
package words

import (
	"strings"
	"unicode"

	"ambit/models"
)

const (
	// glue joins the parts of a compound such as REQ-12 into one word.
	glue = "_"
	// A word is cut at maxBytes, and a compound at maxParts.
	maxBytes = 60
	maxParts = 8
	// maxIndex keeps the words of one text below PostgreSQL's limit for a tsvector.
	maxIndex = 400_000
)

// Index returns the distinct words of the texts, with a space between them.
// A compound is there from each of its parts on, so that SYS-REQ-12 is found by
// "sys", "req-12" and "12".
func Index(texts ...string) string {
	var index strings.Builder
	seen := map[string]bool{}
	for _, text := range texts {
		compounds(text, func(parts []string) {
			for i := range parts {
				if word := join(parts[i:]); !seen[word] && index.Len() < maxIndex {
					if len(seen) > 0 {
						index.WriteByte(' ')
					}
					seen[word] = true
					index.WriteString(word)
				}
			}
		})
	}
	return index.String()
}

// Terms returns what a search asks for: each must start a word of the Index.
// They hold only letters, digits, marks and the underscore.
func Terms(search string) []string {
	var terms []string
	compounds(search, func(parts []string) { terms = append(terms, join(parts)) })
	return terms
}

func join(parts []string) string {
	word := parts[0]
	if len(parts) > 1 {
		word = strings.Join(parts[:min(len(parts), maxParts)], glue)
	}
	if len(word) > maxBytes {
		word = strings.ToValidUTF8(word[:maxBytes], "")
	}
	return word
}

// compounds calls visit with each run of words that are joined by a single
// dash, dot, slash or the like. In scripts without spaces, each character is a word.
func compounds(text string, visit func(parts []string)) {
	text = models.Unaccent(text)
	var parts []string
	start, gap := -1, 0
	endWord := func(at int) {
		if start >= 0 {
			parts, start, gap = append(parts, text[start:at]), -1, 0
		}
	}
	for at, r := range text + " " {
		switch {
		case r > unicode.MaxLatin1 && unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai):
			endWord(at)
			parts, gap = append(parts, string(r)), 0
		case unicode.IsLetter(r) || unicode.IsNumber(r) || r > unicode.MaxLatin1 && unicode.IsMark(r):
			if start < 0 {
				start = at
			}
		default:
			endWord(at)
			if gap++; len(parts) > 0 && (gap > 1 || !strings.ContainsRune("-._/(", r)) {
				visit(parts)
				parts = parts[:0]
			}
		}
	}
}
