package audit

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"ambit/models"
)

// Describe returns a log entry, with before and after, for each row that differs
// between two setups. The entries hold no Switch Identity.
func Describe(before, after *models.Setup) []models.LogEntry {
	d := &describer{before: before, after: after}
	add(d, before.Organizations, after.Organizations, organization)
	add(d, before.Users, after.Users, user)
	add(d, before.Officers, after.Officers, officer)
	add(d, before.Groups, after.Groups, group)
	add(d, before.GroupMembers, after.GroupMembers, groupUser("member"))
	add(d, before.GroupManagers, after.GroupManagers, groupUser("manager"))
	add(d, before.Subgroups, after.Subgroups, subgroup)
	add(d, before.SharedTeams, after.SharedTeams, sharedTeam)
	add(d, before.Projects, after.Projects, project)
	placedBefore, placedAfter := placements(before), placements(after)
	for _, draw := range []func(*models.Setup, placement) picture{placementForSite, placementForAbove, placementForBelow} {
		add(d, placedBefore, placedAfter, draw)
	}
	add(d, before.Teams, after.Teams, team)
	add(d, before.Roles, after.Roles, role)
	add(d, before.SharedTeamRoles, after.SharedTeamRoles, sharedTeamRole)
	add(d, before.Members, after.Members, member)
	add(d, before.Grants, after.Grants, grant)
	add(d, before.RoleRequests, after.RoleRequests, roleRequest)
	add(d, before.Types, after.Types, itemType)
	add(d, before.AttributeDefs, after.AttributeDefs, attributeDef)
	add(d, before.Folders, after.Folders, folder)
	add(d, before.FolderPermissions, after.FolderPermissions, folderPermission)
	add(d, before.Rules, after.Rules, rule)
	return d.entries
}

// picture is how a row reads in the log.
type picture struct {
	kind models.LogKind
	// what follows the verb, as in "Added team Brakes".
	what string
	// projects are those whose logs get the entry; with none, the site's does.
	projects []models.ProjectID
	// of, if set, adds the projects in which that profile is a member.
	of     models.UserID
	folder models.FolderID
	fields []field
}

type field struct {
	name, value string
	secret      bool
}

func fields(namesAndValues ...string) []field {
	var list []field
	for pair := range slices.Chunk(namesAndValues, 2) {
		list = append(list, field{name: pair[0], value: pair[1]})
	}
	return list
}

type describer struct {
	before, after *models.Setup
	memberships   map[models.UserID][]models.ProjectID
	entries       []models.LogEntry
}

func add[K comparable, R models.Row[K]](d *describer, before, after models.Table[K, R], draw func(*models.Setup, R) picture) {
	var entries []models.LogEntry
	for change := range models.Changes(before, after) {
		var old, now picture
		verb := "Changed "
		if change.Added {
			verb = "Added "
		} else {
			old = draw(d.before, change.Old)
		}
		shown := old
		if change.Removed {
			verb = "Removed "
		} else {
			now = draw(d.after, change.New)
			shown = now
		}
		entry := models.LogEntry{Kind: shown.kind, Summary: verb + shown.what, Folder: shown.folder, Details: differences(old.fields, now.fields)}
		for _, entry.Project = range d.logsOf(shown) {
			entries = append(entries, entry)
		}
	}
	slices.SortFunc(entries, func(a, b models.LogEntry) int {
		return cmp.Or(cmp.Compare(a.Project, b.Project), strings.Compare(a.Summary, b.Summary), cmp.Compare(a.Folder, b.Folder))
	})
	d.entries = append(d.entries, entries...)
}

func (d *describer) logsOf(p picture) []models.ProjectID {
	if p.of != 0 {
		if d.memberships == nil {
			d.memberships = map[models.UserID][]models.ProjectID{}
			for key := range d.after.Members {
				d.memberships[key.User] = append(d.memberships[key.User], key.Project)
			}
		}
		p.projects = d.memberships[p.of]
	}
	if len(p.projects) == 0 {
		return []models.ProjectID{0}
	}
	return p.projects
}

// differences compares two pictures of one row; either may have no fields.
func differences(old, now []field) []models.Detail {
	var details []models.Detail
	for i := range max(len(old), len(now)) {
		var a, b field
		if old != nil {
			a = old[i]
		}
		if now != nil {
			b = now[i]
		}
		if a.value == b.value {
			continue
		}
		detail := models.Detail{Field: cmp.Or(a.name, b.name), Before: a.value, After: b.value}
		if a.secret || b.secret {
			detail.Before, detail.After = mask(a.value, "set"), mask(b.value, "set anew")
		}
		details = append(details, detail)
	}
	return details
}

func mask(secret, as string) string {
	if secret == "" {
		return ""
	}
	return "(" + as + ")"
}

// flag writes a yes or no so that a new row lists only what is set.
func flag(set bool) string {
	if set {
		return "yes"
	}
	return ""
}

func in(ids ...models.ProjectID) []models.ProjectID { return ids }

func organization(_ *models.Setup, r models.Organization) picture {
	return picture{kind: models.LogOrganization, what: "organization " + r.Name, fields: fields("name", r.Name)}
}

func officer(s *models.Setup, r models.Officer) picture {
	return picture{kind: models.LogOrganization, what: s.Users[r.User].Username + " as " + string(r.Office) + " of " + s.Organizations[r.Org].Name}
}

