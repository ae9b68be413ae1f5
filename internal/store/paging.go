package store

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"slices"
	"strings"

	db "ambit/internal/store/database"
	"ambit/models"
)

// cursor is the place of one row in a list. It holds only what its viewer saw of
// that row: an id would tell how many instances are hidden.
type cursor struct {
	Label   string `json:"l,omitempty"`
	Updated int64  `json:"u,omitempty"`
	Key     string `json:"k"`
	Version int32  `json:"v,omitempty"`
	DraftID string `json:"d,omitempty"`
}

func cursorAt(item models.Item, sort models.SortField) string {
	place := cursor{Key: item.Key, Version: int32(item.Version), DraftID: item.DraftID}
	switch sort {
	case models.ByTitle:
		place.Label = models.Shorten(item.Label, labelOrderLength)
	case models.ByUpdated:
		place.Updated = item.UpdatedAt.UnixMicro()
	case models.ByKey:
	}
	encoded, _ := json.Marshal(place) // Strings and numbers always encode.
	return base64.RawURLEncoding.EncodeToString(encoded)
}

// ordering returns the columns that a list is sorted by, and a cursor's values
// for them. All but the last two are in an index.
func ordering(sort models.SortField, place cursor) (columns []string, values []db.SQL) {
	switch sort {
	case models.ByTitle:
		columns, values = []string{"i.label_order"}, []db.SQL{db.Q("?", labelOrder(place.Label))}
	case models.ByUpdated:
		columns, values = []string{"i.updated_at"}, []db.SQL{db.Q("?", place.Updated)}
	case models.ByKey:
	}
	return append(columns, "i.key_order", "i.version", "i.draft_id"),
		append(values, db.Q("?", keyOrder(place.Key)), db.Q("?", place.Version), db.Q("?", place.DraftID))
}

func parseCursor(text string) (place cursor, err error) {
	decoded, err := base64.RawURLEncoding.DecodeString(text)
	if err != nil || json.Unmarshal(decoded, &place) != nil || strings.ContainsRune(place.Label+place.Key+place.DraftID, 0) {
		return place, models.Invalidf("after", "This address names a page that cannot be read. Start again from the first page.")
	}
	return place, nil
}

// page reads one page by keyset, so a deep page costs what the first does.
func (t *tx) page(query models.ItemQuery, where db.SQL) (items []models.Item, previous, next string, err error) {
	limit := min(cmp.Or(query.Limit, models.DefaultPageSize), models.MaxPageSize)
	backwards := query.Before != ""
	direction, beyond := " ASC", ">"
	if query.Descending != backwards {
		direction, beyond = " DESC", "<"
	}
	columns, _ := ordering(query.Sort, cursor{})
	from := cmp.Or(query.Before, query.After)
	if from != "" {
		place, err := parseCursor(from)
		if err != nil {
			return nil, "", "", err
		}
		_, values := ordering(query.Sort, place)
		indexed := len(columns) - 2
		where = db.And(where,
			db.Q("("+strings.Join(columns[:indexed], ", ")+") "+beyond+"= (?)", db.Join(", ", values[:indexed]...)),
			db.Q("("+strings.Join(columns, ", ")+") "+beyond+" (?)", db.Join(", ", values...)))
	}
	items, err = t.items(db.Q("WHERE ? ORDER BY "+strings.Join(columns, direction+", ")+direction+" LIMIT ?", where, limit+1))
	if err != nil || len(items) == 0 {
		return nil, "", "", err
	}
	hasNext, hasPrevious := len(items) > limit, from != ""
	items = items[:min(len(items), limit)]
	if backwards {
		slices.Reverse(items)
		hasNext, hasPrevious = hasPrevious, hasNext
	}
	if hasPrevious {
		previous = cursorAt(items[0], query.Sort)
	}
	if hasNext {
		next = cursorAt(items[len(items)-1], query.Sort)
	}
	return items, previous, next, nil
}
