// Package site handles what spans projects: the start page, projects themselves, and administration.
package site

import (
	"ambit/handlers"
	"ambit/models"
	"ambit/views"
	"ambit/views/siteview"
)

// Start lists the projects that the viewer enters.
func Start(r *handlers.Request) error {
	return r.Show(siteview.Start(r.Site().Standings(r.Me())))
}

// NewProjectForm asks for a new project's name and key.
func NewProjectForm(r *handlers.Request, form views.Form) error {
	if !r.Site().IsAdministrator(r.Me()) {
		return models.Forbiddenf("Only administrators create projects.")
	}
	return r.ShowForm(form, siteview.NewProject(form))
}

// CreateProject takes NewProjectForm.
func CreateProject(r *handlers.Request) error {
	project := models.Project{Key: r.Form().Get("key"), Name: r.Form().Get("name"), Org: r.Viewer.User().Org, FourEyes: true}
	return r.ChangeSetup(handlers.SetupPost{
		Change: handlers.Edit(func(setup *models.Setup) error {
			setup.AddProject(project)
			return nil
		}),
		Again: NewProjectForm,
		Then:  handlers.To(views.ProjectPath(project, "setup"), "The project is created. Next, build its team tree."),
	})
}
