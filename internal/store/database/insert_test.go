package database_test

import (
	"context"
	"errors"
	"sync"
	"testing"

	db "ambit/internal/store/database"
	"ambit/internal/testkit"
)

func scratch(t *testing.T) *db.DB {
	t.Helper()
	database, err := db.Open(t.Context(), testkit.Location(t))
	testkit.Must(t, err)
	t.Cleanup(func() { testkit.Must(t, database.Close()) })
	testkit.Must(t, database.Write(t.Context(), func(tx *db.Tx) error {
		return tx.Exec(db.Q(`CREATE TABLE notes (id BIGINT PRIMARY KEY, text TEXT NOT NULL)`))
	}))
	return database
}

const (
	notes   = "notes (id, text)"
	awkward = "tab\t, line\n\\.\n\\N, 'quote\", $1 and ?"
	lot     = 100
)

func notesFrom(first int) (rows [][]any) {
	for id := range lot {
		rows = append(rows, []any{first + id, awkward})
	}
	return rows
}

func countNotes(t *testing.T, tx *db.Tx) (n int) {
	t.Helper()
	testkit.Must(t, tx.Scan(db.Q(`SELECT COUNT(*) FROM notes WHERE text = ?`, awkward), &n))
	return n
}

func TestRowsInsertedLaterAreThereForTheNextStatement(t *testing.T) {
	t.Parallel()
	database := scratch(t)
	testkit.Must(t, database.Write(t.Context(), func(tx *db.Tx) error {
		testkit.Must(t, errors.Join(tx.InsertLater(notes, notesFrom(0)), tx.InsertLater(notes, notesFrom(lot))))
		testkit.Equal(t, "the rows within the transaction", countNotes(t, tx), 2*lot)
		return tx.InsertLater(notes, notesFrom(2*lot))
	}))
	testkit.Equal(t, "the rows after it", countNotes(t, database.Direct(t.Context())), 3*lot)
}

func TestAFailureAfterInsertLaterSavesNothing(t *testing.T) {
	t.Parallel()
	database := scratch(t)
	for name, end := range map[string]func(*db.Tx, context.CancelFunc) error{
		"the last rows are refused": func(tx *db.Tx, _ context.CancelFunc) error { return tx.InsertLater(notes, notesFrom(lot-1)) },
		"the caller drops the error": func(tx *db.Tx, _ context.CancelFunc) error {
			_, _ = tx.InsertLater(notes, notesFrom(lot-1)), tx.Exec(db.Q(`DELETE FROM notes WHERE id = 0`))
			return nil
		},
		"the caller fails": func(*db.Tx, context.CancelFunc) error { return errors.New("no") },
		"the request ends": func(tx *db.Tx, cancel context.CancelFunc) error {
			cancel()
			return tx.InsertLater(notes, notesFrom(lot))
		},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		err := database.Write(ctx, func(tx *db.Tx) error { return errors.Join(tx.InsertLater(notes, notesFrom(0)), end(tx, cancel)) })
		if cancel(); err == nil {
			t.Errorf("the write succeeded though %s", name)
		}
		testkit.Equal(t, "the rows when "+name, countNotes(t, database.Direct(t.Context())), 0)
	}
}

func TestSlowReadersDoNotHoldTheGate(t *testing.T) {
	t.Parallel()
	database := scratch(t)
	// Each waits inside its transaction for all the others, which on two cores are more than the gate lets in.
	const readers = 7
	var inside, done sync.WaitGroup
	inside.Add(readers)
	counts := make([]int, readers)
	for n := range readers {
		done.Go(func() {
			if err := database.Read(t.Context(), func(tx *db.Tx) error {
				inside.Done()
				inside.Wait()
				return tx.Scan(db.Q(`SELECT COUNT(*) + 1 FROM notes`), &counts[n])
			}); err != nil {
				t.Error(err)
			}
		})
	}
	done.Wait()
	testkit.Equal(t, "what the readers read", counts, []int{1, 1, 1, 1, 1, 1, 1})
}
