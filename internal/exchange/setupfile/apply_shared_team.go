package setupfile

import "ambit/models"

func (a *applier) declareSharedTeams() {
	for _, t := range a.file.sharedTeams {
		a.sharedTeams.declare(t.name, func() models.SharedTeamID {
			return a.setup.AddSharedTeam(models.SharedTeam{Name: t.text, Extendable: t.extendable.value, Enabled: true}).ID
		})
	}
}

func (a *applier) applySharedTeams() {
	for _, t := range a.file.sharedTeams {
		row := a.setup.SharedTeams[a.sharedTeams.find(t.name)]
		if t.extendable.given && t.extendable.value != row.Extendable {
			a.failf(t.extendable.line, "Whether shared team %s is extendable was fixed when it was created.", row.Name)
		}
		t.enabled.copyTo(&row.Enabled)
		a.assignOrg(t.organization, &row.Org)
		a.setup.SharedTeams.Put(row)

		offer := func(n name) models.SharedTeamRole {
			return models.SharedTeamRole{SharedTeam: row.ID, Role: a.siteRoles.find(n)}
		}
		replace(a.setup.SharedTeamRoles, a.before.offers[row.ID], t.roles, offer)
		for _, g := range t.grants.value {
			a.setup.SharedTeamRoles.Put(offer(g.role))
		}
		a.applyGrants(models.Domain{SharedTeam: row.ID}, t.grants)
	}
}
