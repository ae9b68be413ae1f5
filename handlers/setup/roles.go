package setup

import (
	"slices"
	"strconv"

	"ambit/handlers"
	"ambit/models"
	"ambit/views"
	"ambit/views/setupview"
)

// Roles lists the roles that serve the project.
func Roles(r *handlers.Request) error { return r.Show(setupview.Roles()) }

func roleIn(setup *models.Setup, project models.ProjectID, id string) (models.Role, error) {
	role, found := setup.Roles[handlers.ParseID[models.RoleID](id)]
	if !found || role.Project != 0 && role.Project != project {
		return models.Role{}, models.Invalidf("role", "There is no such role in this project.")
	}
	return role, nil
}

// roleAt returns the role that the address names, or a new one of the project.
func roleAt(r *handlers.Request, setup *models.Setup) (models.Role, error) {
	if r.Param("role") == "" {
		return models.Role{Project: r.ProjectID()}, nil
	}
	role, err := roleIn(setup, r.ProjectID(), r.Param("role"))
	if err != nil {
		return role, models.ErrNotFound
	}
	return role, nil
}

// RoleFields fills the fields of setupview.RoleFields.
func RoleFields(role models.Role) views.Form {
	form := views.NewForm("name", role.Name, "team", views.ID(role.Team), "stops_at_private", views.Yes(role.StopsAtPrivate))
	form.Values["privilege"] = role.Privileges.Names()
	return handlers.Stamped(form)
}

// PutRole saves a role with the fields of setupview.RoleFields; one without an id gets one.
func PutRole(setup *models.Setup, role *models.Role, form views.Form) (err error) {
	if role.ID == 0 {
		role.ID = models.NextID[models.RoleID](setup)
	} else if err := handlers.RefuseStale(form, RoleFields(*role)); err != nil {
		return err
	}
	if !role.BuiltIn() || form.Has("name") {
		role.Name = form.Get("name")
	}
	role.Team, role.StopsAtPrivate = handlers.ParseID[models.TeamID](form.Get("team")), form.Ticked("stops_at_private")
	role.Privileges, err = models.ParsePrivileges(form.Values["privilege"]...)
	setup.Roles.Put(*role)
	return err
}

// RoleForm edits a role, and shows whom it was applied to, the drifted first.
func RoleForm(r *handlers.Request, form views.Form) error {
	role, err := roleAt(r, r.Site().Setup)
	if err != nil {
		return err
	}
	var drifted, matching []models.User
	for _, user := range r.Site().MembersOf(r.ProjectID()) {
		switch member := r.Site().Members[models.MemberKey{Project: r.ProjectID(), User: user.ID}]; {
		case role.ID == 0 || member.Role != role.ID:
		case member.DriftFrom(role).Drifted():
			drifted = append(drifted, user)
		default:
			matching = append(matching, user)
		}
	}
	window := r.Window(r.In("setup", "roles", views.ID(role.ID)), models.DefaultPageSize)
	members := views.Cut(&window, slices.Concat(drifted, matching))
	form = form.Or(RoleFields(role))
	return r.ShowForm(form, setupview.Role(form, role, members, len(drifted), window))
}

// SaveRole takes RoleForm.
func SaveRole(r *handlers.Request) error {
	var role models.Role
	return r.ChangeSetup(handlers.SetupPost{
		Change: handlers.Edit(func(setup *models.Setup) (err error) {
			if role, err = roleAt(r, setup); err != nil {
				return err
			}
			return PutRole(setup, &role, r.Form())
		}),
		Question: "Save the role?",
		Again:    RoleForm,
		Then: func() (string, string) {
			return r.In("setup", "roles", views.ID(role.ID)), "The role " + role.Name + " is saved. Members to whom it was applied keep what they have until it is applied again."
		},
	})
}

// DeleteRoleForm shows where a role is used before it is deleted.
func DeleteRoleForm(r *handlers.Request, form views.Form) error {
	role, err := roleAt(r, r.Site().Setup)
	if err != nil {
		return err
	}
	return r.ShowForm(form, setupview.DeleteRole(form, role))
}

// DeleteRole takes DeleteRoleForm.
func DeleteRole(r *handlers.Request) error {
	role, err := roleAt(r, r.Site().Setup)
	if err != nil {
		return err
	}
	return r.ChangeSetup(handlers.SetupPost{
		Change: handlers.Edit(func(setup *models.Setup) error {
			setup.DeleteRole(role.ID)
			return nil
		}),
		Question: "Delete the role " + role.Name + "?",
		Again:    DeleteRoleForm,
		Then:     handlers.To(r.In("setup", "roles"), "The role "+role.Name+" is deleted."),
	})
}

// ApplyRole copies a role, whole or its privileges only, to the ticked members.
func ApplyRole(r *handlers.Request) error {
	form := r.Form()
	role, err := roleIn(r.Site().Setup, r.ProjectID(), form.Get("role"))
	if err == nil && !form.Has("user") {
		err = models.Invalidf("user", "Tick the members to apply the role to.")
	}
	if err != nil {
		return r.Refuse(err, Profiles)
	}
	whom := role.Name + " to " + models.Count(len(form.Values["user"]), "member")
	return r.ChangeSetup(handlers.SetupPost{
		Change: handlers.Edit(func(setup *models.Setup) error {
			for _, username := range form.Values["user"] {
				user, _ := r.Site().UserNamed(username)
				member, found := setup.Members[models.MemberKey{Project: r.ProjectID(), User: user.ID}]
				if !found {
					return models.Invalidf("user", "%s is not a member of this project.", strconv.Quote(username))
				}
				member.Apply(setup.Roles[role.ID], form.Get("mode") != "privileges")
				setup.Members.Put(member)
			}
			return nil
		}),
		Question: "Apply " + whom + "?",
		Again:    Profiles,
		Then:     handlers.To(handlers.Local(form.Get("next"), r.In("setup", "profiles")), "Applied "+whom+"."),
	})
}
