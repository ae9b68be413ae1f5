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

func parseCursor(text string) (place cursor, err error) {
	decoded, err := base64.RawURLEncoding.DecodeString(text)
	if err != nil || json.Unmarshal(decoded, &place) != nil || strings.ContainsRune(place.Label+place.Key+place.DraftID, 0) {
		return place, models.Invalidf("after", "This address names a page that cannot be read. Start again from the first page.")
	}
	return place, nil
}

// place is where a row stands in an order. What the order does not use is zero.
type place struct {
	id       models.InstanceID
	label    string
	updated  int64
	keyOrder string
	version  int32
	draftID  string
}

// order is a sort order in the direction that a page is read.
type order struct {
	field      models.SortField
	descending bool
}

func (o order) byKey() bool { return o.field != models.ByTitle && o.field != models.ByUpdated }

// columns returns what the order sorts by, and where a place keeps each.
func (o order) columns(p *place) (names []string, fields []any) {
	switch o.field {
	case models.ByTitle:
		names, fields = []string{"i.label_order"}, []any{&p.label}
	case models.ByUpdated:
		names, fields = []string{"i.updated_at"}, []any{&p.updated}
	case models.ByKey:
	}
	return append(names, "i.key_order", "i.version", "i.draft_id"), append(fields, &p.keyOrder, &p.version, &p.draftID)
}

// selectList is what fields scans.
func (o order) selectList() db.SQL {
	names, _ := o.columns(&place{})
	return db.Q("i.id, " + strings.Join(names, ", "))
}

func (o order) fields(p *place) []any {
	_, fields := o.columns(p)
	return append([]any{&p.id}, fields...)
}

// first is the ORDER BY and LIMIT for the first rows in the order.
func (o order) first(rows int) db.SQL {
	names, _ := o.columns(&place{})
	direction := " ASC"
	if o.descending {
		direction = " DESC"
	}
	return db.Q("ORDER BY "+strings.Join(names, direction+", ")+direction+" ?", db.Limit(rows))
}

// after is the condition that a row comes after a place.
func (o order) after(p place) db.SQL {
	names, fields := o.columns(&p)
	beyond := ") > (?"
	if o.descending {
		beyond = ") < (?"
	}
	return db.Q("("+strings.Join(names, ", ")+beyond+strings.Repeat(", ?", len(names)-1)+")", fields...)
}

// upTo holds for the rows before a place, and for those that tie with it in the
// first column. PostgreSQL would not end a scan by the further columns anyway.
func (o order) upTo(p place) db.SQL {
	names, fields := o.columns(&p)
	if o.descending {
		return db.Q(names[0]+" >= ?", fields[0])
	}
	return db.Q(names[0]+" <= ?", fields[0])
}

// compare agrees with both databases, which compare these columns byte by byte.
func (o order) compare(a, b place) int {
	if o.descending {
		a, b = b, a
	}
	return cmp.Or(cmp.Compare(a.label, b.label), cmp.Compare(a.updated, b.updated),
		cmp.Compare(a.keyOrder, b.keyOrder), cmp.Compare(a.version, b.version), cmp.Compare(a.draftID, b.draftID))
}

// page reads one page of those of a query's instances that meet a condition,
// which must include that of matching.
func (t *tx) page(query models.ItemQuery, where db.SQL) (items []models.Item, previous, next string, err error) {
	plan, err := t.plan(query, nil)
	if err != nil {
		return nil, "", "", err
	}
	return plan.page(where)
}

// page reads by keyset, so a deep page costs what the first does.
func (p *plan) page(where db.SQL) (items []models.Item, previous, next string, err error) {
	query := p.query
	limit := min(cmp.Or(query.Limit, models.DefaultPageSize), models.MaxPageSize)
	backwards, from := query.Before != "", cmp.Or(query.Before, query.After)
	w := walk{plan: p, order: order{query.Sort, query.Descending != backwards}, where: where, start: db.True, rows: limit + 1}
	var last place
	if from != "" {
		at, err := parseCursor(from)
		if err != nil {
			return nil, "", "", err
		}
		last = place{label: labelOrder(at.Label), updated: at.Updated, keyOrder: keyOrder(at.Key), version: at.Version, draftID: at.DraftID}
		w.start = w.after(last)
	}
	w.skipClosedKeys(last.keyOrder)
	if err := w.run(); err != nil || len(w.found) == 0 {
		return nil, "", "", err
	}
	if items, err = p.itemsAt(w.found); err != nil {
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

// itemsAt reads the instances at places that have passed the scope, in their order.
func (t *tx) itemsAt(places []place) ([]models.Item, error) {
	ids, rank := make([]models.InstanceID, len(places)), make(map[models.InstanceID]int, len(places))
	for i, at := range places {
		ids[i], rank[at.id] = at.id, i
	}
	items, err := t.items(db.Q("WHERE ?", db.In("i.id", ids)))
	sorted := make([]models.Item, len(places))
	for _, item := range items {
		sorted[rank[item.ID]] = item
	}
	return sorted, err
}
