package access

import "ambit/models"

// MayManagePeople decides on the team and profile pages of Project Setup, which
// MODIFY_USER_DOWN holders get for their sub-teams.
func (s *Scope) MayManagePeople() error {
	if s.Has(models.ProjectAdmin) || s.Has(models.ModifyUserDown) && s.Team != nil {
		return nil
	}
	return models.Forbiddenf("Project Setup needs the privilege PROJECT, or MODIFY_USER_DOWN and a team, in %s.", s.Project.Name)
}

// Manages reports whether the viewer may place people in a team, and edit
// those who are there. A nil team stands for having none.
func (s *Scope) Manages(team *TeamNode) bool {
	return s.Has(models.ProjectAdmin) || s.Has(models.ModifyUserDown) && s.Team.Above(team)
}

// Grantable returns the privileges that the viewer may give and take in a membership.
func (s *Scope) Grantable() models.Privileges {
	switch {
	case !s.Site.TakesLocalAccess(s.Project.ID):
		return 0
	case s.Has(models.ProjectAdmin):
		return models.AllPrivileges
	case s.Has(models.ModifyUserDown):
		return s.Privileges
	}
	return 0
}

// KnowsStandingOf reports whether a profile's page may show the viewer its team,
// roles and privileges in the scope's project.
func (s *Scope) KnowsStandingOf(user models.UserID) bool {
	team := s.teams.byUser[user]
	return s.Enters() && (user == s.User.ID || s.Manages(team) || team != nil && team == s.Team)
}

// Acquaintances lists the enabled profiles that a form may suggest to a user who
// administers something: those of the user's own organization and of the ones
// that the user administers. Any other is named by typing its username.
func (s *Site) Acquaintances(user models.UserID) []models.User {
	known := map[models.OrgID]bool{s.Users[user].Org: true}
	for _, org := range s.OrgsAdministered(user) {
		known[org.ID] = true
	}
	var users []models.User
	for _, other := range s.UsersByName() {
		if known[other.Org] && !other.Disabled && other.ID != models.Manager {
			users = append(users, other)
		}
	}
	return users
}
