package site

import (
	"slices"

	"ambit/access"
	"ambit/handlers"
	"ambit/handlers/setup"
	"ambit/models"
	"ambit/views"
	"ambit/views/siteview"
)

// Members shows who holds which role in the project: by role, by person, or as
// the grants that were made here.
func Members(r *handlers.Request, form views.Form) error {
	table := siteview.MemberTable{By: r.Query().Get("by"), Window: r.Window(r.In("setup", "members"), models.DefaultPageSize)}
	switch table.By {
	case siteview.ByPerson:
		table.People = views.Cut(&table.Window, people(r))
	case siteview.ByGrant:
		table.Grants = views.Cut(&table.Window, grantsIn(r, models.Grant{Project: r.ProjectID()}))
	default:
		table.By, table.Holders = siteview.ByRole, views.Cut(&table.Window, holders(r))
	}
	return r.ShowForm(form, siteview.Members(form, table))
}

// people are those who have more in the project than anyone has in a public one,
// and who match the search.
func people(r *handlers.Request) []access.Standing {
	query := r.Query()
	return slices.DeleteFunc(r.Site().Entrants(r.ProjectID()), func(standing access.Standing) bool {
		var texts []string
		for _, held := range siteview.Listed(standing.Roles) {
			texts = append(texts, r.Site().Roles[held.Role].Name, r.Site().Groups[held.Group].Name)
		}
		return !standing.Member && len(siteview.Listed(standing.Roles)) == 0 || !setup.MatchesPerson(r, query, standing.User, texts...)
	})
}

func holders(r *handlers.Request) (rows []siteview.Holder) {
	query, site := r.Query(), r.Site()
	byRole := map[models.Role][]siteview.Holder{}
	var roles []models.Role
	for _, standing := range people(r) {
		for _, held := range siteview.Listed(standing.Roles) {
			role := site.Roles[held.Role]
			if !setup.MatchesPerson(r, query, standing.User, role.Name, site.Groups[held.Group].Name) {
				continue
			}
			if byRole[role] == nil {
				roles = append(roles, role)
			}
			byRole[role] = append(byRole[role], siteview.Holder{User: standing.User, Holding: held})
		}
	}
	for _, role := range models.ByName(roles) {
		rows = append(rows, byRole[role]...)
	}
	return rows
}

// grantsIn lists the grants of a project or shared team that match the search, by role and holder.
func grantsIn(r *handlers.Request, place models.Grant) []siteview.GrantRow {
	var rows []siteview.GrantRow
	query := r.Query()
	for grant := range r.Site().Grants {
		if grant.Project != place.Project || grant.SharedTeam != place.SharedTeam {
			continue
		}
		row := siteview.GrantRow{Grant: grant, RoleName: r.Site().Roles[grant.Role].Name, Holder: r.Site().HolderName(grant)}
		if setup.MatchesPerson(r, query, r.Site().Users[grant.User], row.RoleName, row.Holder) {
			rows = append(rows, row)
		}
	}
	return models.ByName(rows)
}

func projectGrants(r *handlers.Request) grantPage {
	return grantPage{
		place: models.Grant{Project: r.ProjectID()}, roles: r.Site().RolesFor(r.ProjectID()),
		address: r.In("setup", "members"), again: Members,
		then: func(message string) func() (string, string) {
			return setup.BackToSetup(r, r.In("setup", "members"), message)
		},
	}
}

// Grant grants a role in the project.
func Grant(r *handlers.Request) error { return projectGrants(r).grant(r) }

// Revoke takes back a grant that was made in the project.
func Revoke(r *handlers.Request) error { return projectGrants(r).revoke(r) }
