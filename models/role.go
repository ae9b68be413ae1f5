package models

// Role is a named set of privileges. A site role has no Project.
type Role struct {
	ID         RoleID
	Project    ProjectID
	Name       string
	Privileges Privileges
	// Team is where applying the whole role puts a member.
	Team           TeamID
	StopsAtPrivate bool
}

// BuiltIn reports whether the site started with the role. Such a role can be
// edited, but it keeps its name and cannot be deleted.
func (r Role) BuiltIn() bool { return r.ID >= RoleRegisteredUser && r.ID <= RoleSharedTeamManager }

// Grant gives a role to a user or a group, in a project or through a shared
// team. Exactly one of each pair is set.
type Grant struct {
	Project    ProjectID
	SharedTeam SharedTeamID
	Role       RoleID
	User       UserID
	Group      GroupID
}

// RoleRequest is a user's wish for a role, waiting for a PROJECT holder's answer.
type RoleRequest struct {
	Project ProjectID
	User    UserID
	Role    RoleID
	Note    string
}

// Grant returns the grant that accepting the request adds.
func (r RoleRequest) Grant() Grant { return Grant{Project: r.Project, Role: r.Role, User: r.User} }

// SharedTeam grants site roles in all the projects that chose it.
type SharedTeam struct {
	ID         SharedTeamID
	Org        OrgID
	Name       string
	Extendable bool
	Enabled    bool
}

// SharedTeamRole says that a shared team offers a role.
type SharedTeamRole struct {
	SharedTeam SharedTeamID
	Role       RoleID
}

// RowKey implements Row.
func (r Role) RowKey() RoleID { return r.ID }

// RowKey implements Row.
func (g Grant) RowKey() Grant { return g }

// RowKey implements Row: a user has one request at a time in a project.
func (r RoleRequest) RowKey() MemberKey { return MemberKey{r.Project, r.User} }

// RowKey implements Row.
func (s SharedTeam) RowKey() SharedTeamID { return s.ID }

// RowKey implements Row.
func (s SharedTeamRole) RowKey() SharedTeamRole { return s }

// Label implements Named.
func (r Role) Label() string { return r.Name }

// Label implements Named.
func (s SharedTeam) Label() string { return s.Name }
