package store

import (
	"context"

	"ambit/access"
	db "ambit/internal/store/database"
	"ambit/internal/store/listing"
	"ambit/internal/store/tally"
	"ambit/models"
)

// List returns one page of the instances that a query selects, with their exact total.
func (p *Project) List(ctx context.Context, query models.ItemQuery) (models.ItemPage, error) {
	return read(ctx, p, func(t *tx) (models.ItemPage, error) { return t.list(query) })
}

// Browsed is a page of a list, with what stands beside it.
type Browsed struct {
	Page models.ItemPage
	// AttributeNames are those that the page's instances have.
	AttributeNames []string
	Queries        []models.SavedQuery
}

// Browse is List and Queries in one transaction.
func (p *Project) Browse(ctx context.Context, query models.ItemQuery) (Browsed, error) {
	return read(ctx, p, func(t *tx) (b Browsed, err error) {
		if b.Queries, err = t.queries(); err != nil {
			return b, err
		}
		if b.Page, err = t.list(query); err != nil {
			return b, err
		}
		b.AttributeNames, err = t.attributeNames(b.Page.Items)
		return b, err
	})
}

func (t *tx) list(query models.ItemQuery) (page models.ItemPage, err error) {
	condition, err := t.matching(query, access.Readable)
	if err != nil {
		return page, err
	}
	var widened bool
	plan, err := t.plan(condition, func(counts *tally.Counts, ahead bool) {
		page.FolderCounts = counts.Count(condition.Filter, tally.Selection{States: listing.StatesOf(query)}).PerFolder()
		page.Owners, page.ManyOwners = counts.DraftOwners(condition.Filter, models.MaxChoices)
		widened = t.mayBeWidened(query, counts, ahead)
	})
	if err != nil {
		return page, err
	}
	if page.Total, page.Capped, err = plan.Count(); err != nil {
		return page, err
	}
	rows, err := plan.Page(t.listed)
	if page.Items, page.Previous, page.Next = rows.Items, rows.Previous, rows.Next; err != nil {
		return page, err
	}
	if query.WithAttributes {
		page.Attributes, err = t.attributes(page.Items)
	}
	if err != nil || !widened {
		return page, err
	}
	return page, t.noteCounting(condition.SQL())
}

// plan reads the counts for a condition, and lends them to also unless that is nil.
func (t *tx) plan(condition listing.Condition, also func(counts *tally.Counts, ahead bool)) (plan *listing.Plan, err error) {
	err = t.viewer.store.tallies.Compare(t.Tx, t.project, t.tallied, func(counts *tally.Counts, ahead bool) {
		if plan = listing.NewPlan(t.Tx, condition, counts, ahead, t.viewer.store.costs); also != nil {
			also(counts, ahead)
		}
	})
	return plan, err
}

// listed reads instances that a plan has found.
func (t *tx) listed(ids []models.InstanceID) ([]models.Item, error) {
	return t.items(db.Q("WHERE ?", db.In("i.id", ids)))
}

// page reads one page of the instances that meet a condition.
func (t *tx) page(condition listing.Condition) (listing.Page, error) {
	plan, err := t.plan(condition, nil)
	if err != nil {
		return listing.Page{}, err
	}
	return plan.Page(t.listed)
}

// batches passes all that meet a condition to visit, a page at a time.
func (t *tx) batches(condition listing.Condition, visit func([]models.Item) error) error {
	condition.Query.Limit, condition.Query.After, condition.Query.Before = models.MaxPageSize, "", ""
	plan, err := t.plan(condition, nil)
	if err != nil {
		return err
	}
	for {
		page, err := plan.Page(t.listed)
		if err != nil {
			return err
		}
		if err := visit(page.Items); err != nil || page.Next == "" {
			return err
		}
		plan.Query.After = page.Next
	}
}

// matching returns the condition that an instance meets both the need and the query.
func (t *tx) matching(query models.ItemQuery, need access.Need) (listing.Condition, error) {
	condition := listing.NewCondition(t.scope, need, query)
	if query.Suspect {
		condition = condition.And(db.Q(`EXISTS (SELECT 1 FROM links l WHERE l.source_id = i.id AND ?)`, t.suspect())).
			FoundBy(db.Q(`i.id IN (SELECT l.source_id FROM links l WHERE ? AND ?)`, t.linksOfProject(), db.Unindexed(t.suspect())))
	}
	if query.Baseline != 0 {
		held, err := t.heldBy(query.Baseline)
		if err != nil {
			return condition, err
		}
		condition = condition.And(held)
	}
	if query.Attribute.Name == "" {
		return condition, nil
	}
	// Attributes are compared here and not in SQL, so that both databases agree
	// on letter case and numbers.
	var ids []models.InstanceID
	err := t.eachAttributes(condition.SQL(), func(id models.InstanceID, attributes models.Attributes) {
		if query.Attribute.Matches(attributes) {
			ids = append(ids, id)
		}
	})
	return condition.Among(ids), err
}

// mayBeWidened is false if the counts prove that BASELINE_RW adds nothing to a query.
func (t *tx) mayBeWidened(query models.ItemQuery, counts *tally.Counts, ahead bool) bool {
	if !t.scope.Widened() {
		return false
	}
	query.Access = models.None
	total := func(scope *access.Scope) int {
		return listing.NewCondition(scope, access.Readable, query).Tally(counts).Total
	}
	return ahead || total(t.scope) > total(t.scope.Without(models.BaselineRW))
}
