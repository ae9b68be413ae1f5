package access

import "ambit/models"

func (g *gate) organization(models.RowChange[models.Organization]) error {
	return g.needSiteAdmin("Changing organizations")
}

func (g *gate) officer(change models.RowChange[models.Officer]) error {
	officer := change.Row()
	if officer.Office == models.OfficeSharedTeamCreator && g.before.AdministersOrg(g.me, officer.Org) {
		return nil
	}
	return g.needSiteAdmin("Changing an organization's " + string(officer.Office) + "s")
}

func (g *gate) user(change models.RowChange[models.User]) error {
	old, user := change.Old, change.New
	if change.Removed {
		return models.Forbiddenf("A profile is disabled, never deleted, so that its work keeps its author.")
	}
	if user.SiteAdmin != old.SiteAdmin {
		if err := g.needSiteAdmin("Making or unmaking a site administrator"); err != nil {
			return err
		}
	}
	judge := g.editedUser
	if change.Added {
		judge = g.newUser
	}
	if err := judge(old, user); err != nil {
		return err
	}
	if user.SwitchIdentity != old.SwitchIdentity && user.SwitchIdentity != "" {
		return g.before.mayJoin(g.me, user.SwitchIdentity)
	}
	return nil
}

// newUser lets those who manage a team create a profile in it. The membership
// is judged by itself.
func (g *gate) newUser(_, user models.User) error {
	if g.before.AdministersOrg(g.me, user.Org) {
		return nil
	}
	for id, project := range g.before.Projects {
		if g.after.Members.Has(models.MemberKey{Project: id, User: user.ID}) && (user.Org == project.Org || user.Org == g.before.Users[g.me].Org) {
			return nil
		}
	}
	return models.Forbiddenf("You can create a profile only as a member of a project that you manage, in its organization or your own.")
}

func (g *gate) editedUser(old, user models.User) error {
	rest := user
	rest.Name = old.Name
	if user.ID == g.me {
		if rest.Email = old.Email; rest == old {
			return g.actor.MayActForSelf()
		}
	}
	if rest == old {
		return g.before.MayEditProfile(g.me, user.ID)
	}
	if err := g.before.MayControl(g.actor, user.ID); err != nil {
		return err
	}
	return refuseUnless(user.Org == old.Org || user.Org == g.before.Users[g.me].Org || g.before.AdministersOrg(g.me, user.Org),
		"You can move a profile only into your own organization, or one that you administer.")
}

func (g *gate) member(change models.RowChange[models.Membership]) error {
	old, member := change.Old, change.Row()
	forgetsRole := old
	forgetsRole.Role, forgetsRole.RoleWhole = 0, false
	if g.orphaned(old.Role, 0) && change.New == forgetsRole {
		return nil
	}
	if !g.isNew(member.Project) {
		if err := g.managesMember(change); err != nil {
			return err
		}
	}
	if change.Added && !g.after.TakesLocalAccess(member.Project) {
		if standing := g.after.Standing(member.User, member.Project); !standing.Participant() {
			return models.Invalidf("user", "%s has no role in the shared team of %s, which is not extendable, so cannot be placed there.",
				standing.User.Username, standing.Project.Name)
		}
	}
	return nil
}

func (g *gate) managesMember(change models.RowChange[models.Membership]) error {
	old, member := change.Old, change.Row()
	scope, err := g.scope(member.Project)
	if err != nil || scope.Has(models.ProjectAdmin) {
		return err
	}
	if change.Removed || change.Added && g.before.Users.Has(member.User) {
		return scope.Require(models.ProjectAdmin, "Adding or removing a member")
	}
	if err := onBothSides(change, func(side models.Membership) error {
		return refuseUnless(scope.Manages(g.before.TeamNode(side.Project, side.Team)),
			"Without PROJECT you can edit and place people only in your own sub-teams, and only with MODIFY_USER_DOWN.")
	}); err != nil {
		return err
	}
	if beyond := (old.Privileges ^ member.Privileges) &^ scope.Grantable(); beyond != 0 {
		return models.Forbiddenf("You can add and remove only privileges that you hold yourself, and you do not hold %s.", models.List(beyond.Names(), "or"))
	}
	if !change.Added {
		return nil
	}
	// Whoever creates a profile can sign in with it.
	created := g.after.Standing(member.User, member.Project)
	gap := g.after.restrictionGap(&scope.Standing, &created)
	return refuseUnless(gap == "", "You cannot create a profile here, since a new one %s. Ask someone who holds PROJECT.", gap)
}

func (g *gate) editsGroup(group models.GroupID) error {
	return refuseUnless(!g.before.Groups.Has(group) || g.before.EditsGroup(g.me, group),
		"Only its managers and site administrators edit the group %s.", g.before.Groups[group].Name)
}

func (g *gate) group(change models.RowChange[models.Group]) error {
	if change.Added {
		return refuseUnless(g.before.CreatesGroups(g.me), "Only administrators and PROJECT holders create groups.")
	}
	return g.editsGroup(change.Old.ID)
}

func (g *gate) groupUser(change models.RowChange[models.GroupUser]) error {
	return g.editsGroup(change.Row().Group)
}

func (g *gate) subgroup(change models.RowChange[models.Subgroup]) error {
	if g.orphaned(0, change.Row().Child) {
		return nil
	}
	return g.editsGroup(change.Row().Parent)
}
