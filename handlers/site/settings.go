package site

import (
	"ambit/handlers"
	"ambit/models"
	"ambit/views"
	"ambit/views/siteview"
)

func settingsFields(setup *models.Setup, project models.Project) views.Form {
	return handlers.Stamped(views.NewForm("name", project.Name, "organization", setup.Organizations[project.Org].Name,
		"public", views.Yes(project.Public), "four_eyes", views.Yes(project.FourEyes)))
}

// Settings shows a project's settings and its place among the others.
func Settings(r *handlers.Request, form views.Form) error {
	return r.ShowForm(form, siteview.Settings(filled(form, settingsFields(r.Site().Setup, r.Scope().Project))))
}

func changeProject(r *handlers.Request, question, done string, edit func(*models.Setup, *models.Project) error) error {
	id := r.ProjectID()
	return r.ChangeSetup(handlers.SetupPost{
		Change: handlers.Edit(func(setup *models.Setup) error {
			project := setup.Projects[id]
			err := edit(setup, &project)
			setup.Projects.Put(project)
			return err
		}),
		Question: question,
		Again:    Settings,
		Then:     backToSetup(r, "settings", done),
	})
}

// backToSetup is a Then for a change that may have taken PROJECT from the viewer.
func backToSetup(r *handlers.Request, section, message string) func() (string, string) {
	id := r.ProjectID()
	return backTo(r.In("setup", section), func() bool { return r.Site().Holds(r.Me(), id, models.ProjectAdmin) }, message)
}

// SaveSettings takes the first form of Settings.
func SaveSettings(r *handlers.Request) error {
	form := r.Form()
	return changeProject(r, "Save the project’s settings?", "The settings are saved.", func(setup *models.Setup, project *models.Project) error {
		if err := handlers.RefuseStale(form, settingsFields(setup, *project)); err != nil {
			return err
		}
		project.Name, project.Public, project.FourEyes = form.Get("name"), form.Ticked("public"), form.Ticked("four_eyes")
		if !form.Has("organization") {
			return nil
		}
		org, err := named(r, "organization", "organization", setup.Organizations.All())
		project.Org = org.ID
		return err
	})
}

// Archive makes a project read-only, or brings it back.
func Archive(r *handlers.Request) error {
	archived := r.Form().Ticked("archived")
	question := views.Pick(archived, "Archive ", "Restore ") + r.Scope().Project.Name + "?"
	return changeProject(r, question, views.Pick(archived, "The project is archived.", "The project is in use again."), func(_ *models.Setup, project *models.Project) error {
		project.Archived = archived
		return nil
	})
}

// placement is one project's place below another, as a subproject or in a project group.
type placement struct {
	above, below models.ProjectID
	grouped      bool
}

// placementWith relates the request's project to another.
func placementWith(r *handlers.Request, relation siteview.Relation, other models.ProjectID) placement {
	t := placement{above: r.ProjectID(), below: other, grouped: relation == siteview.ProjectGroup || relation == siteview.Included}
	if relation == siteview.Parent || relation == siteview.ProjectGroup {
		t.above, t.below = t.below, t.above
	}
	return t
}

func (t placement) holds(setup *models.Setup) bool {
	if t.grouped {
		return setup.Inclusions.Has(models.Inclusion{Group: t.above, Project: t.below})
	}
	return t.above != 0 && setup.Projects[t.below].Parent == t.above
}

func (t placement) set(setup *models.Setup, tied bool) {
	if t.grouped {
		setRow(setup.Inclusions, models.Inclusion{Group: t.above, Project: t.below}, tied)
		return
	}
	project := setup.Projects[t.below]
	project.Parent = views.Pick(tied, t.above, 0)
	setup.Projects.Put(project)
}

func (t placement) words(r *handlers.Request, under, in string) string {
	return r.Site().ProjectName(r.Me(), t.below) + views.Pick(t.grouped, in, under) + r.Site().ProjectName(r.Me(), t.above)
}

// PlaceProject puts the project below another, or another below it.
func PlaceProject(r *handlers.Request) error {
	relation, err := models.ParseEnum("relation", r.Form().Get("relation"), siteview.Relations)
	if err != nil {
		return r.Refuse(err, Settings)
	}
	field := string(relation)
	other, err := projectKeyed(r, field)
	if err != nil {
		return r.Refuse(err, Settings)
	}
	t := placementWith(r, relation, other.ID)
	what := t.words(r, " under ", " in the project group ")
	return r.ChangeSetup(handlers.SetupPost{
		Change: handlers.Edit(func(setup *models.Setup) error {
			if err := r.Site().MayPlace(r.Me(), field, t.above, t.below, t.grouped); err != nil {
				return err
			}
			t.set(setup, true)
			return nil
		}),
		Question: "Place " + what + "?",
		Again:    Settings,
		Then:     backToSetup(r, "settings", "Placed "+what+"."),
	})
}

// ReleaseProject undoes PlaceProject. The other project goes by its id, since the
// viewer need not enter it.
func ReleaseProject(r *handlers.Request) error {
	relation, err := models.ParseEnum("relation", r.Form().Get("relation"), siteview.Relations)
	if err != nil {
		return r.Refuse(err, Settings)
	}
	t := placementWith(r, relation, handlers.ParseID[models.ProjectID](r.Form().Get("other")))
	what := t.words(r, " from under ", " out of ")
	return r.ChangeSetup(handlers.SetupPost{
		Change: handlers.Edit(func(setup *models.Setup) error {
			if !t.holds(setup) {
				return models.Errorf(models.Conflict, "That project is not placed so any more.")
			}
			t.set(setup, false)
			return nil
		}),
		Question: "Take " + what + "?",
		Again:    Settings,
		Then:     backToSetup(r, "settings", "Took "+what+"."),
	})
}
