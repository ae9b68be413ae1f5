package testkit

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"ambit/models"
)

// Failer is the part of testing.TB that rapid.T has too.
type Failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// Must ends the test if there is an error.
func Must(t Failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("unexpected error: %v", err)
	}
}

// Equal ends the test if two values differ. Nil and empty are the same.
func Equal[T any](t Failer, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		t.Fatalf("%s (-want +got):\n%s", what, diff)
	}
}

// Refused ends the test unless the error is of a kind and has a text in its message.
func Refused(t testing.TB, err error, kind models.ErrorKind, text string) {
	t.Helper()
	if err == nil || models.KindOf(err) != kind || !strings.Contains(err.Error(), text) {
		t.Fatalf("got error %q of kind %d, want kind %d with %q", err, models.KindOf(err), kind, text)
	}
}

// Err drops a call's result and keeps its error, as in Must(t, Err(call())).
func Err[T any](_ T, err error) error { return err }
