package models

import (
	"errors"
	"fmt"
)

// ErrorKind says what went wrong in terms that a page or a command can act on.
type ErrorKind int

// The kinds of error. Internal stands for any error that is not an *Error.
const (
	Internal ErrorKind = iota
	Invalid
	NotFound
	Forbidden
	Conflict
	SignedOut
	Throttled
	Unavailable
	TooLarge
)

// Error is a failure whose message is safe to show to the person who caused it.
type Error struct {
	Kind    ErrorKind
	Message string
	// Field names the form field at fault, if one is.
	Field string
	// About is the id of the setup entity at fault, if one is.
	About int64
}

func (e *Error) Error() string { return e.Message }

// ErrNotFound is the one answer for all that is missing or hidden.
var ErrNotFound = &Error{Kind: NotFound, Message: "There is nothing at this address that you can see."}

// ErrSignedOut says that the sign-in has ended or never began.
var ErrSignedOut = &Error{Kind: SignedOut, Message: "You are not signed in."}

// Errorf makes an Error of the given kind.
func Errorf(kind ErrorKind, format string, args ...any) *Error {
	return &Error{Kind: kind, Message: fmt.Sprintf(format, args...)}
}

// Invalidf makes an Error about the input in one field.
func Invalidf(field, format string, args ...any) *Error {
	return &Error{Kind: Invalid, Field: field, Message: fmt.Sprintf(format, args...)}
}

// Forbiddenf makes an Error about something that is visible but not allowed.
func Forbiddenf(format string, args ...any) *Error {
	return Errorf(Forbidden, format, args...)
}

// KindOf returns the kind of the Error in err's chain, or Internal.
func KindOf(err error) ErrorKind {
	if known, ok := errors.AsType[*Error](err); ok {
		return known.Kind
	}
	return Internal
}
