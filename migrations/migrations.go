// Package migrations holds the numbered SQL that builds the schema, and runs it.
//
// A file named NNNNN_name.sql serves both databases; one that ends in
// .sqlite.sql or .postgres.sql serves only that one. A released file never changes.
package migrations

import (
	"context"
	"database/sql"
	"embed"
	"fmt"
	"io/fs"

	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"
)

//go:embed *.sql
var files embed.FS

// Dialect is a kind of database.
type Dialect string

// The databases that Ambit runs on.
const (
	SQLite   Dialect = "sqlite"
	Postgres Dialect = "postgres"
)

// Latest is the schema version that the last migration gives.
func Latest() (version int64) {
	entries, _ := files.ReadDir(".") // An embedded folder is always there.
	for _, entry := range entries {
		number, _ := goose.NumericComponent(entry.Name()) // Run refuses a file that has none.
		version = max(version, number)
	}
	return version
}

// Run brings a database up to a version. It refuses one that is past it, which a
// newer Ambit has written.
func Run(ctx context.Context, db *sql.DB, dialect Dialect, latest int64) error {
	provider, err := newProvider(db, dialect)
	if err != nil {
		return fmt.Errorf("reading the migrations: %w", err)
	}
	// Processes that start together race to create the version table and, on
	// SQLite, to apply each step. Whoever loses finds the work done on a later try.
	for range 2 * len(provider.ListSources()) {
		var current int64
		if current, _, err = provider.GetVersions(ctx); err != nil {
			continue
		}
		if current > latest {
			return fmt.Errorf("the database has schema version %d, but this Ambit knows only %d: run a newer Ambit", current, latest)
		}
		if current == latest {
			return nil
		}
		if _, err = provider.UpTo(ctx, latest); err == nil {
			return nil
		}
	}
	return fmt.Errorf("migrating the database: %w", err)
}

func newProvider(db *sql.DB, dialect Dialect) (*goose.Provider, error) {
	kind, other := goose.DialectSQLite3, Postgres
	var options []goose.ProviderOption
	if dialect == Postgres {
		kind, other = goose.DialectPostgres, SQLite
		locker, err := lock.NewPostgresSessionLocker(lock.WithLockTimeout(1, 600))
		if err != nil {
			return nil, err
		}
		options = append(options, goose.WithSessionLocker(locker))
	}
	foreign, err := fs.Glob(files, "*."+string(other)+".sql")
	if err != nil {
		return nil, err
	}
	return goose.NewProvider(kind, db, files, append(options, goose.WithExcludeNames(foreign), goose.WithDisableGlobalRegistry(true))...)
}
