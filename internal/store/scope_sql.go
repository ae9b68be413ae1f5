package store

import (
	"ambit/access"
	db "ambit/internal/store/database"
	"ambit/internal/store/scoped"
	"ambit/models"
)

// filter is the scope's, worked out once in a transaction.
func (t *tx) filter(need access.Need) access.Filter {
	if t.filtered != t.scope {
		t.filtered, t.filters = t.scope, map[access.Need]access.Filter{}
	}
	filter, known := t.filters[need]
	if !known {
		filter = t.scope.Filter(need)
		t.filters[need] = filter
	}
	return filter
}

// seenIn is the condition that an instance is in one of some states, and that the viewer sees it.
func (t *tx) seenIn(alias string, states ...models.State) db.SQL {
	return db.And(scoped.Passing(alias, t.project, t.filter(access.Readable), states), db.Q("NOT "+alias+".deleted"))
}

// visible is the condition that the viewer sees an instance.
func (t *tx) visible(alias string) db.SQL { return t.seenIn(alias, models.States...) }

// live is visible without the superseded and the retired.
func (t *tx) live(alias string) db.SQL { return t.seenIn(alias, models.LiveStates...) }

// visibleOrRestorable also holds for the deleted drafts that the viewer could restore.
func (t *tx) visibleOrRestorable() db.SQL {
	return db.Or(t.visible("i"), db.And(db.Q("i.deleted"), scoped.Passing("i", t.project, t.filter(access.Writable), []models.State{models.Draft})))
}
