package database

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
	"modernc.org/sqlite"
	sqlitelib "modernc.org/sqlite/lib"

	"ambit/models"
)

var (
	errBusy = models.Errorf(models.Unavailable, "The database is busy with a long change, such as an import. Nothing was saved; try again shortly.")
	errDown = models.Errorf(models.Unavailable, "The database cannot be reached just now. Try again shortly.")
)

func sqliteBusy(err error) bool {
	cause, ok := errors.AsType[*sqlite.Error](err)
	return ok && cause.Code()&0xff == sqlitelib.SQLITE_BUSY
}

// explain puts a message for users in front of an error that will pass by itself.
func explain(err error) error {
	if err == nil || models.KindOf(err) != models.Internal {
		return err
	}
	if sqliteBusy(err) {
		return fmt.Errorf("%w (%w)", errBusy, err)
	}
	if cause, ok := errors.AsType[*pgconn.PgError](err); ok {
		switch {
		case cause.Code == "55P03" || cause.Code == "40P01": // lock not available, deadlock
			return fmt.Errorf("%w (%w)", errBusy, err)
		case strings.HasPrefix(cause.Code, "57P") || strings.HasPrefix(cause.Code, "08") || cause.Code == "53300": // shutting down, connection lost, too many connections
			return fmt.Errorf("%w (%w)", errDown, err)
		}
	}
	_, unconnected := errors.AsType[*pgconn.ConnectError](err)
	_, network := errors.AsType[*net.OpError](err)
	if unconnected || network || errors.Is(err, driver.ErrBadConn) || errors.Is(err, io.ErrUnexpectedEOF) ||
		errors.Is(err, pgconn.ErrConnClosed) || errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("%w (%w)", errDown, err)
	}
	return err
}
