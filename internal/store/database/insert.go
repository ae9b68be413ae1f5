package database

import (
	"database/sql"
	"slices"
	"strconv"
	"strings"
)

// Rows per statement. PostgreSQL pays for each round trip, and SQLite for each
// parameter of a long statement.
const (
	sqliteRows   = 8
	postgresRows = 250
)

// Insert adds rows to a table, given as "name (column, column)". A conflict
// clause may follow the values. It prepares its statements once a transaction,
// which is most of what makes an import fast.
func (t *Tx) Insert(table string, rows [][]any, onConflict ...string) error {
	size := sqliteRows
	if t.Postgres {
		size = postgresRows
	}
	for chunk := range slices.Chunk(rows, size) {
		args := make([]any, 0, len(chunk)*len(chunk[0]))
		for _, row := range chunk {
			for _, value := range row {
				converted, err := plain(value)
				if err != nil {
					return err
				}
				args = append(args, converted)
			}
		}
		statement, err := t.prepareInsert(table, len(chunk), len(chunk[0]), strings.Join(onConflict, " "))
		if err != nil {
			return explain(err)
		}
		if _, err := statement.ExecContext(t.ctx, args...); err != nil {
			return explain(err)
		}
	}
	return nil
}

// prepareInsert returns a statement that the end of the transaction closes.
func (t *Tx) prepareInsert(table string, rows, columns int, onConflict string) (*sql.Stmt, error) {
	key := table + strconv.Itoa(rows) + onConflict
	if statement := t.prepared[key]; statement != nil {
		return statement, nil
	}
	tuples := make([]string, rows)
	for row := range tuples {
		holes := slices.Repeat([]string{"?"}, columns)
		for column := 0; t.Postgres && column < columns; column++ {
			holes[column] = "$" + strconv.Itoa(row*columns+column+1)
		}
		tuples[row] = "(" + strings.Join(holes, ",") + ")"
	}
	// A failure ends the whole transaction, so SQLite need not copy each page that
	// a statement changes in order to undo that statement alone.
	verb := "INSERT OR FAIL INTO "
	if t.Postgres {
		verb = "INSERT INTO "
	}
	statement, err := t.db.Statement.ConnPool.PrepareContext(t.ctx, verb+table+" VALUES "+strings.Join(tuples, ",")+" "+onConflict)
	if err != nil {
		return nil, err
	}
	if t.prepared == nil {
		t.prepared = map[string]*sql.Stmt{}
	}
	t.prepared[key] = statement
	return statement, nil
}
