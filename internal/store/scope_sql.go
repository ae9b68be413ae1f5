package store

import (
	"ambit/access"
	db "ambit/internal/store/database"
	"ambit/models"
)

var readable, writable = access.Readable, access.Writable

// scopeSQL is the condition that an instance under an alias meets a need. It
// renders the scope's Filter and adds nothing of its own.
func scopeSQL(alias string, scope *access.Scope, need access.Need) db.SQL {
	filter := scope.Filter(need)
	clauses := make([]db.SQL, len(filter.Clauses))
	for i, clause := range filter.Clauses {
		clauses[i] = clauseSQL(alias, clause)
	}
	conditions := []db.SQL{db.Q(alias+".project_id = ?", scope.Project.ID), db.Or(clauses...)}
	if len(filter.ClosedFolders) > 0 {
		conditions = append(conditions, db.Q("NOT (?)", db.Among(alias+".folder_id", filter.ClosedFolders)))
	}
	if filter.NotInReview {
		conditions = append(conditions, db.Q(alias+".review_id = 0"))
	}
	return db.And(conditions...)
}

func clauseSQL(alias string, clause access.Clause) db.SQL {
	var owners []db.SQL
	if len(clause.States) > 0 {
		owners = append(owners, db.InText(alias+".state", clause.States))
	}
	if clause.AnyUser {
		owners = append(owners, db.Q(alias+".owner_kind = ?", models.OwnedByUser))
	}
	if clause.AnyTeam {
		owners = append(owners, db.Q(alias+".owner_kind = ?", models.OwnedByTeam))
	}
	if len(clause.Owners) > 0 {
		owners = append(owners, db.Among(alias+".owner_id", ownerIDs(clause.Owners)))
	}
	if clause.Types == nil {
		return db.Or(owners...)
	}
	return db.And(db.In(alias+".type_id", clause.Types), db.Or(owners...))
}

// ownerIDs is enough to name owners, since users and teams share one range of ids.
func ownerIDs(owners []models.Owner) []int64 {
	ids := make([]int64, len(owners))
	for i, owner := range owners {
		ids[i] = owner.ID
	}
	return ids
}

// meets is the condition that an instance is not deleted and meets a need.
func (t *tx) meets(alias string, need access.Need) db.SQL {
	return db.And(scopeSQL(alias, t.scope, need), db.Q("NOT "+alias+".deleted"))
}

// visible is the condition that the viewer sees an instance.
func (t *tx) visible(alias string) db.SQL { return t.meets(alias, readable) }

// live is visible without the superseded and the retired.
func (t *tx) live(alias string) db.SQL {
	return db.And(t.visible(alias), db.InText(alias+".state", models.LiveStates))
}
