package store

import (
	"context"

	"ambit/internal/store/tally"
	"ambit/models"
)

const overviewRows = 6

// Overview returns what the project's front page shows of its items.
func (p *Project) Overview(ctx context.Context) (models.Overview, error) {
	return read(ctx, p, func(t *tx) (o models.Overview, err error) {
		if o.Baselines, err = t.baselines(); err != nil {
			return o, err
		}
		mine := models.ItemQuery{Owner: models.UserOwner(t.me()), Sort: models.ByUpdated, Descending: true, Limit: overviewRows}
		recent := models.ItemQuery{Sort: models.ByUpdated, Descending: true, Limit: overviewRows}
		if o.Mine, o.MyTotal, err = t.firstRows(mine, nil); err != nil {
			return o, err
		}
		var widened bool
		o.Recent, _, err = t.firstRows(recent, func(counts *tally.Counts, plan *plan) {
			o.Drafts, o.Open, o.Current = plan.selected[models.Draft], plan.selected[models.Open], plan.selected[models.Current]
			o.InReview, _ = t.talliedSum(counts, plan.filter, models.ItemQuery{InReview: true})
			widened = plan.mayBeWidened(counts)
		})
		if err != nil || !widened {
			return o, err
		}
		return o, t.noteCounting(t.live("i"))
	})
}

// firstRows returns the first page and the total of a query that the tallies can count.
func (t *tx) firstRows(query models.ItemQuery, also func(*tally.Counts, *plan)) ([]models.Item, int, error) {
	plan, err := t.plan(query, also)
	if err != nil {
		return nil, 0, err
	}
	where, err := t.matching(query, readable)
	if err != nil {
		return nil, 0, err
	}
	items, _, _, err := plan.page(where)
	return items, plan.total, err
}
