package store

import (
	"context"

	"ambit/access"
	"ambit/models"
)

// through returns the transaction as another user would have it, for a viewer who
// may ask about that user. The user does nothing, so nothing read through it is
// logged; the caller passes on only what the viewer sees too.
func (t *tx) through(user models.UserID) (*tx, error) {
	scope, _ := t.site.Scope(user, t.project)
	other := &tx{Tx: t.Tx, viewer: &Viewer{store: t.viewer.store, Actor: access.Self(user), Site: t.site}, site: t.site, scope: scope, project: t.project}
	return other, t.scope.MayAskAbout(user)
}

// EachSeenBy calls visit for every instance that both a user and the viewer see,
// in key order and with the user's level.
func (p *Project) EachSeenBy(ctx context.Context, user models.UserID, visit func(models.Item) error) error {
	query := models.ItemQuery{States: models.States}
	// The viewer's own first page settles what the log is owed before anything is shown.
	if _, err := p.List(ctx, query); err != nil {
		return err
	}
	_, err := read(ctx, p, func(t *tx) (none struct{}, err error) {
		other, err := t.through(user)
		if err != nil || !other.scope.Enters() {
			return none, err
		}
		return none, other.each(query, func(item models.Item) error {
			if t.scope.Level(item.Facts) == models.None {
				return nil
			}
			return visit(item)
		})
	})
	return err
}

// FindAs resolves a ref to an instance that the viewer sees: the one that it means
// to a user, if it means any to them.
func (p *Project) FindAs(ctx context.Context, user models.UserID, ref string) (models.Item, error) {
	return read(ctx, p, func(t *tx) (models.Item, error) {
		other, err := t.through(user)
		if err != nil {
			return models.Item{}, err
		}
		if theirs, err := other.find(ref); err == nil && t.scope.LevelOn(theirs.Instance) > models.None {
			ref = theirs.Ref()
		}
		return t.find(ref)
	})
}

func (t *tx) each(query models.ItemQuery, visit func(models.Item) error) error {
	where, err := t.matching(query, readable)
	if err != nil {
		return err
	}
	return t.batches(query, where, func(items []models.Item) error {
		for _, item := range items {
			if err := visit(item); err != nil {
				return err
			}
		}
		return nil
	})
}