func user(s *models.Setup, r models.User) picture {
	return picture{kind: models.LogProfile, what: "profile " + r.Username, of: r.ID, fields: append(
		fields("username", r.Username, "name", r.Name, "e-mail", r.Email, "organization", s.Organizations[r.Org].Name,
			"disabled", flag(r.Disabled), "site administrator", flag(r.SiteAdmin)),
		field{name: "Switch Identity", value: r.SwitchIdentity, secret: true})}
}

func group(_ *models.Setup, r models.Group) picture {
	return picture{kind: models.LogGroup, what: "group " + r.Name, fields: fields("name", r.Name)}
}

func groupUser(as string) func(*models.Setup, models.GroupUser) picture {
	return func(s *models.Setup, r models.GroupUser) picture {
		return picture{kind: models.LogGroup, what: s.Users[r.User].Username + " as " + as + " of group " + s.Groups[r.Group].Name}
	}
}

func subgroup(s *models.Setup, r models.Subgroup) picture {
	return picture{kind: models.LogGroup, what: s.Groups[r.Child].Name + " as subgroup of " + s.Groups[r.Parent].Name}
}

func sharedTeam(s *models.Setup, r models.SharedTeam) picture {
	return picture{kind: models.LogSharedTeam, what: "shared team " + r.Name,
		fields: fields("name", r.Name, "organization", s.Organizations[r.Org].Name, "extendable", flag(r.Extendable), "enabled", flag(r.Enabled))}
}

func sharedTeamRole(s *models.Setup, r models.SharedTeamRole) picture {
	return picture{kind: models.LogSharedTeam, what: "role " + s.Roles[r.Role].Name + " in shared team " + s.SharedTeams[r.SharedTeam].Name}
}

func project(s *models.Setup, r models.Project) picture {
	return picture{kind: models.LogProject, what: "project " + r.Name, projects: in(r.ID),
		fields: fields("key", r.Key, "name", r.Name, "organization", s.Organizations[r.Org].Name, "public", flag(r.Public),
			"shared team", s.SharedTeams[r.SharedTeam].Name,
			"four eyes", flag(r.FourEyes), "archived", flag(r.Archived))}
}

func team(s *models.Setup, r models.Team) picture {
	return picture{kind: models.LogTeam, what: "team " + r.Name, projects: in(r.Project), fields: fields("name", r.Name, "parent", s.Teams[r.Parent].Name)}
}

func role(s *models.Setup, r models.Role) picture {
	return picture{kind: models.LogRole, what: "role " + r.Name, projects: in(r.Project),
		fields: fields("name", r.Name, "privileges", r.Privileges.String(), "team", s.Teams[r.Team].Name, "stops at private", flag(r.StopsAtPrivate))}
}

func member(s *models.Setup, r models.Membership) picture {
	return picture{kind: models.LogMember, what: "member " + s.Users[r.User].Username, projects: in(r.Project),
		fields: fields("team", s.Teams[r.Team].Name, "privileges", r.Privileges.String(),
			"applied role", s.Roles[r.Role].Name, "applied with its team", flag(r.RoleWhole))}
}

func grant(s *models.Setup, r models.Grant) picture {
	what := "grant of role " + s.Roles[r.Role].Name + " to " + s.HolderName(r)
	if r.SharedTeam != 0 {
		what += " in shared team " + s.SharedTeams[r.SharedTeam].Name
	}
	return picture{kind: models.LogGrant, what: what, projects: in(r.Project)}
}

func roleRequest(s *models.Setup, r models.RoleRequest) picture {
	return picture{kind: models.LogGrant, what: "request of " + s.Users[r.User].Username + " for a role", projects: in(r.Project),
		fields: fields("role", s.Roles[r.Role].Name, "note", r.Note)}
}

func itemType(_ *models.Setup, r models.ItemType) picture {
	return picture{kind: models.LogType, what: "item type " + r.Name, projects: in(r.Project), fields: fields("name", r.Name, "position", strconv.Itoa(r.Position+1))}
}

func attributeDef(s *models.Setup, r models.AttributeDef) picture {
	return picture{kind: models.LogType, what: "attribute " + r.Name + " of type " + s.Types[r.Type].Name, projects: in(s.Types[r.Type].Project),
		fields: fields("name", r.Name, "kind", string(r.Kind), "choices", strings.Join(r.Choices.Split(), ", "), "position", strconv.Itoa(r.Position+1))}
}

func folder(s *models.Setup, r models.Folder) picture {
	return picture{kind: models.LogFolder, what: "a folder", projects: in(r.Project), folder: r.ID, fields: fields("path", s.FolderPath(r.ID))}
}

func folderPermission(s *models.Setup, r models.FolderPermission) picture {
	return picture{kind: models.LogFolder, what: "a folder permission of group " + s.Groups[r.Group].Name, projects: in(s.Folders[r.Folder].Project),
		folder: r.Folder, fields: fields(s.FolderPath(r.Folder), string(r.Permission))}
}

func rule(s *models.Setup, r models.Rule) picture {
	return picture{kind: models.LogRule, what: "a rule of " + s.DomainName(r.Domain), projects: in(r.Domain.Project), fields: fields("rule", s.RuleSentence(r))}
}
