package handlers

import (
	"errors"

	"ambit/models"
)

// Shown returns what a user may be told of an error: the message of a
// models.Error, and nothing of any other.
func Shown(err error) *models.Error {
	if shown, known := errors.AsType[*models.Error](err); known {
		return shown
	}
	return models.Errorf(models.Internal, "Ambit could not finish this request. The server's log has the cause.")
}
