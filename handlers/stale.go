package handlers

import (
	"ambit/models"
	"ambit/views"
)

// Stamped adds the field "was" to a form of stored values. It stands for those
// values, and the page sends it back.
func Stamped(form views.Form) views.Form {
	form.Values.Set("was", form.Values.Encode())
	return form
}

// RefuseStale keeps a posted form from silently undoing what someone else saved
// while it was open. Current is the Stamped form as it would be shown now.
func RefuseStale(posted, current views.Form) error {
	if now := current.Get("was"); posted.Has("was") && posted.Get("was") != now {
		posted.Values.Set("was", now)
		return models.Errorf(models.Conflict, "Someone else saved this form while it was open. Nothing was changed. Open the page anew to see their change, or save again to replace it.")
	}
	return nil
}
