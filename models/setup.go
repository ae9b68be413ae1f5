package models

import "maps"

// Setup is all that access depends on apart from the instances themselves. It
// is small enough to hold in memory. A Setup that has been shared is never
// changed: a change is made to a Clone, which the store checks and saves.
type Setup struct {
	// LastID is the highest id given to any entity so far.
	LastID int64

	Organizations     Table[OrgID, Organization]
	Officers          Table[Officer, Officer]
	Users             Table[UserID, User]
	Groups            Table[GroupID, Group]
	GroupMembers      Table[GroupUser, GroupUser]
	GroupManagers     Table[GroupUser, GroupUser]
	Subgroups         Table[Subgroup, Subgroup]
	Roles             Table[RoleID, Role]
	SharedTeams       Table[SharedTeamID, SharedTeam]
	SharedTeamRoles   Table[SharedTeamRole, SharedTeamRole]
	Projects          Table[ProjectID, Project]
	Inclusions        Table[Inclusion, Inclusion]
	Teams             Table[TeamID, Team]
	Members           Table[MemberKey, Membership]
	Grants            Table[Grant, Grant]
	RoleRequests      Table[MemberKey, RoleRequest]
	Folders           Table[FolderID, Folder]
	FolderPermissions Table[FolderGroup, FolderPermission]
	Rules             Table[RuleID, Rule]
	Types             Table[TypeID, ItemType]
	AttributeDefs     Table[AttributeID, AttributeDef]
}

// Clone returns a copy that can be changed. Cloning the zero Setup gives one
// with empty tables.
func (s *Setup) Clone() *Setup {
	return &Setup{
		LastID:            s.LastID,
		Organizations:     cloneTable(s.Organizations),
		Officers:          cloneTable(s.Officers),
		Users:             cloneTable(s.Users),
		Groups:            cloneTable(s.Groups),
		GroupMembers:      cloneTable(s.GroupMembers),
		GroupManagers:     cloneTable(s.GroupManagers),
		Subgroups:         cloneTable(s.Subgroups),
		Roles:             cloneTable(s.Roles),
		SharedTeams:       cloneTable(s.SharedTeams),
		SharedTeamRoles:   cloneTable(s.SharedTeamRoles),
		Projects:          cloneTable(s.Projects),
		Inclusions:        cloneTable(s.Inclusions),
		Teams:             cloneTable(s.Teams),
		Members:           cloneTable(s.Members),
		Grants:            cloneTable(s.Grants),
		RoleRequests:      cloneTable(s.RoleRequests),
		Folders:           cloneTable(s.Folders),
		FolderPermissions: cloneTable(s.FolderPermissions),
		Rules:             cloneTable(s.Rules),
		Types:             cloneTable(s.Types),
		AttributeDefs:     cloneTable(s.AttributeDefs),
	}
}

func cloneTable[K comparable, R Row[K]](table Table[K, R]) Table[K, R] {
	if table == nil {
		return Table[K, R]{}
	}
	return maps.Clone(table)
}

// NewSetup returns the setup that a site starts with. The first migration
// stores the same rows.
func NewSetup() *Setup {
	const (
		observer  = ProjectRO | BaselineRO | TeamRO
		developer = observer | ItemCreate | AllowImport | AllowExport
		members   = developer | Approval
		leader    = members | TeamLeader | TeamDownRO | TeamUpRO | TeamReassign | ModifyUserDown
	)
	s := new(Setup).Clone()
	s.LastID = int64(RoleSharedTeamManager)
	s.Organizations.Put(Organization{DefaultOrg, "Default"})
	s.Users.Put(User{ID: Manager, Username: ManagerName, Org: DefaultOrg, SiteAdmin: true})
	s.Groups.Put(Group{Everyone, "Everyone"})
	for _, role := range []Role{
		{ID: RoleRegisteredUser, Name: "Registered User", Privileges: ProjectRO, StopsAtPrivate: true},
		{ID: RoleGuest, Name: "Guest", Privileges: ProjectRO},
		{ID: RoleObserver, Name: "Observer", Privileges: observer},
		{ID: RoleReviewer, Name: "Reviewer", Privileges: observer | Approval | TeamDownRO},
		{ID: RoleDeveloper, Name: "Developer", Privileges: developer},
		{ID: RoleMembers, Name: "Members", Privileges: members},
		{ID: RoleTeamLeader, Name: "Team Leader", Privileges: leader},
		{ID: RoleProjectOwner, Name: "Project Owner", Privileges: AllPrivileges &^ BaselineRW},
		{ID: RoleSharedTeamManager, Name: "Shared Team Manager", Privileges: AllPrivileges},
	} {
		s.Roles.Put(role)
	}
	return s
}

// NextID takes the next unused id, as in NextID[TeamID](setup).
func NextID[ID ~int64](s *Setup) ID {
	s.LastID++
	return ID(s.LastID)
}
