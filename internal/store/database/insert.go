package database

import (
	"cmp"
	"context"
	"database/sql"
	"slices"
	"strconv"
	"strings"
)

// Rows per statement. PostgreSQL pays for each round trip. SQLite would copy each
// page that a statement of several rows changes, to be able to undo it.
const (
	sqliteRows   = 1
	postgresRows = 250
)

// Insert adds rows to a table, given as "name (column, column)". A conflict
// clause may follow the values. It prepares its statements once a transaction,
// which is most of what makes an import fast.
func (t *Tx) Insert(table string, rows [][]any, onConflict ...string) error {
	// Watching the context would cost SQLite a goroutine for each row. Its end
	// closes the transaction all the same.
	size, ctx := sqliteRows, context.WithoutCancel(t.ctx)
	if t.Postgres {
		size, ctx = postgresRows, t.ctx
	}
	var args []any
	for chunk := range slices.Chunk(rows, size) {
		args = args[:0]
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
		if _, err := statement.ExecContext(ctx, args...); err != nil {
			return explain(cmp.Or(t.ctx.Err(), err))
		}
	}
	return nil
}

type insertKey struct {
	table      string
	rows       int
	onConflict string
}

// prepareInsert returns a statement that the end of the transaction closes.
func (t *Tx) prepareInsert(table string, rows, columns int, onConflict string) (*sql.Stmt, error) {
	key := insertKey{table, rows, onConflict}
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
	statement, err := t.db.Statement.ConnPool.PrepareContext(t.ctx, "INSERT INTO "+table+" VALUES "+strings.Join(tuples, ",")+" "+onConflict)
	if err != nil {
		return nil, err
	}
	if t.prepared == nil {
		t.prepared = map[insertKey]*sql.Stmt{}
	}
	t.prepared[key] = statement
	return statement, nil
}
