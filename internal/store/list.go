package store

import (
	"context"
	"slices"

	"ambit/access"
	db "ambit/internal/store/database"
	"ambit/internal/store/tally"
	"ambit/models"
)

// List returns one page of the instances that a query selects, with their exact total.
func (p *Project) List(ctx context.Context, query models.ItemQuery) (models.ItemPage, error) {
	return read(ctx, p, func(t *tx) (page models.ItemPage, err error) {
		where, err := t.matching(query, readable)
		if err != nil {
			return page, err
		}
		if err := t.count(query, where, &page); err != nil {
			return page, err
		}
		if page.Items, page.Previous, page.Next, err = t.page(query, where); err != nil {
			return page, err
		}
		if query.WithAttributes {
			page.Attributes, err = t.attributes(db.In("i.id", idsOf(page.Items)))
			if err != nil {
				return page, err
			}
		}
		return page, t.noteCounting(where)
	})
}

// Each calls visit for every instance that a query selects, in its order.
func (p *Project) Each(ctx context.Context, query models.ItemQuery, visit func(models.Item) error) error {
	// A first page settles what the log is owed before anything is shown.
	if _, err := p.List(ctx, query); err != nil {
		return err
	}
	_, err := read(ctx, p, func(t *tx) (none struct{}, err error) {
		where, err := t.matching(query, readable)
		if err != nil {
			return none, err
		}
		return none, t.batches(query, where, func(items []models.Item) error {
			for _, item := range items {
				if err := visit(item); err != nil {
					return err
				}
			}
			return nil
		})
	})
	return err
}

// batches passes all that meet a condition to visit, a page at a time.
func (t *tx) batches(query models.ItemQuery, where db.SQL, visit func([]models.Item) error) error {
	query.Limit, query.After, query.Before = models.MaxPageSize, "", ""
	for {
		items, _, next, err := t.page(query, where)
		if err != nil {
			return err
		}
		if err := visit(items); err != nil || next == "" {
			return err
		}
		query.After = next
	}
}

func statesOf(query models.ItemQuery) []models.State {
	switch {
	case query.States != nil:
		return query.States
	case query.Baseline != 0:
		return models.States
	default:
		return models.LiveStates
	}
}

// matching returns the condition, on the alias i, that an instance meets both
// the need and the query.
func (t *tx) matching(query models.ItemQuery, need access.Need) (db.SQL, error) {
	conditions := []db.SQL{t.meets("i", need), db.InText("i.state", statesOf(query))}
	if query.Deleted {
		conditions[0] = db.And(t.restorable(), scopeSQL("i", t.scope, need))
	}
	add := func(wanted bool, condition func() db.SQL) {
		if wanted {
			conditions = append(conditions, condition())
		}
	}
	add(query.Access == models.RW, func() db.SQL { return scopeSQL("i", t.scope, writable) })
	add(query.Access == models.RO, func() db.SQL { return db.Q("NOT ?", scopeSQL("i", t.scope, writable)) })
	add(query.Owner.Kind != 0, func() db.SQL { return db.Q("i.owner_id = ?", query.Owner.ID) })
	add(query.Type != 0, func() db.SQL { return db.Q("i.type_id = ?", query.Type) })
	add(query.Folder != 0, func() db.SQL { return db.In("i.folder_id", t.scope.Subtree(query.Folder)) })
	add(query.InReview, func() db.SQL { return db.Q("i.review_id <> 0") })
	add(query.Suspect, func() db.SQL {
		return db.Q(`i.id IN (SELECT l.source_id FROM links l WHERE ? AND ?)`, t.linksOfProject(), t.suspect())
	})
	add(query.Search != "", func() db.SQL { return t.searching(query.Search) })
	if query.Baseline != 0 {
		held, err := t.heldBy("i", query.Baseline)
		if err != nil {
			return db.False, err
		}
		conditions = append(conditions, held)
	}
	if query.Attribute.Name == "" {
		return db.And(conditions...), nil
	}
	// Attributes are compared here and not in SQL, so that both databases agree
	// on letter case and numbers.
	var ids []models.InstanceID
	err := t.eachAttributes(db.And(conditions...), func(id models.InstanceID, attributes models.Attributes) {
		if query.Attribute.Matches(attributes) {
			ids = append(ids, id)
		}
	})
	return db.And(conditions[0], db.In("i.id", ids)), err
}

func (t *tx) eachAttributes(where db.SQL, visit func(models.InstanceID, models.Attributes)) error {
	var id models.InstanceID
	var attributes models.Attributes
	return t.Each(db.Q("SELECT i.id, r.attributes FROM instances i "+lastRevision+" WHERE ?", where),
		[]any{&id, storedAttributes{&attributes}}, func() error {
			visit(id, attributes)
			return nil
		})
}

func (t *tx) attributes(where db.SQL) (map[models.InstanceID]models.Attributes, error) {
	found := map[models.InstanceID]models.Attributes{}
	return found, t.eachAttributes(where, func(id models.InstanceID, attributes models.Attributes) { found[id] = attributes })
}

// tallied reports whether the tallies can give a query's total.
func tallied(query models.ItemQuery) bool {
	return query.Search == "" && !query.Deleted && !query.Suspect && query.Baseline == 0 && query.Attribute.Name == ""
}

// count fills in a page's total and folder counts.
func (t *tx) count(query models.ItemQuery, where db.SQL, page *models.ItemPage) error {
	if err := t.viewer.store.tallies.Use(t.Tx, t.project, func(counts *tally.Counts) {
		filter := t.scope.Filter(readable)
		page.FolderCounts = counts.PerFolder(filter, tally.Selection{States: statesOf(query)})
		page.Owners, page.ManyOwners = counts.DraftOwners(t.scope, filter, models.MaxChoices)
		if tallied(query) {
			page.Total = t.talliedTotal(counts, query)
		}
	}); err != nil || tallied(query) {
		return err
	}
	if query.Search == "" {
		return t.Scan(db.Q(`SELECT COUNT(*) FROM instances i WHERE ?`, where), &page.Total)
	}
	err := t.Scan(db.Q(`SELECT COUNT(*) FROM (SELECT 1 FROM instances i WHERE ? LIMIT ?) AS matches`, where, models.MaxSearchTotal+1), &page.Total)
	page.Total, page.Capped = min(page.Total, models.MaxSearchTotal), page.Total > models.MaxSearchTotal
	return err
}

func (t *tx) talliedTotal(counts *tally.Counts, query models.ItemQuery) int {
	selection := tally.Selection{States: statesOf(query), Owner: query.Owner, Type: query.Type, InReview: query.InReview}
	folders := t.scope.Subtree(query.Folder)
	slices.Sort(folders)
	total := func(need access.Need) (sum int) {
		for folder, n := range counts.PerFolder(t.scope.Filter(need), selection) {
			if _, within := slices.BinarySearch(folders, folder); within || query.Folder == 0 {
				sum += n
			}
		}
		return sum
	}
	switch query.Access {
	case models.RW:
		return total(writable)
	case models.RO:
		return total(readable) - total(writable)
	default:
		return total(readable)
	}
}
