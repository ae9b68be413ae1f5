// Package scoped turns what package access has decided into conditions in SQL, and
// adds nothing of its own.
package scoped

import (
	"ambit/access"
	db "ambit/internal/store/database"
	"ambit/models"
)

// Passing is the condition that the instance under an alias is a project's, is in
// one of some states, and passes a filter.
func Passing(alias string, project models.ProjectID, filter access.Filter, states []models.State) db.SQL {
	filter = filter.Only(states)
	clauses := make([]db.SQL, len(filter.Clauses))
	for i, clause := range filter.Clauses {
		clauses[i] = matching(alias, clause)
	}
	conditions := []db.SQL{db.Q(alias+".project_id = ?", project), db.Or(clauses...)}
	if len(filter.ClosedFolders) > 0 {
		conditions = append(conditions, db.Q("NOT (?)", db.Among(alias+".folder_id", filter.ClosedFolders)))
	}
	if filter.NotInReview {
		conditions = append(conditions, db.Q(alias+".review_id = 0"))
	}
	return db.And(conditions...)
}

func matching(alias string, clause access.Clause) db.SQL {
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
		owners = append(owners, db.Among(alias+".owner_id", OwnerIDs(clause.Owners)))
	}
	if clause.Types == nil {
		return db.Or(owners...)
	}
	return db.And(db.In(alias+".type_id", clause.Types), db.Or(owners...))
}

// OwnerIDs is enough to name owners, since users and teams share one range of ids.
func OwnerIDs(owners []models.Owner) []int64 {
	ids := make([]int64, len(owners))
	for i, owner := range owners {
		ids[i] = owner.ID
	}
	return ids
}
