package backup

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	db "ambit/internal/store/database"
	"ambit/migrations"
)

var errNotEmpty = errors.New("The database is not empty. Restore into a new one.")

// Restore fills the empty database at a location from an archive, in one
// transaction. An archive that is not whole is refused before the database is opened.
func Restore(ctx context.Context, location string, file io.ReadSeeker) (Summary, error) {
	archive, err := openChecked(file)
	if err != nil {
		return Summary{}, err
	}
	if archive.Schema > migrations.Latest() {
		return Summary{}, fmt.Errorf("The backup has schema version %d, but this Ambit knows only %d. Restore it with a newer Ambit.", archive.Schema, migrations.Latest())
	}
	if archive.Schema < migrations.Latest() {
		return restoreOlder(ctx, location, archive)
	}
	return load(ctx, location, archive)
}

func openChecked(file io.ReadSeeker) (*archiveReader, error) {
	archive, err := rewind(file)
	if err != nil {
		return nil, err
	}
	if err := archive.skipRest(); err != nil {
		return nil, err
	}
	return rewind(file)
}

func rewind(file io.ReadSeeker) (*archiveReader, error) {
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	return newArchiveReader(file)
}

// restoreOlder loads an archive into a scratch database of its own schema, lets
// the migrations bring that up to date, and restores a backup of the result.
func restoreOlder(ctx context.Context, location string, archive *archiveReader) (summary Summary, err error) {
	folder, err := os.MkdirTemp("", "ambit-restore-")
	if err != nil {
		return summary, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	scratch := filepath.Join(folder, "scratch.db")
	if _, err := load(ctx, scratch, archive); err != nil {
		return summary, err
	}
	current, err := os.Create(filepath.Join(folder, "current"))
	if err != nil {
		return summary, err
	}
	defer current.Close()
	if _, err := Write(ctx, scratch, current); err != nil {
		return summary, err
	}
	summary, err = Restore(ctx, location, current)
	summary.Header = archive.Header
	return summary, err
}

func load(ctx context.Context, location string, archive *archiveReader) (Summary, error) {
	summary := Summary{archive.Header, map[string]int{}}
	target, err := db.OpenAt(ctx, location, archive.Schema)
	if err != nil {
		return summary, err
	}
	defer target.Close()
	return summary, target.Write(ctx, func(tx *db.Tx) error {
		tables, err := readTables(tx)
		if err != nil {
			return err
		}
		if err := clearFresh(tx, tables); err != nil {
			return err
		}
		if err := archive.each(func(rows chunk) error {
			summary.Rows[rows.Table] += len(rows.Rows)
			return insert(tx, tables, rows)
		}); err != nil {
			return err
		}
		for _, table := range tables {
			if _, found := summary.Rows[table.name]; !found {
				return fmt.Errorf("The backup lacks the table %s, which the database has.", table.name)
			}
		}
		if tx.Postgres {
			// Until it has statistics, the planner takes every table for a small one.
			return tx.Exec(db.Q(`ANALYZE`))
		}
		return rebuildSearch(tx)
	})
}

// clearFresh removes what the migrations put into a database, provided that
// nothing else has happened there. Anything that happens is logged.
func clearFresh(tx *db.Tx, tables []table) error {
	if tx.Postgres {
		if err := tx.Exec(db.Q(`LOCK TABLE site IN EXCLUSIVE MODE`)); err != nil {
			return err
		}
	}
	if used, err := tx.Exists(db.Q(`SELECT 1 FROM log_entries UNION ALL SELECT 1 FROM site WHERE epoch > 1`)); err != nil {
		return err
	} else if used {
		return errNotEmpty
	}
	for _, table := range slices.Backward(tables) {
		// The log refuses even a DELETE that would find nothing.
		filled, err := tx.Exists(db.Q("SELECT 1 FROM " + quoted(table.name)))
		if filled {
			err = tx.Exec(db.Q("DELETE FROM " + quoted(table.name)))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func insert(tx *db.Tx, tables []table, rows chunk) error {
	at := slices.IndexFunc(tables, func(t table) bool { return t.name == rows.Table })
	if at < 0 || !slices.Equal(slices.Sorted(slices.Values(rows.Columns)), slices.Sorted(slices.Values(tables[at].columns))) {
		return fmt.Errorf("The backup's table %q does not match its schema version.", rows.Table)
	}
	for _, row := range rows.Rows {
		if len(row) != len(rows.Columns) {
			return damaged(fmt.Errorf("a row of %s has %d values", rows.Table, len(row)))
		}
		for i, value := range row {
			switch value := value.(type) {
			case int64:
				if tables[at].boolean[rows.Columns[i]] {
					row[i] = value != 0
				}
			case []byte:
				if value == nil {
					row[i] = []byte{} // The drivers take nil for NULL.
				}
			}
		}
	}
	if err := tx.Insert(quoted(rows.Table)+" ("+quoted(rows.Columns...)+")", rows.Rows); err != nil {
		return fmt.Errorf("restoring %s: %w", rows.Table, err)
	}
	return nil
}
