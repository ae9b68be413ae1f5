package store

import (
	"context"
	"slices"

	"ambit/access"
	db "ambit/internal/store/database"
	"ambit/internal/store/tally"
	"ambit/internal/store/words"
	"ambit/models"
)

// List returns one page of the instances that a query selects, with their exact total.
func (p *Project) List(ctx context.Context, query models.ItemQuery) (models.ItemPage, error) {
	return read(ctx, p, func(t *tx) (page models.ItemPage, err error) {
		var widened bool
		plan, err := t.plan(query, func(counts *tally.Counts, plan *plan) {
			page.FolderCounts = counts.Count(plan.filter, tally.Selection{States: statesOf(query)}).PerFolder()
			page.Owners, page.ManyOwners = counts.DraftOwners(t.scope, plan.filter, models.MaxChoices)
			page.Total, widened = plan.total, plan.mayBeWidened(counts)
		})
		if err != nil {
			return page, err
		}
		where, err := t.matching(query, readable)
		if err != nil {
			return page, err
		}
		if where, err = plan.count(where, &page); err != nil {
			return page, err
		}
		if page.Items, page.Previous, page.Next, err = plan.page(where); err != nil {
			return page, err
		}
		if query.WithAttributes && len(page.Items) > 0 {
			page.Attributes, err = t.attributes(db.In("i.id", idsOf(page.Items)))
		}
		if err != nil || !widened {
			return page, err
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
	_, err := read(ctx, p, func(t *tx) (struct{}, error) { return struct{}{}, t.each(query, visit) })
	return err
}

// batches passes all that meet a condition to visit, a page at a time.
func (t *tx) batches(query models.ItemQuery, where db.SQL, visit func([]models.Item) error) error {
	query.Limit, query.After, query.Before = models.MaxPageSize, "", ""
	plan, err := t.plan(query, nil)
	if err != nil {
		return err
	}
	for {
		items, _, next, err := plan.page(where)
		if err != nil {
			return err
		}
		if err := visit(items); err != nil || next == "" {
			return err
		}
		plan.query.After = next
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
	add(query.Folder != 0, func() db.SQL { return db.Among("i.folder_id", t.scope.Subtree(query.Folder)) })
	add(query.InReview, func() db.SQL { return db.Q("i.review_id <> 0") })
	add(query.Suspect, func() db.SQL {
		return db.Q(`EXISTS (SELECT 1 FROM links l WHERE l.source_id = i.id AND ?)`, t.suspect())
	})
	add(query.Search != "", func() db.SQL { return hasWords(words.Terms(query.Search)) })
	if query.Baseline != 0 {
		held, err := t.heldBy(query.Baseline)
		if err != nil {
			return db.False, err
		}
		conditions = append(conditions, held)
	}
	where := db.And(t.lead(query, need), t.unindexed(db.And(conditions...)))
	if query.Attribute.Name == "" {
		return where, nil
	}
	// Attributes are compared here and not in SQL, so that both databases agree
	// on letter case and numbers.
	var ids []models.InstanceID
	err := t.eachAttributes(where, func(id models.InstanceID, attributes models.Attributes) {
		if query.Attribute.Matches(attributes) {
			ids = append(ids, id)
		}
	})
	return db.And(db.In("i.id", ids), t.unindexed(conditions[0])), err
}

// lead is a condition that all of a query's instances meet, and by which an index
// finds them. No planner knows how a scope and the instances are related.
func (t *tx) lead(query models.ItemQuery, need access.Need) db.SQL {
	first, last := idRange(t.project)
	switch {
	case query.Deleted:
		return db.Q("i.id IN (SELECT id FROM instances WHERE deleted AND ?)", t.unindexed(db.Q("id BETWEEN ? AND ?", first, last)))
	case query.InReview:
		return db.Q("i.review_id <> 0 AND i.review_id BETWEEN ? AND ?", first, last)
	case query.Search != "":
		return db.Q("i.id IN (?)", t.indexedWith(words.Terms(query.Search)))
	case query.Owner.Kind != 0 && query.Owner != models.ProjectOwner:
		return db.Q("i.project_id = ? AND i.owner_id = ?", t.project, query.Owner.ID)
	case query.Folder != 0:
		return db.In("i.folder_id", t.scope.Subtree(query.Folder))
	}
	filter := t.scope.Filter(need)
	states := reachableStates(filter, query)
	if owners, listed := draftOwners(filter, query); listed && slices.Equal(states, []models.State{models.Draft}) {
		return db.Q("i.project_id = ? AND ?", t.project, db.In("i.owner_id", ownerIDs(owners)))
	}
	if query.Suspect {
		return db.Q(`i.id IN (SELECT l.source_id FROM links l WHERE ? AND ?)`, t.linksOfProject(), t.unindexed(t.suspect()))
	}
	return db.Q("i.project_id = ? AND ?", t.project, db.InText("i.state", states))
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

// count corrects a page's total where the tallies cannot give it. It returns the
// condition to read the page by, which a search replaces with a cheaper one.
func (p *plan) count(where db.SQL, page *models.ItemPage) (_ db.SQL, err error) {
	switch {
	case tallied(p.query):
		return where, nil
	case p.query.Search == "":
		err = p.Scan(db.Q(`SELECT COUNT(*) FROM instances i WHERE ?`, where), &page.Total)
	default:
		where, page.Total, err = p.search(where)
		page.Total, page.Capped = min(page.Total, models.MaxSearchTotal), page.Total > models.MaxSearchTotal
	}
	if page.Total == 0 {
		p.direct, p.states = false, nil
	}
	return where, err
}

// mayBeWidened is false if the counts prove that BASELINE_RW adds nothing to the query.
func (p *plan) mayBeWidened(counts *tally.Counts) bool {
	if !p.scope.Widened() {
		return false
	}
	selection, plain := p.selection(p.query), p.scope.Without(models.BaselineRW).Filter(readable)
	return p.ahead || counts.Count(p.filter, selection).Total > counts.Count(plain, selection).Total
}

func (t *tx) selection(query models.ItemQuery) tally.Selection {
	selection := tally.Selection{States: statesOf(query), Owner: query.Owner, Type: query.Type, InReview: query.InReview}
	if query.Folder != 0 {
		selection.Folders = append([]models.FolderID{}, t.scope.Subtree(query.Folder)...)
	}
	return selection
}

// talliedSum counts a query's instances as far as their facts tell. The filter is
// that of what the viewer can read.
func (t *tx) talliedSum(counts *tally.Counts, filter access.Filter, query models.ItemQuery) (total int, inState map[models.State]int) {
	selection := t.selection(query)
	if query.Access == models.RW {
		filter = t.scope.Filter(writable)
	}
	sum := counts.Count(filter, selection)
	if query.Access == models.RO {
		for state, n := range counts.Count(t.scope.Filter(writable), selection).InState {
			sum.Total -= n
			sum.InState[state] -= n
		}
	}
	return sum.Total, sum.InState
}
