package store

import (
	"strings"

	db "ambit/internal/store/database"
	"ambit/internal/store/words"
)

// searching is the condition that an instance has every word of a search in its
// key, title or text. Matches are never ranked: a rank would depend on hidden rows.
func (t *tx) searching(search string) db.SQL {
	terms := words.Terms(search)
	if len(terms) == 0 {
		return db.False
	}
	first, last := idRange(t.project)
	return db.Either(
		db.Q(`i.id IN (SELECT rowid FROM instance_search WHERE instance_search MATCH ? AND rowid BETWEEN ? AND ?)`,
			`"`+strings.Join(terms, `"* "`)+`"*`, first, last),
		db.Q(`i.id IN (SELECT instance_id FROM instance_words WHERE array_to_tsvector(string_to_array(words, ' ')) @@ CAST(CAST(? AS text) AS tsquery))`,
			`'`+strings.Join(terms, `':* & '`)+`':*`),
	)
}
