package access

import (
	"slices"

	"ambit/models"
)

// ProfileLevel returns a viewer's access to a profile.
func (s *Site) ProfileLevel(viewer, target models.UserID) models.Level {
	profile, found := s.Users[target]
	if !found || !s.enabled(viewer) {
		return models.None
	}
	if s.AdministersOrg(viewer, profile.Org) {
		return models.RW
	}
	level := models.None
	if viewer == target {
		level = models.RO
	}
	for id, index := range s.projects {
		if _, member := index.teamOf[target]; !member {
			continue
		}
		scope, _ := s.Scope(viewer, id)
		if team := s.TeamOf(id, target); scope.Manages(team) {
			return models.RW
		} else if team != nil && team == scope.Team {
			level = models.RO
		}
	}
	return level
}

// MayEditProfile decides on a change to a profile that gives no control of it.
func (s *Site) MayEditProfile(editor, target models.UserID) error {
	switch s.ProfileLevel(editor, target) {
	case models.RW:
		return nil
	case models.RO:
		return models.Forbiddenf("The profile %s is read-only for you.", s.Users[target].Username)
	default:
		return models.ErrNotFound
	}
}

// MayControl decides on setting a profile's password, Switch Identity, username,
// e-mail or organization, and on disabling or enabling it. Each of those could
// hand the editor the profile, so the editor must already have authority over
// all that it and its linked profiles can reach.
func (s *Site) MayControl(actor Actor, target models.UserID) error {
	if err := s.MayEditProfile(actor.User, target); err != nil {
		return err
	}
	if target == actor.User {
		if err := actor.MayActForSelf(); err != nil {
			return err
		}
	}
	name := s.Users[target].Username
	if gap := s.authorityGap(actor.User, target); gap != "" {
		return models.Forbiddenf("You cannot change the sign-in details or the status of %s: it %s.", name, gap)
	}
	// A disabled profile counts, since it may be enabled again.
	for _, other := range s.UsersOf(s.linked[s.Users[target].SwitchIdentity]) {
		if gap := s.authorityGap(actor.User, other.ID); gap != "" {
			return models.Forbiddenf("You cannot change the sign-in details or the status of %s: it is linked to a profile that %s.", name, gap)
		}
	}
	return nil
}

// MaySetPassword decides on setting a password without knowing the old one.
func (s *Site) MaySetPassword(actor Actor, target models.UserID) error {
	if err := s.MayControl(actor, target); err != nil {
		return err
	}
	if target == actor.User {
		return models.Forbiddenf("Change your own password on your account page, which asks for the current one.")
	}
	return nil
}

// mayJoin decides on giving some profile a Switch Identity that others may have.
func (s *Site) mayJoin(editor models.UserID, identity string) error {
	for _, holder := range s.linked[identity] {
		if s.ProfileLevel(editor, holder) < models.RW || s.authorityGap(editor, holder) != "" {
			return &models.Error{Kind: models.Forbidden, Field: "switch_identity",
				Message: "That Switch Identity belongs to a profile that you have no full authority over. Choose another, or ask a site administrator."}
		}
	}
	return nil
}

// authorityGap says what a profile has that is beyond the editor, as the end of
// a sentence about it, or "" if nothing is.
func (s *Site) authorityGap(editor, target models.UserID) string {
	switch {
	case target == models.Manager && editor != models.Manager:
		return "is changed only by itself or from the command line"
	case s.AdministersSite(editor):
		return ""
	case s.holdsTrust(target):
		return "administers the site, an organization, a group or a shared team, so only a site administrator may"
	}
	mine, theirs := s.walkRoles(editor), s.walkRoles(target)
	for _, project := range s.projectsByName() {
		their, my := theirs.standing(project.ID), mine.standing(project.ID)
		if !their.Member && len(their.Roles) == 0 || my.Privileges.Has(models.ProjectAdmin) {
			continue
		}
		if gap := s.projectGap(&my, &their); gap != "" && my.Enters() {
			return gap + " in " + project.Name
		} else if gap != "" {
			return "has access to a project that you do not administer"
		}
	}
	return ""
}

// projectGap compares the two in one project, where the editor lacks PROJECT.
func (s *Site) projectGap(my, their *Standing) string {
	project := their.Project.ID
	// Even where a profile is only a Registered User, a rule or a folder may single it out.
	myRules := s.rulesAbout(my)
	for _, rule := range s.rulesAbout(their) {
		if rule.Effect == models.EffectGrant && !slices.ContainsFunc(myRules, func(mine models.Rule) bool { return grantsAsMuch(mine, rule) }) {
			return "is granted something by a policy rule that you are not"
		}
	}
	if !their.Involved() {
		if s.opensMore(their, my, s.folderView(project, s.climb(), 0)) {
			return opensFolder
		}
		return ""
	}
	if !my.Privileges.Has(models.ModifyUserDown) || !s.TeamOf(project, my.User.ID).Above(s.TeamOf(project, their.User.ID)) {
		return "is not in one of your sub-teams"
	}
	if extra := their.Privileges &^ my.Privileges; extra != 0 {
		return "holds " + models.List(extra.Names(), "and") + ", which you do not,"
	}
	for _, group := range s.GroupsOf(their.User.ID) {
		if !s.InGroup(my.User.ID, group.ID) {
			return "belongs to group " + group.Name + ", which you do not, and works"
		}
	}
	return s.restrictionGap(my, their)
}

// grantsAsMuch reports whether one rule gives its subject all that a grant gives its own.
func grantsAsMuch(rule, grant models.Rule) bool {
	return rule.Effect == models.EffectGrant && grant.Rights&^rule.Rights == 0 &&
		covers(rule, grant.Type, grant.State) && rank(rule, false) >= rank(grant, false)
}

const opensFolder = "has more access to a folder than you have"

// restrictionGap says what holds the editor back but not the other profile.
// Groups and rules take away as well as give, so a profile with fewer of them can
// be a way up too.
func (s *Site) restrictionGap(my, their *Standing) string {
	myRules, theirRules := s.rulesAbout(my), s.rulesAbout(their)
	for _, itemType := range s.project(my.Project.ID).types {
		mine, theirs := judgeType(myRules, itemType.Name), judgeType(theirRules, itemType.Name)
		for slot := range mine {
			if mine[slot].denied&^theirs[slot].denied != 0 {
				return "is free of a policy rule that restricts you"
			}
		}
	}
	if s.opensMore(their, my, nil) {
		return opensFolder
	}
	return ""
}

// opensMore reports whether some folder allows one profile more than it allows
// the editor and, if a view of theirs is given, more than it allows all others.
func (s *Site) opensMore(their, my *Standing, others *folderView) bool {
	view := func(standing *Standing) *folderView {
		return s.folderView(standing.Project.ID, s.person(standing.User.ID).groups, standing.Privileges)
	}
	mine, theirs := view(my), view(their)
	for _, folder := range s.project(their.Project.ID).folderRows {
		if level := theirs.capOf(folder.ID); level > mine.capOf(folder.ID) && (others == nil || level > others.capOf(folder.ID)) {
			return true
		}
	}
	return false
}
