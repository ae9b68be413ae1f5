package handlers

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"ambit/access"
	"ambit/models"
	"ambit/views"
)

// ItemQuery reads the filters, order and page of a listing from the address.
func (r *Request) ItemQuery() (models.ItemQuery, error) { return r.ParseItemQuery(r.Query()) }

// ParseItemQuery is ItemQuery for parameters from anywhere.
func (r *Request) ParseItemQuery(form views.Form) (models.ItemQuery, error) {
	query := models.ItemQuery{Search: form.Get("q"), After: form.Get("after"), Before: form.Get("before")}
	if err := models.CheckLine("q", "A search", query.Search, models.MaxSearch); err != nil {
		return query, err
	}
	for _, parse := range []func(*access.Scope, views.Form, *models.ItemQuery) error{parseOrder, parseState, parseOwner, parseHome, parseShown, parseAttribute} {
		if err := parse(r.Scope(), form, &query); err != nil {
			return query, err
		}
	}
	if name := form.Get("baseline"); name != "" {
		baseline, err := r.Project.Baseline(r.Context(), name)
		query.Baseline = baseline.Number
		return query, err
	}
	return query, nil
}

func parseOrder(_ *access.Scope, form views.Form, query *models.ItemQuery) (err error) {
	var field string
	field, query.Descending = strings.CutPrefix(form.Get("sort"), "-")
	if query.Sort, err = models.ParseEnum("sort", cmp.Or(field, string(models.ByKey)), models.SortFields); err != nil {
		return err
	}
	query.Limit, err = Number(form, "limit", models.DefaultPageSize, 1, 1_000_000_000)
	query.Limit = min(query.Limit, models.MaxPageSize)
	return err
}

func parseState(_ *access.Scope, form views.Form, query *models.ItemQuery) error {
	if form.Get("state") == "" {
		return nil
	}
	state, err := models.ParseEnum("state", form.Get("state"), append(slices.Clone(models.States), "all", "review", "deleted"))
	switch state {
	case "all":
		query.States = models.States
	case "review":
		query.InReview = true
	case "deleted":
		query.Deleted = true
	default:
		query.States = []models.State{state}
	}
	return err
}

// nobody owns nothing. An unknown name stands for it, so that a filter does not
// tell which profiles exist.
var nobody = models.Owner{Kind: models.OwnedByUser, ID: -1}

func parseOwner(scope *access.Scope, form views.Form, query *models.ItemQuery) error {
	switch ref := form.Get("owner"); ref {
	case "":
	case "me":
		query.Owner = models.UserOwner(scope.User.ID)
	default:
		query.Owner = nobody
		for _, prefix := range []string{"team:", "user:", ""} {
			if owner, err := scope.Site.ParseOwner("owner", scope.Project.ID, prefix+ref); err == nil {
				query.Owner = owner
			}
		}
	}
	return nil
}

func parseHome(scope *access.Scope, form views.Form, query *models.ItemQuery) error {
	if name := form.Get("type"); name != "" {
		itemType, found := models.FindNamed(scope.Site.TypesOf(scope.Project.ID), name)
		if query.Type = itemType.ID; !found {
			return models.Invalidf("type", "This project has no item type %q.", models.Shorten(name, models.MaxName))
		}
	}
	query.Folder = ParseID[models.FolderID](form.Get("folder"))
	if query.Folder != 0 && (!scope.FolderShown(query.Folder) || scope.TreeOf(query.Folder) != access.ItemsTree) {
		return models.ErrNotFound
	}
	return nil
}

func parseShown(_ *access.Scope, form views.Form, query *models.ItemQuery) error {
	query.Suspect = form.Ticked("suspect")
	if form.Get("access") == "" {
		return nil
	}
	level, err := models.ParseEnum("access", form.Get("access"), []string{"RW", "RO"})
	query.Access = views.Pick(level == "RW", models.RW, models.RO)
	return err
}

func parseAttribute(scope *access.Scope, form views.Form, query *models.ItemQuery) (err error) {
	query.Attribute = models.AttributeFilter{Name: form.Get("attr"), Value: form.Get("value")}
	query.Attribute.Is, err = models.ParseEnum("op", cmp.Or(form.Get("op"), string(models.Is)), models.Comparisons)
	// A value is stored in one spelling, so "false" must find "no". That holds only if all types agree.
	spellings := map[string]bool{}
	for _, itemType := range scope.Site.TypesOf(scope.Project.ID) {
		if def, defined := models.FindNamed(scope.Site.AttributesOf(itemType.ID), query.Attribute.Name); defined {
			stored, _ := def.Canonical(query.Attribute.Value) // What does not fit is looked for as typed.
			spellings[cmp.Or(stored, query.Attribute.Value)] = true
		}
	}
	if len(spellings) == 1 && query.Attribute.Is != models.Contains {
		query.Attribute.Value = slices.Collect(maps.Keys(spellings))[0]
	}
	return err
}

// FolderIn reads a views.FolderField: an id, or a path as the viewer sees it.
// Nothing is zero; a hidden or missing path gives an id that names nothing.
func (r *Request) FolderIn(form views.Form, name string) models.FolderID {
	id := ParseID[models.FolderID](form.Get(name))
	if id >= 0 {
		return id
	}
	path := strings.Join(models.SplitPath(form.Get(name)), "/")
	for _, folder := range r.Scope().AllFolders() {
		if models.SameName(folder.Path, path) {
			return folder.ID
		}
	}
	return id
}
