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

// Report shows a page of the access report.
func Report(r *handlers.Request) error {
	report, err := r.Scope().Report()
	if err != nil {
		return err
	}
	form := r.Query()
	people, err := chosenPeople(r, report)
	if err != nil {
		return r.Refuse(err, func(r *handlers.Request, refused views.Form) error {
			form.Err = refused.Err
			return r.ShowForm(form, explainview.Report(form, report, nil, r.Window(r.In("setup", "report"), 1)))
		})
	}
	window := r.Window(r.In("setup", "report"), models.DefaultPageSize)
	people = views.Cut(&window, people)
	return r.Show(explainview.Report(form, report, people, window))
}

// chosenPeople applies the filters in the address.
func chosenPeople(r *handlers.Request, report *access.Report) ([]*access.Scope, error) {
	query := r.Query()
	privileges, err := models.ParsePrivileges(slices.DeleteFunc(query.Values["privilege"], func(name string) bool { return name == "" })...)
	if err != nil {
		return nil, err
	}
	var team *access.TeamNode
	if name := query.Get("team"); name != "" {
		if team, err = setup.TeamNamed(r, "team", name); err != nil {
			return nil, err
		}
	}
	folder, err := folderNamed(r, query.Get("folder"))
	return slices.DeleteFunc(slices.Clone(report.People), func(person *access.Scope) bool {
		return !person.Has(privileges) || !setup.MatchesPerson(r, query, person.User, person.TeamName()) ||
			team != nil && !setup.Reaches(person, team) ||
			folder != 0 && person.FolderPermission(folder).Permission.Cap() == models.None
	}), err
}

// folderNamed finds a folder by its path as the viewer sees it; no path is no folder.
func folderNamed(r *handlers.Request, path string) (models.FolderID, error) {
	if path == "" {
		return 0, nil
	}
	for _, folder := range r.Scope().Folders(access.ItemsTree) {
		if models.SameName(folder.Path, path) {
			return folder.ID, nil
		}
	}
	return 0, models.Invalidf("folder", "There is no folder %q. Give its whole path, starting with %s.", models.Shorten(path, models.MaxName), models.ItemsRoot)
}
