package database

import (
	"errors"

	"gorm.io/gorm"
)

// OnStatement calls a function for each statement that a Tx runs singly, from now
// on. It is for measuring, and must be set while nothing else uses the database.
func (db *DB) OnStatement(observe func()) error {
	pools := []*gorm.DB{db.reader}
	if db.writer != db.reader {
		pools = append(pools, db.writer)
	}
	var errs []error
	for _, pool := range pools {
		call := func(*gorm.DB) { observe() }
		errs = append(errs, pool.Callback().Row().Register("ambit:observe", call), pool.Callback().Raw().Register("ambit:observe", call))
	}
	return errors.Join(errs...)
}
