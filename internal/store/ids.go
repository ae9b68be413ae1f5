package store

import (
	db "ambit/internal/store/database"
	"ambit/models"
)

// Ids of items, instances and reviews have their project's in the upper bits.
const projectShift = 32

func projectOf(instance models.InstanceID) models.ProjectID {
	return models.ProjectID(instance >> projectShift)
}

// idRange returns the bounds of a project's ids.
func idRange(project models.ProjectID) (first, last int64) {
	return int64(project) << projectShift, int64(project+1)<<projectShift - 1
}

// lastID returns the highest id that a table has in the transaction's project.
func lastID[ID ~int64](t *tx, table string) (id ID, err error) {
	first, last := idRange(t.project)
	err = t.Scan(db.Q("SELECT COALESCE(MAX(id), ?) FROM "+table+" WHERE id BETWEEN ? AND ?", first, first, last), &id)
	return id, err
}
