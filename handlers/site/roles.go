package site

import (
	"cmp"

	"ambit/handlers"
	"ambit/handlers/setup"
	"ambit/models"
	"ambit/views"
	"ambit/views/siteview"
)

const rolesPath = "/admin/roles"

// Roles lists the site roles.
func Roles(r *handlers.Request) error {
	if !duties(r).Site {
		return errNoDuty
	}
	return r.Show(siteview.Roles(setup.Listed(r, rolesPath, r.Site().SiteRoles())))
}

// siteRoleAt returns the site role that the address names, or a new one.
func siteRoleAt(r *handlers.Request) (models.Role, error) {
	if !duties(r).Site {
		return models.Role{}, errNoDuty
	}
	if r.Param("id") == "" {
		return models.Role{}, nil
	}
	return rowAt(r, r.Site().Roles, func(_ models.UserID, id models.RoleID) bool { return r.Site().Roles[id].Project == 0 })
}

// RoleForm edits a site role.
func RoleForm(r *handlers.Request, form views.Form) error {
	role, err := siteRoleAt(r)
	if err != nil {
		return err
	}
	return r.ShowForm(form, siteview.Role(form.Or(setup.RoleFields(role)), role))
}

// SaveRole takes RoleForm.
func SaveRole(r *handlers.Request) error {
	return r.ChangeSetup(handlers.SetupPost{
		Change: handlers.Edit(func(edited *models.Setup) error {
			role, err := siteRoleAt(r)
			if err != nil {
				return err
			}
			return setup.PutRole(r, edited, &role)
		}),
		Question: "Save the site role?",
		Again:    RoleForm,
		Then:     handlers.To(rolesPath, "The role is saved. It holds at once wherever it is granted."),
	})
}

// DeleteRoleForm shows where a site role is used before it is deleted.
func DeleteRoleForm(r *handlers.Request, form views.Form) error {
	role, err := siteRoleAt(r)
	if err := cmp.Or(err, setup.MayDeleteRole(r, role)); err != nil {
		return err
	}
	return r.ShowForm(form, siteview.DeleteRole(form, role))
}

// DeleteRole takes DeleteRoleForm.
func DeleteRole(r *handlers.Request) error {
	role, err := siteRoleAt(r)
	if err != nil {
		return err
	}
	return r.ChangeSetup(handlers.SetupPost{
		Change:   setup.Removal((*models.Setup).DeleteRole, role.ID),
		Question: "Delete the site role " + role.Name + "?",
		Again:    DeleteRoleForm,
		Then:     handlers.To(rolesPath, "The role "+role.Name+" is deleted."),
	})
}
