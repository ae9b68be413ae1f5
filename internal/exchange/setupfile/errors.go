package setupfile

import (
	"errors"
	"fmt"
	"strconv"

	"ambit/models"
)

// errorAt makes the error for a fault on one line of the file.
func errorAt(line int, format string, args ...any) error {
	return models.Errorf(models.Invalid, "line %d: %s", line, fmt.Sprintf(format, args...))
}

// quote cites the file in a message, at a length that stays readable.
func quote(text string) string { return strconv.Quote(models.Shorten(text, models.MaxName)) }

// firstFault keeps the first error, so that a run of steps needs one check at its end.
type firstFault struct{ err error }

func (f *firstFault) failf(line int, format string, args ...any) {
	if f.err == nil {
		f.err = errorAt(line, format, args...)
	}
}

// check records a refusal by package models as a fault on the line.
func (f *firstFault) check(line int, err error) {
	if err != nil {
		f.failf(line, "%s", err)
	}
}

// withLine prefixes a validation error with the line that names the entity at fault.
func withLine(err error, lines map[int64]int) error {
	fault, ok := errors.AsType[*models.Error](err)
	if !ok || lines[fault.About] == 0 {
		return err
	}
	located := *fault
	located.Message = errorAt(lines[fault.About], "%s", fault.Message).Error()
	return &located
}
