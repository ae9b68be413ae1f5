package access

import (
	"slices"
	"strings"

	"ambit/models"
)

// Holding is one way in which a user holds a role in a project.
type Holding struct {
	Role models.RoleID
	// Origin is the project in which the role was first held.
	Origin models.ProjectID
	// Group is the group that the role was granted to, unless it was to the user.
	Group models.GroupID
	// SharedTeam is Origin's shared team, if that gave the role.
	SharedTeam models.SharedTeamID
	// Public says that the role is held because Origin is public.
	Public bool
	// Implied marks the Project Owner that a Shared Team Manager counts as.
	Implied bool
	// Through lists the projects that the role came down from, nearest first
	// and ending with Origin. It is empty in Origin itself.
	Through []models.ProjectID
}

// Direct reports whether the role was granted to the user in this very project.
func (h Holding) Direct() bool {
	return len(h.Through) == 0 && h.Group == 0 && h.SharedTeam == 0 && !h.Public
}

func (h Holding) sameGrant(other Holding) bool {
	return h.Role == other.Role && h.Origin == other.Origin && h.Group == other.Group &&
		h.SharedTeam == other.SharedTeam && h.Public == other.Public && h.Implied == other.Implied
}

// person is what a user has across projects.
type person struct {
	id     models.UserID
	groups distances
}

func (s *Site) person(id models.UserID) *person {
	return s.people.get(id, func() *person { return &person{id, s.climb(s.directGroups[id]...)} })
}

func (p *person) gets(grant models.Grant) bool {
	return grant.User == p.id || p.groups.has(grant.Group)
}

// roleWalk finds one person's roles in any number of projects, visiting each
// project once however many paths lead to it.
type roleWalk struct {
	site   *Site
	person *person
	found  map[models.ProjectID][]Holding
}

func (s *Site) walkRoles(user models.UserID) *roleWalk {
	return &roleWalk{s, s.person(user), map[models.ProjectID][]Holding{}}
}

func (w *roleWalk) holdings(id models.ProjectID) []Holding {
	if held, visited := w.found[id]; visited {
		return held
	}
	project := w.site.Projects[id]
	held := w.own(project)
	for _, source := range w.site.project(id).sources {
		for _, inherited := range w.holdings(source) {
			stopped := !project.Public && w.site.Roles[inherited.Role].StopsAtPrivate
			if !stopped && !slices.ContainsFunc(held, inherited.sameGrant) {
				inherited.Through = append([]models.ProjectID{source}, inherited.Through...)
				held = append(held, inherited)
			}
		}
	}
	w.found[id] = held
	return held
}

// own lists the holdings that start in the project.
func (w *roleWalk) own(project models.Project) []Holding {
	var held []Holding
	for _, grant := range w.site.project(project.ID).grants {
		if w.person.gets(grant) {
			held = append(held, Holding{Role: grant.Role, Origin: project.ID, Group: grant.Group})
		}
	}
	for _, grant := range w.site.sharedGrants[project.SharedTeam] {
		if !w.person.gets(grant) {
			continue
		}
		shared := Holding{Role: grant.Role, Origin: project.ID, Group: grant.Group, SharedTeam: grant.SharedTeam}
		held = append(held, shared)
		if grant.Role == models.RoleSharedTeamManager && w.site.SharedTeams[grant.SharedTeam].Extendable {
			shared.Role, shared.Implied = models.RoleProjectOwner, true
			held = append(held, shared)
		}
	}
	if project.Public {
		held = append(held, Holding{Role: models.RoleRegisteredUser, Origin: project.ID, Public: true})
	}
	return held
}

// GrantsReaching lists every grant that may give a role in a project: its own,
// its shared team's, and those of the projects that it inherits from.
func (s *Site) GrantsReaching(project models.ProjectID) []models.Grant {
	var grants []models.Grant
	for _, id := range s.Lineage(project) {
		grants = append(grants, s.project(id).grants...)
		grants = append(grants, s.sharedGrants[s.Projects[id].SharedTeam]...)
	}
	return grants
}

// Lineage lists a project and then every project that it inherits roles from.
func (s *Site) Lineage(project models.ProjectID) []models.ProjectID {
	lineage := []models.ProjectID{project}
	for i := 0; i < len(lineage); i++ {
		for _, source := range s.project(lineage[i]).sources {
			if !slices.Contains(lineage, source) {
				lineage = append(lineage, source)
			}
		}
	}
	return lineage
}

// HoldersOf lists the users whom a grant gives its role, in no particular order.
func (s *Site) HoldersOf(grant models.Grant) []models.UserID {
	if grant.User != 0 {
		return []models.UserID{grant.User}
	}
	return s.UsersIn(grant.Group)
}

// RolePath says how a role is held in a project, as in "through group
// SecurityTeam, in project group Security projects". It does not name projects
// that the asker cannot enter.
func (s *Site) RolePath(asker models.UserID, project models.ProjectID, held Holding) string {
	if held.Direct() {
		return "granted directly"
	}
	var parts []string
	if held.Group != 0 {
		parts = append(parts, "through group "+s.Groups[held.Group].Name)
	}
	if held.SharedTeam != 0 {
		parts = append(parts, "from shared team "+s.SharedTeams[held.SharedTeam].Name)
	}
	if held.Public {
		parts = append(parts, "as anyone in a public project")
	}
	for i, id := range slices.Backward(held.Through) {
		below := project
		if i > 0 {
			below = held.Through[i-1]
		}
		word, kind := "by way of ", "project group"
		if id == held.Origin {
			word = "in "
		}
		if s.Projects[below].Parent == id {
			kind = "parent project"
		}
		if s.Enters(asker, id) {
			parts = append(parts, word+kind+" "+s.Projects[id].Name)
		} else {
			parts = append(parts, word+"a "+kind)
		}
	}
	return strings.Join(parts, ", ")
}

// RolesReaching lists the roles that can be held in a project: those that can be
// granted there, then those of the projects that it inherits from. Without a
// project, they are the site's.
func (s *Site) RolesReaching(project models.ProjectID) []models.Role {
	roles := s.RolesFor(project)
	for _, id := range s.Lineage(project)[1:] {
		roles = append(roles, models.ByName(slices.Clone(s.project(id).roles))...)
	}
	return roles
}
