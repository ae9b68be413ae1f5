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
	other := &tx{Tx: t.Tx, viewer: &Viewer{store: t.viewer.store, Actor: access.Self(user), Site: t.site}, site: t.site, scope: scope, project: t.project, tallied: t.tallied}
	return other, t.scope.MayAskAbout(user)
}

// Each calls visit for every instance that a query selects, in its order.
func (p *Project) Each(ctx context.Context, query models.ItemQuery, visit func(models.Item) error) error {
	return p.EachSeenBy(ctx, p.Actor.User, query, visit)
}

// EachSeenBy is Each for what a user sees as well as the viewer, with the user's level.
func (p *Project) EachSeenBy(ctx context.Context, user models.UserID, query models.ItemQuery, visit func(models.Item) error) error {
	// The viewer's own first page settles what the log is owed before anything is shown.
	if _, err := p.List(ctx, query); err != nil {
		return err
	}
	_, err := read(ctx, p, func(t *tx) (none struct{}, err error) {
		other, err := t.through(user)
		if err != nil || !other.scope.Enters() {
			return none, err
		}
		condition, err := other.matching(query, access.Readable)
		if err != nil {
			return none, err
		}
		return none, other.batches(condition, func(items []models.Item) error {
			for _, item := range items {
				if t.scope.LevelOn(item.Instance) == models.None {
					continue
				}
				if t.scope.NeedsBaselineRW(item.Facts) {
					t.uses.show(item.ID)
				}
				if err := visit(item); err != nil {
					return err
				}
			}
			return nil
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
