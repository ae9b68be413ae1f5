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
		if err := t.viewer.store.tallies.Use(t.Tx, t.project, func(counts *tally.Counts) {
			inState := func(state models.State) int {
				return t.talliedTotal(counts, models.ItemQuery{States: []models.State{state}})
			}
			o.Drafts, o.Open, o.Current = inState(models.Draft), inState(models.Open), inState(models.Current)
			o.InReview, o.MyTotal = t.talliedTotal(counts, models.ItemQuery{InReview: true}), t.talliedTotal(counts, mine)
		}); err != nil {
			return o, err
		}
		for query, rows := range map[*models.ItemQuery]*[]models.Item{&mine: &o.Mine, &recent: &o.Recent} {
			where, err := t.matching(*query, readable)
			if err != nil {
				return o, err
			}
			if *rows, _, _, err = t.page(*query, where); err != nil {
				return o, err
			}
		}
		return o, t.noteCounting(t.live("i"))
	})
}
