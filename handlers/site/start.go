// Package site handles what spans projects: the start page, projects themselves,
// grants, policy rules and administration.
package site

import (
	"ambit/access"
	"ambit/handlers"
	"ambit/models"
	"ambit/views"
	"ambit/views/siteview"
)

// Start lists the projects that the viewer enters: the viewer's own before those
// that are merely public, and the archived ones apart.
func Start(r *handlers.Request) error {
	list := siteview.ProjectList{Query: r.Query(), Window: r.Window("/", models.DefaultPageSize)}
	list.ShowsArchived = list.Query.Ticked("archived")
	standings := r.Site().Standings(r.Me())
	var mine, public []*access.Standing
	for i := range standings {
		standing := &standings[i]
		list.Entered++
		list.Archived += views.Pick(standing.Project.Archived, 1, 0)
		switch {
		case standing.Project.Archived != list.ShowsArchived || !handlers.Matches(list.Query, standing.Project.Name, standing.Project.Key):
		case siteview.Mine(standing):
			mine = append(mine, standing)
		default:
			public = append(public, standing)
		}
	}
	list.Standings = views.Cut(&list.Window, append(mine, public...))
	return r.Show(siteview.Start(list))
}

// Admin is the first page of the administration.
func Admin(r *handlers.Request) error {
	sections := siteview.Sections(duties(r))
	if len(sections) == 0 {
		return errNoDuty
	}
	return r.Show(siteview.Admin(sections))
}
