package scoped

import (
	db "ambit/internal/store/database"
	"ambit/models"
)

// Ids of items, instances and reviews have their project's in the upper bits.
const projectShift = 32

// ProjectOf returns the project that an instance is in.
func ProjectOf(instance models.InstanceID) models.ProjectID {
	return models.ProjectID(instance >> projectShift)
}

// IDRange returns the bounds of a project's ids.
func IDRange(project models.ProjectID) (first, last int64) {
	return int64(project) << projectShift, int64(project+1)<<projectShift - 1
}

// LastID returns the highest id that a table has in a project.
func LastID[ID ~int64](tx *db.Tx, project models.ProjectID, table string) (id ID, err error) {
	first, last := IDRange(project)
	err = tx.Scan(db.Q("SELECT COALESCE(MAX(id), ?) FROM "+table+" WHERE id BETWEEN ? AND ?", first, first, last), &id)
	return id, err
}
