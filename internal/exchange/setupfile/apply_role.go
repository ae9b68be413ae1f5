package setupfile

import (
	"cmp"
	"maps"
	"slices"

	"ambit/models"
)

func (a *applier) applySiteRoles() {
	lines := map[string]int{}
	for _, r := range a.file.roles {
		a.setup.Roles.Put(a.declareRole(a.siteRoles, 0, r))
		lines[r.identity()] = r.line
	}
	// If a site role takes the name of a project's role, validation blames the
	// latter, which the file need not name.
	for id, r := range a.setup.Roles {
		a.mention(int64(id), lines[fold(r.Name)])
	}
}

// declareRole returns a role as its entry leaves it, apart from its team.
func (a *applier) declareRole(roles directory[models.RoleID], project models.ProjectID, r role) models.Role {
	id := roles.declare(r.name, func() models.RoleID { return models.NextID[models.RoleID](a.setup) })
	row := cmp.Or(a.setup.Roles[id], models.Role{ID: id, Project: project, Name: r.text})
	r.privileges.copyTo(&row.Privileges)
	r.stopsAtPrivate.copyTo(&row.StopsAtPrivate)
	return row
}

func (a *applier) applyProjectRoles(project models.ProjectID, entries optional[[]role], teams directory[models.TeamID]) {
	if !entries.given {
		return
	}
	roles := a.rolesOf(project)
	for id := range keepOnly(roles, entries.value) {
		a.droppedRoles[id] = entries.line
	}
	for _, r := range entries.value {
		row := a.declareRole(roles, project, r)
		teams.assign(r.team, &row.Team)
		a.setup.Roles.Put(row)
	}
}

// rolesOf returns the roles that a project defines itself.
func (a *applier) rolesOf(project models.ProjectID) directory[models.RoleID] {
	roles, found := a.ownRoles[project]
	if !found {
		roles = newDirectory(a, "role", a.before.roles[project])
		roles.scope = a.inProject(project)
		a.ownRoles[project] = roles
	}
	return roles
}

// findRole returns a site role or, unless project is zero, one of the project's own.
func (a *applier) findRole(project models.ProjectID, n name) models.RoleID {
	if project == 0 || a.siteRoles.ids[n.identity()] != 0 {
		return a.siteRoles.find(n)
	}
	return a.rolesOf(project).find(n)
}

func (a *applier) applyGrants(domain models.Domain, entries optional[[]grant]) {
	replace(a.setup.Grants, a.before.grants[domain], entries, func(g grant) models.Grant {
		return models.Grant{
			Project: domain.Project, SharedTeam: domain.SharedTeam,
			Role: a.findRole(domain.Project, g.role), User: a.users.find(g.user), Group: a.groups.find(g.group),
		}
	})
}

// deleteDroppedRoles comes last, when it is known which rules and grants stay.
// DeleteRole would take those along, and a deny that vanishes unasked widens access.
func (a *applier) deleteDroppedRoles() {
	if len(a.droppedRoles) == 0 {
		return
	}
	s := a.setup
	granted := groupBy(s.Grants, func(g models.Grant) models.RoleID { return g.Role })
	ruled := groupBy(s.Rules, func(r models.Rule) models.RoleID { return r.Subject.Role })
	for _, id := range slices.Sorted(maps.Keys(a.droppedRoles)) {
		line, roleName := a.droppedRoles[id], s.Roles[id].Name
		switch {
		case len(granted[id]) > 0:
			a.failf(line, "The role %q cannot be left out: it is still granted in %s.", roleName, s.DomainName(domainOfGrant(granted[id][0])))
		case len(ruled[id]) > 0:
			first := slices.MinFunc(ruled[id], func(x, y models.Rule) int { return cmp.Compare(x.ID, y.ID) })
			a.failf(line, "The role %q cannot be left out: a rule of %s still names it.", roleName, s.DomainName(first.Domain))
		default:
			s.DeleteRole(id)
		}
	}
}
