package folders

import (
	"net/url"
	"slices"

	"ambit/handlers"
	"ambit/handlers/items"
	"ambit/models"
	"ambit/views"
	"ambit/views/folderview"
	"ambit/views/itemview"
)

// Queries lists the saved queries that the viewer can read.
func Queries(r *handlers.Request) error {
	queries, err := r.Project.Queries(r.Context())
	if err != nil {
		return err
	}
	queries = slices.DeleteFunc(queries, func(query models.SavedQuery) bool {
		return !handlers.Matches(r.Query(), query.Name, r.Scope().FolderPath(query.Folder))
	})
	slices.SortStableFunc(queries, func(a, b models.SavedQuery) int {
		return models.CompareNames(r.Scope().FolderPath(a.Folder), r.Scope().FolderPath(b.Folder))
	})
	window := r.Window(r.In("queries"), models.DefaultPageSize)
	queries = views.Cut(&window, queries)
	return r.Show(folderview.Queries(r.Query(), queries, window))
}

// selection splits a query string into the view that it names and the parameters that last.
func selection(params string) (itemview.View, url.Values) {
	values, _ := url.ParseQuery(params) // What cannot be read is left out.
	view := itemview.View(values.Get("view"))
	return views.Pick(slices.Contains(itemview.Views, view), view, itemview.List), itemview.Lasting(values)
}

func cleanParams(params string) string {
	view, values := selection(params)
	values.Set("view", string(view))
	return values.Encode()
}

// RunQuery shows a saved query's items, as far as the viewer sees them.
func RunQuery(r *handlers.Request) error {
	query, err := r.Project.Query(r.Context(), r.Param("query"))
	if err != nil {
		return err
	}
	view, values := selection(query.Params)
	return items.ShowListing(r, view, views.Form{Values: values}, &query)
}

// QueryForm saves the selection in the address, or edits or copies the query that it names.
func QueryForm(r *handlers.Request, form views.Form) error {
	query := models.SavedQuery{Params: cleanParams(r.Echo.Request().URL.RawQuery)}
	if ref := r.Param("query"); ref != "" {
		var err error
		if query, err = r.Project.Query(r.Context(), ref); err != nil {
			return err
		}
	}
	form = form.Or(views.NewForm("name", query.Name, "folder", views.ID(query.Folder), "params", query.Params))
	view, values := selection(form.Get("params"))
	return r.ShowForm(form, folderview.QueryForm(form, query, views.With(r.In(string(view)), values)))
}

// SaveQuery takes QueryForm. With copy, the query that the address names stays as it is.
func SaveQuery(r *handlers.Request) error {
	form := r.Form()
	query, err := r.Project.SaveQuery(r.Context(), models.SavedQuery{
		Ref: views.Pick(form.Has("copy"), "", r.Param("query")), Name: form.Get("name"), Folder: r.FolderIn(form, "folder"), Params: cleanParams(form.Get("params")),
	})
	if err != nil {
		return r.Refuse(err, QueryForm)
	}
	return r.Done(r.In("queries", query.Ref), "The query is saved."+views.Pick(query.Folder == 0, "", " Its address can be shared."))
}

// DeleteQuery deletes a saved query.
func DeleteQuery(r *handlers.Request) error {
	query, err := r.Project.DeleteQuery(r.Context(), r.Param("query"))
	if err != nil {
		return err
	}
	return r.Done(r.In("queries"), "The query "+query.Name+" is deleted.")
}
