package store

import (
	"context"

	"ambit/access"
	"ambit/internal/store/listing"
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
		o.Recent, _, err = t.firstRows(recent, func(counts *tally.Counts, ahead bool) {
			inState := counts.Count(t.filter(access.Readable), tally.Selection{States: models.LiveStates}).InState
			o.Drafts, o.Open, o.Current = inState[models.Draft], inState[models.Open], inState[models.Current]
			o.InReview = counts.Count(t.filter(access.Readable), tally.Selection{States: models.LiveStates, InReview: true}).Total
			widened = t.mayBeWidened(recent, counts, ahead)
		})
		if err != nil || !widened {
			return o, err
		}
		return o, t.noteCounting(t.live("i"))
	})
}

// firstRows returns the first page and the total of a query that the tallies can count.
func (t *tx) firstRows(query models.ItemQuery, also func(counts *tally.Counts, ahead bool)) ([]models.Item, int, error) {
	plan, err := t.plan(listing.NewCondition(t.scope, access.Readable, query), also)
	if err != nil {
		return nil, 0, err
	}
	page, err := plan.Page(t.listed)
	return page.Items, plan.Total, err
}
