package database_test

import (
	"database/sql"
	"testing"
	"time"

	db "ambit/internal/store/database"
	"ambit/internal/testkit"
)

// Two processes that start together meet like this, and SQLite then does not wait by itself.
func TestOpeningANewFileWaitsForAnotherWriter(t *testing.T) {
	t.Parallel()
	path := testkit.SQLite(t)
	other, err := sql.Open("sqlite", "file:"+path+"?_txlock=immediate")
	testkit.Must(t, err)
	defer other.Close()
	held, err := other.BeginTx(t.Context(), nil)
	testkit.Must(t, err)
	released := make(chan error, 1)
	time.AfterFunc(200*time.Millisecond, func() { released <- held.Rollback() })

	database, err := db.Open(t.Context(), path)
	testkit.Must(t, <-released)
	testkit.Must(t, err)
	defer database.Close()
	var mode string
	var pageSize int
	testkit.Must(t, database.Direct(t.Context()).Scan(db.Q(`SELECT * FROM pragma_journal_mode, pragma_page_size`), &mode, &pageSize))
	testkit.Equal(t, "the journal mode", mode, "wal")
	testkit.Equal(t, "the page size", pageSize, 8192)
}
