package views

import (
	"regexp"
	"strings"

	"github.com/sergi/go-diff/diffmatchpatch"

	"ambit/models"
)

// A number such as 3,000.5 is one word, so that a changed figure reads as a whole.
var word = regexp.MustCompile(`[\pL\pM\pN]+(?:[.,]\pN+)*|\s+|.`)

// wordDiff compares two texts word by word, by letting one rune stand for each word.
func wordDiff(before, after string) []diffmatchpatch.Diff {
	// Starting above the surrogates keeps every rune valid.
	const first, limit = 0xE000, 0x10FFFF
	var words []string
	runeOf := map[string]rune{}
	encode := func(text string) (runes []rune) {
		for _, one := range word.FindAllString(text, -1) {
			if runeOf[one] == 0 {
				runeOf[one], words = rune(min(first+len(words), limit)), append(words, one)
			}
			runes = append(runes, runeOf[one])
		}
		return runes
	}
	matcher := diffmatchpatch.New()
	diffs := matcher.DiffCleanupSemantic(matcher.DiffMainRunes(encode(before), encode(after), false))
	for i, diff := range diffs {
		var text strings.Builder
		for _, r := range diff.Text {
			text.WriteString(words[r-first])
		}
		diffs[i].Text = text.String()
	}
	return diffs
}

// changedAttributes lists the attributes that differ between two contents.
func changedAttributes(before, after models.Attributes) (changes []models.Detail) {
	for _, attribute := range before.With(after...) {
		if old, now := before.Get(attribute.Name), after.Get(attribute.Name); old != now {
			changes = append(changes, models.Detail{Field: attribute.Name, Before: old, After: now})
		}
	}
	return changes
}
