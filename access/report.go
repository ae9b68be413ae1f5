package access

import (
	"slices"

	"ambit/models"
)

// Report tells one reader what each person in a project reaches. It gives each
// step of a decision by itself, so it needs no item and tells of none.
type Report struct {
	reader *Scope
	shown  []ShownFolder
	limits map[*folderView][]FolderLimit
	// People are the scopes of everyone who enters the project, by username.
	People []*Scope
}

// Report returns the project's access report, which is for PROJECT holders.
func (s *Scope) Report() (*Report, error) {
	if err := s.Require(models.ProjectAdmin, "The access report"); err != nil {
		return nil, err
	}
	report := &Report{reader: s, shown: s.Folders(ItemsTree), limits: map[*folderView][]FolderLimit{}}
	for _, user := range s.Site.UsersByName() {
		if person, enters := s.Site.Scope(user.ID, s.Project.ID); enters {
			report.People = append(report.People, person)
		}
	}
	return report, nil
}

// FolderLimit is the most that someone gets in a folder, and in those below it
// that have no limit of their own.
type FolderLimit struct {
	Path string
	Cap  models.Level
}

// Folders lists where a person's cap differs from that on the folder above, or
// from RW at the root. It covers only the folders that the reader sees.
func (r *Report) Folders(person *Scope) []FolderLimit {
	limits, known := r.limits[person.folders]
	if known {
		return limits
	}
	for _, folder := range r.shown {
		above := models.RW
		if folder.Parent != 0 {
			above = person.folders.capOf(folder.Parent)
		}
		if here := person.folders.capOf(folder.ID); here != above {
			limits = append(limits, FolderLimit{folder.Path, here})
		}
	}
	r.limits[person.folders] = limits
	return limits
}

// Rules words the policy rules that are about a person.
func (r *Report) Rules(person *Scope) []string {
	rules := make([]string, len(person.rules))
	for i, rule := range person.rules {
		rules[i] = r.reader.Site.RuleSentence(rule)
	}
	return rules
}

// Roles words the roles that a person holds by grant, each with its path.
func (r *Report) Roles(person *Scope) (roles []string) {
	site := r.reader.Site
	for _, held := range person.Roles {
		if !held.Implied {
			roles = append(roles, site.Roles[held.Role].Name+" ("+site.RolePath(r.reader.User.ID, person.Project.ID, held)+")")
		}
	}
	return roles
}

// Holders lists the people who hold any of some privileges.
func (r *Report) Holders(privileges models.Privileges) []*Scope {
	return slices.DeleteFunc(slices.Clone(r.People), func(person *Scope) bool { return !person.Privileges.HasAny(privileges) })
}

// Spread is what ownership gives someone across the team tree.
type Spread struct {
	// Everywhere is the level that no team falls below. Teams names, for each
	// higher level, the teams that have it.
	Everywhere models.Level
	Teams      [models.RW + 1][]string
}

// Spreads returns TeamReach for the whole tree.
func (s *Scope) Spreads() (own, members Spread) {
	own.Everywhere, members.Everywhere = s.TeamReach(nil)
	add := func(spread *Spread, level models.Level, team *TeamNode) {
		if level = min(level, s.freezeCap(false, false)); level > spread.Everywhere {
			spread.Teams[level] = append(spread.Teams[level], team.Name)
		}
	}
	for _, team := range s.teams.nodes {
		ofTeam, ofMembers := s.TeamReach(team)
		add(&own, ofTeam, team)
		add(&members, ofMembers, team)
	}
	return own, members
}

// BaselineReach returns the level that ownership gives on the project's own instances in a state.
func (s *Scope) BaselineReach(state models.State) models.Level {
	return min(s.lines[s.relationTo(models.ProjectOwner, state)].level, s.freezeCap(true, false))
}
