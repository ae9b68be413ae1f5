// Package setup handles Project Setup: teams, profiles, roles and item types.
package setup

import (
	"ambit/access"
	"ambit/handlers"
	"ambit/internal/store"
	"ambit/models"
	"ambit/views"
	"ambit/views/setupview"
)

// Teams draws the team tree, shaded with a user's reach if one is asked for.
func Teams(r *handlers.Request) error {
	form := r.Query()
	var reach *access.Scope
	if name := form.Get("reach"); name != "" {
		user, _ := r.Site().UserNamed(name)
		if err := r.Scope().MayAskAbout(user.ID); err != nil {
			return err
		}
		if scope, enters := r.Site().Scope(user.ID, r.ProjectID()); enters {
			reach = scope
		} else {
			form.Err = models.Invalidf("reach", "No enabled profile named %q can enter this project.", models.Shorten(name, models.MaxName))
		}
	}
	return r.ShowForm(form, setupview.Teams(form, reach))
}

// teamAt returns the team that the address names, or nil if it names none.
func teamAt(r *handlers.Request) (*access.TeamNode, error) {
	team := r.Site().TeamNode(r.ProjectID(), handlers.ParseID[models.TeamID](r.Param("team")))
	if team == nil && r.Param("team") != "" {
		return nil, models.ErrNotFound
	}
	return team, nil
}

func teamFields(team models.Team) views.Form {
	return handlers.Stamped(views.NewForm("name", team.Name, "parent", views.ID(team.Parent)))
}

// TeamForm adds a team, or renames and moves the one that the address names.
func TeamForm(r *handlers.Request, form views.Form) error {
	team, err := teamAt(r)
	if err != nil {
		return err
	}
	fresh := views.NewForm("parent", r.Query().Get("parent"))
	if team != nil {
		fresh = teamFields(team.Team)
	}
	form = form.Or(fresh)
	return r.ShowForm(form, setupview.TeamForm(form, team))
}

// SaveTeam takes TeamForm.
func SaveTeam(r *handlers.Request) error {
	old, err := teamAt(r)
	if err != nil {
		return err
	}
	team := models.Team{Project: r.ProjectID(), Name: r.Form().Get("name"), Parent: handlers.ParseID[models.TeamID](r.Form().Get("parent"))}
	question := "Move " + team.Name + " to the top level?"
	if parent := r.Site().TeamNode(r.ProjectID(), team.Parent); parent != nil {
		question = "Move " + team.Name + " under " + parent.Name + "?"
	}
	return r.ChangeSetup(handlers.SetupPost{
		Change: handlers.Edit(func(setup *models.Setup) error {
			if old == nil {
				team.ID = models.NextID[models.TeamID](setup)
			} else if team.ID = old.ID; !setup.Teams.Has(team.ID) {
				return models.ErrNotFound
			} else if err := handlers.RefuseStale(r.Form(), teamFields(setup.Teams[team.ID])); err != nil {
				return err
			}
			setup.Teams.Put(team)
			return nil
		}),
		Question: question,
		Again:    TeamForm,
		Then:     handlers.To(r.In("setup", "teams"), "Team "+team.Name+" is saved."),
	})
}

// DeleteTeamForm asks where a team's members, sub-teams and drafts go.
func DeleteTeamForm(r *handlers.Request, form views.Form) error {
	team, err := teamAt(r)
	if err != nil {
		return err
	}
	holdings, err := r.Project.UnscopedHoldings(r.Context(), models.TeamOwner(team.ID))
	if err != nil {
		return err
	}
	parent := views.ID(team.Parent)
	form = form.Or(views.NewForm("members_to", parent, "teams_to", parent, "drafts_to", views.Pick(parent == "", "", r.Site().OwnerRef(models.TeamOwner(team.Parent)))))
	return r.ShowForm(form, setupview.DeleteTeam(form, team, holdings.Drafts, holdings.OpenReviews))
}

// DeleteTeam takes DeleteTeamForm.
func DeleteTeam(r *handlers.Request) error {
	team, err := teamAt(r)
	if err != nil {
		return err
	}
	form := r.Form()
	change := handlers.Edit(func(setup *models.Setup) error {
		setup.DeleteTeam(team.ID, handlers.ParseID[models.TeamID](form.Get("members_to")), handlers.ParseID[models.TeamID](form.Get("teams_to")))
		return nil
	})
	if heir := form.Get("drafts_to"); heir != "" {
		owner, err := r.Site().ParseOwner("drafts_to", r.ProjectID(), heir)
		if err != nil {
			return r.Refuse(err, DeleteTeamForm)
		}
		change.Handovers = []store.Handover{{Project: r.ProjectID(), From: models.TeamOwner(team.ID), To: owner}}
	}
	return r.ChangeSetup(handlers.SetupPost{
		Change:   change,
		Question: "Delete team " + team.Name + "?",
		Again:    DeleteTeamForm,
		Then:     handlers.To(r.In("setup", "teams"), "Team "+team.Name+" is deleted."),
	})
}
