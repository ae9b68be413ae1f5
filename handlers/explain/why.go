// Package explain answers questions about access: why someone has a level, who
// else has one, and what each person reaches. It also guides a leaver out.
package explain

import (
	"slices"

	"ambit/access"
	"ambit/handlers"
	"ambit/handlers/setup"
	"ambit/models"
	"ambit/views"
	"ambit/views/explainview"
)

// itemAt returns the instance that the address names, if the viewer can read it.
func itemAt(r *handlers.Request) (models.Item, error) {
	items, err := r.Project.Find(r.Context(), r.Param("item"))
	if err != nil {
		return models.Item{}, err
	}
	return items[0], nil
}

// Why explains the viewer's level on an instance, or that of the user asked for.
func Why(r *handlers.Request) error {
	item, err := itemAt(r)
	if err != nil {
		return err
	}
	form, subject := r.Query(), r.Scope()
	if name := form.Get("user"); name != "" {
		user, found := r.Site().UserNamed(name)
		if err := r.Scope().MayAskAbout(user.ID); err != nil {
			return err
		}
		if found {
			subject, _ = r.Site().Scope(user.ID, r.ProjectID())
		} else {
			form.Err = models.Invalidf("user", "There is no profile %q.", models.Shorten(name, models.MaxName))
		}
	}
	return r.ShowForm(form, explainview.Why(form, item, subject.User, subject.Explain(r.Scope(), item.Facts)))
}

// Who lists everyone who can get at an instance, with the reasons.
func Who(r *handlers.Request) error {
	item, err := itemAt(r)
	if err != nil {
		return err
	}
	readers, err := r.Scope().Who(item.Instance)
	if err != nil {
		return err
	}
	query, totals := r.Query(), explainview.CountReaders(readers)
	readers = slices.DeleteFunc(readers, func(reader access.Reader) bool {
		return !setup.MatchesPerson(r, query, reader.Scope.User, reader.Scope.TeamName()) || !reachesAs(reader, query.Get("access"))
	})
	slices.SortStableFunc(readers, func(a, b access.Reader) int { return int(b.Level) - int(a.Level) })
	window := r.Window(r.In("items", item.Ref(), "who"), models.DefaultPageSize)
	readers = views.Cut(&window, readers)
	return r.Show(explainview.Who(query, item, totals, readers, window))
}

func reachesAs(reader access.Reader, wanted string) bool {
	return wanted == "" || wanted == reader.Level.String() || wanted == explainview.BySwitch && reader.Via != nil
}
