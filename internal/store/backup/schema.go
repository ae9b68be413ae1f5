package backup

import (
	"slices"
	"strings"

	db "ambit/internal/store/database"
)

// leftOut are the tables that a backup does without: the migrations' own record,
// and what lasts a day at most. A restore thus signs everyone out.
var leftOut = []string{"goose_db_version", "sign_ins", "failed_sign_ins", "welcome_links", "uploads"}

type table struct {
	name    string
	columns []string
	// boolean marks the columns that SQLite keeps as integers, and PostgreSQL does not.
	boolean map[string]bool
}

// readTables lists the tables in the order of their creation, so each comes after
// those that it refers to. SQLite's search index is not among them.
func readTables(tx *db.Tx) (tables []table, err error) {
	var name, column, kind string
	err = tx.Each(db.Either(
		db.Q(`SELECT s.name, c.name, c.type FROM sqlite_schema s JOIN pragma_table_list l ON l.name = s.name AND l.schema = 'main', pragma_table_info(s.name) c
			WHERE s.type = 'table' AND l.type = 'table' AND s.name NOT LIKE 'sqlite%' ORDER BY s.rowid, c.cid`),
		db.Q(`SELECT t.relname::text, c.attname::text, c.atttypid::regtype::text FROM pg_class t JOIN pg_attribute c ON c.attrelid = t.oid
			WHERE t.relkind = 'r' AND t.relnamespace = (SELECT relnamespace FROM pg_class WHERE oid = 'site'::regclass)
			AND c.attnum > 0 AND NOT c.attisdropped ORDER BY t.oid, c.attnum`),
	), []any{&name, &column, &kind}, func() error {
		if slices.Contains(leftOut, name) {
			return nil
		}
		if len(tables) == 0 || tables[len(tables)-1].name != name {
			tables = append(tables, table{name: name, boolean: map[string]bool{}})
		}
		last := &tables[len(tables)-1]
		last.columns, last.boolean[column] = append(last.columns, column), strings.EqualFold(kind, "boolean")
		return nil
	})
	return tables, err
}

// quoted lists names for SQL. They must be the database's own.
func quoted(names ...string) string { return `"` + strings.Join(names, `", "`) + `"` }

// rebuildSearch fills SQLite's full-text indexes from the tables that they cover.
func rebuildSearch(tx *db.Tx) error {
	if tx.Postgres {
		return nil
	}
	indexes, err := db.Column[string](tx, db.Q(`SELECT name FROM pragma_table_list WHERE type = 'virtual' AND schema = 'main'`))
	for _, index := range indexes {
		if err == nil {
			err = tx.Exec(db.Q("INSERT INTO " + quoted(index) + " (" + quoted(index) + ") VALUES ('rebuild')"))
		}
	}
	return err
}
