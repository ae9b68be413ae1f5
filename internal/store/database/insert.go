package database

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
)

const (
	// Rows per statement. PostgreSQL pays for each round trip. SQLite would copy each
	// page that a statement of several rows changes, to be able to undo it.
	sqliteRows   = 1
	postgresRows = 250
	// From bulkRows on, COPY and a goroutine are worth their start.
	bulkRows = 32
)

// Insert adds rows to a table, given as "name (column, column)". A conflict
// clause may follow the values.
func (t *Tx) Insert(table string, rows [][]any, onConflict ...string) error {
	if len(rows) == 0 {
		return nil
	}
	rows, err := plainRows(rows)
	if err := cmp.Or(err, t.settle()); err != nil {
		return err
	}
	return t.insert(table, rows, strings.Join(onConflict, " "))
}

// InsertLater is Insert that leaves many rows to go in while the caller prepares
// more. The transaction's next statement, or its commit, waits for them and
// returns their error.
func (t *Tx) InsertLater(table string, rows [][]any) error {
	if len(rows) < bulkRows {
		return t.Insert(table, rows)
	}
	rows, err := plainRows(rows)
	if err != nil {
		return err
	}
	earlier, done := t.underWay, make(chan error, 1)
	t.underWay = done
	go func() {
		var err error
		if earlier != nil {
			err = <-earlier
		}
		if err == nil {
			err = t.insert(table, rows, "")
		}
		done <- err
	}()
	return nil
}

// settle waits for the rows of InsertLater. Once some have failed, it always fails.
func (t *Tx) settle() error {
	if t.underWay != nil {
		t.failed, t.underWay = cmp.Or(t.failed, <-t.underWay), nil
	}
	return t.failed
}

func plainRows(rows [][]any) (_ [][]any, err error) {
	converted := make([][]any, len(rows))
	for at, row := range rows {
		converted[at] = make([]any, len(row))
		for i, value := range row {
			if converted[at][i], err = plain(value); err != nil {
				return nil, err
			}
		}
	}
	return converted, nil
}

func (t *Tx) insert(table string, rows [][]any, onConflict string) error {
	if t.Postgres && onConflict == "" && len(rows) >= bulkRows {
		return explain(t.copyIn(table, rows))
	}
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
			args = append(args, row...)
		}
		statement, err := t.prepareInsert(table, len(chunk), len(chunk[0]), onConflict)
		if err != nil {
			return explain(err)
		}
		if _, err := statement.ExecContext(ctx, args...); err != nil {
			return explain(cmp.Or(t.ctx.Err(), err))
		}
	}
	return nil
}

func (t *Tx) copyIn(table string, rows [][]any) error {
	names := strings.FieldsFunc(table, func(r rune) bool { return strings.ContainsRune("(,)\" \t\n", r) })
	return t.conn.Raw(func(conn any) error {
		postgres, ok := conn.(*stdlib.Conn)
		if !ok {
			return fmt.Errorf("%T cannot COPY", conn)
		}
		_, err := postgres.Conn().CopyFrom(t.ctx, names[:1], names[1:], pgx.CopyFromRows(rows))
		return err
	})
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
