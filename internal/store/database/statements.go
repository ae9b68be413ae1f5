package database

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
)

// keptStatements is how many parsed queries a SQLite connection keeps.
const keptStatements = 128

// keepingConnector opens SQLite connections that keep their queries parsed, as
// the PostgreSQL driver does by itself.
type keepingConnector struct{ driver.Connector }

// fullConn is all that package sql asks of a SQLite connection, apart from queries.
type fullConn interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.Pinger
	driver.SessionResetter
	driver.Validator
}

type fullStmt interface {
	driver.Stmt
	driver.StmtQueryContext
	driver.StmtExecContext
}

func (c keepingConnector) Connect(ctx context.Context) (driver.Conn, error) {
	conn, err := c.Connector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	full, ok := conn.(fullConn)
	if !ok {
		return nil, errors.Join(fmt.Errorf("%T lacks a method that Ambit needs", conn), conn.Close())
	}
	return &keepingConn{full, map[string]fullStmt{}}, nil
}

type keepingConn struct {
	fullConn
	// idle lacks a statement while its rows are read, so a nested query gets its own.
	idle map[string]fullStmt
}

func (c *keepingConn) QueryContext(ctx context.Context, text string, args []driver.NamedValue) (driver.Rows, error) {
	statement, err := c.take(ctx, text)
	if err != nil {
		return nil, err
	}
	rows, err := statement.QueryContext(ctx, args)
	if err != nil {
		return nil, errors.Join(err, statement.Close())
	}
	return keptRows{rows, func() error { return c.keep(text, statement) }}, nil
}

// execEach runs a statement once for each row of values. It watches no context, which
// would cost a goroutine for each row.
func (c *keepingConn) execEach(text string, rows [][]any) error {
	ctx := context.Background()
	statement, err := c.take(ctx, text)
	if err != nil {
		return err
	}
	var args []driver.NamedValue
	for _, row := range rows {
		args = args[:0]
		for i, value := range row {
			args = append(args, driver.NamedValue{Ordinal: i + 1, Value: value})
		}
		if _, err := statement.ExecContext(ctx, args); err != nil {
			return errors.Join(err, statement.Close())
		}
	}
	return c.keep(text, statement)
}

func (c *keepingConn) take(ctx context.Context, text string) (fullStmt, error) {
	if statement, kept := c.idle[text]; kept {
		delete(c.idle, text)
		return statement, nil
	}
	prepared, err := c.PrepareContext(ctx, text)
	if err != nil {
		return nil, err
	}
	statement, ok := prepared.(fullStmt)
	if !ok {
		return nil, errors.Join(fmt.Errorf("%T lacks a method that Ambit needs", prepared), prepared.Close())
	}
	return statement, nil
}

// keep makes room by dropping any one statement.
func (c *keepingConn) keep(text string, statement fullStmt) (err error) {
	if c.idle[text] != nil {
		return statement.Close()
	}
	for other, dropped := range c.idle {
		if len(c.idle) < keptStatements {
			break
		}
		delete(c.idle, other)
		err = dropped.Close()
	}
	c.idle[text] = statement
	return err
}

func (c *keepingConn) Close() (err error) {
	for _, statement := range c.idle {
		err = errors.Join(err, statement.Close())
	}
	return errors.Join(err, c.fullConn.Close())
}

type keptRows struct {
	driver.Rows
	release func() error
}

func (r keptRows) Close() error { return errors.Join(r.Rows.Close(), r.release()) }
