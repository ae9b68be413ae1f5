// Package logs handles the Configuration Log of a project and of the site.
package logs

import (
	"cmp"
	"context"
	"errors"
	"time"

	"ambit/handlers"
	"ambit/models"
	"ambit/views"
	"ambit/views/logview"
)

// source reads entries, newest first, as the viewer may see them.
type source func(context.Context, models.LogFilter) ([]models.ShownEntry, error)

// Project shows or exports the log of the request's project.
func Project(r *handlers.Request) error {
	return answer(r, r.Project.Log, r.In("log"), r.Scope().Project.Key+"-log.csv")
}

// Site shows or exports the log of the site and all its projects.
func Site(r *handlers.Request) error {
	return answer(r, r.Viewer.SiteLog, "/admin/log", "site-log.csv")
}

func answer(r *handlers.Request, read source, path, file string) error {
	page := logview.Page{Form: r.Query(), Path: path}
	filter, invalid := parseFilter(r, page.Form)
	// One more than a page tells whether there is another. Reading also comes before
	// any complaint about the filter, so that the store refuses those whom the log is not for.
	filter.Limit = models.DefaultPageSize + 1
	entries, err := read(r.Context(), filter)
	switch {
	case err != nil:
		return err
	case errors.As(invalid, &page.Form.Err):
	case page.Form.Get("format") == "csv":
		return export(r, read, filter, file)
	default:
		paginate(&page, entries, filter)
	}
	return r.ShowForm(page.Form, logview.Log(page))
}

// paginate gives a page its entries and the addresses of its neighbours.
func paginate(page *logview.Page, entries []models.ShownEntry, filter models.LogFilter) {
	more := len(entries) > models.DefaultPageSize
	newer, older := filter.Before != 0, more
	if filter.After != 0 {
		newer, older = more, true
		entries = entries[max(len(entries)-models.DefaultPageSize, 0):]
	}
	if page.Entries = entries[:min(len(entries), models.DefaultPageSize)]; len(entries) == 0 {
		return
	}
	if newer {
		page.Newer = views.With(page.Path, page.Form.Values, "before", "", "after", views.ID(page.Entries[0].Seq))
	}
	if older {
		page.Older = views.With(page.Path, page.Form.Values, "after", "", "before", views.ID(page.Entries[len(page.Entries)-1].Seq))
	}
}

// maxZone is the largest offset from UTC that any place has, in minutes.
const maxZone = 14 * 60

func parseFilter(r *handlers.Request, form views.Form) (filter models.LogFilter, err error) {
	filter.Before, filter.After = handlers.ParseID[int64](form.Get("before")), handlers.ParseID[int64](form.Get("after"))
	if err := models.CheckLine("q", "A search", form.Get("q"), models.MaxSearch); err != nil {
		return filter, err
	}
	filter.Search = form.Get("q")
	if name := form.Get("user"); name != "" {
		// An unknown name matches nothing, so that the filter does not tell which profiles exist.
		user, _ := r.Site().UserNamed(name)
		filter.User = cmp.Or(user.ID, -1)
	}
	if kind := form.Get("kind"); kind != "" {
		if filter.Kind, err = models.ParseEnum("kind", kind, models.LogKinds); err != nil {
			return filter, err
		}
	}
	offset, err := handlers.Number(form, "zone", 0, -maxZone, maxZone)
	if err != nil {
		return filter, err
	}
	zone := time.FixedZone("", offset*60)
	if filter.From, err = parseDay(form, "from", zone); err != nil {
		return filter, err
	}
	last, err := parseDay(form, "until", zone)
	if err != nil || last.IsZero() {
		return filter, err
	}
	if last.Before(filter.From) {
		return filter, models.Invalidf("until", "The last day is before the first.")
	}
	filter.Until = last.AddDate(0, 0, 1)
	return filter, nil
}

// parseDay returns the start of the day that a field names, or the zero time for an empty field.
func parseDay(form views.Form, field string, zone *time.Location) (time.Time, error) {
	if form.Get(field) == "" {
		return time.Time{}, nil
	}
	day, err := time.ParseInLocation(time.DateOnly, form.Get(field), zone)
	if err != nil {
		return day, models.Invalidf(field, "A date is written as 2026-03-31, not %q.", models.Shorten(form.Get(field), models.MaxName))
	}
	return day, nil
}
