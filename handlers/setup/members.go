package setup

import (
	"slices"

	"ambit/handlers"
	"ambit/models"
	"ambit/views"
	"ambit/views/setupview"
)

// Profiles lists the project's members whose profiles the viewer may edit.
func Profiles(r *handlers.Request, form views.Form) error {
	query := r.Query()
	members := slices.DeleteFunc(r.Site().MembersOf(r.ProjectID()), func(user models.User) bool {
		team := r.Site().TeamOf(r.ProjectID(), user.ID)
		inTeam := query.Get("team") == "" || team != nil && query.Get("team") == views.ID(team.ID)
		return !r.Scope().Manages(team) || !inTeam || !handlers.Matches(query, user.Username, user.Name, user.Email)
	})
	window := r.Window(r.In("setup", "profiles"), models.DefaultPageSize)
	members = views.Cut(&window, members)
	return r.ShowForm(form, setupview.Profiles(form, query, members, window))
}

// memberAt returns the member that the address names, if the viewer manages that one.
func memberAt(r *handlers.Request) (models.User, models.Membership, error) {
	user, err := profileAt(r)
	member, found := r.Site().Members[models.MemberKey{Project: r.ProjectID(), User: user.ID}]
	switch {
	case err != nil || !found:
		return user, member, models.ErrNotFound
	case !r.Scope().Manages(r.Site().TeamOf(r.ProjectID(), user.ID)):
		return user, member, models.Forbiddenf("%s is not in one of your sub-teams.", user.Username)
	}
	return user, member, nil
}

// placed returns a membership with the form's team and privileges. A role that
// the form starts from gives whichever of the two the form leaves empty.
func placed(setup *models.Setup, member models.Membership, form views.Form) (models.Membership, error) {
	privileges, err := models.ParsePrivileges(form.Values["privilege"]...)
	if err != nil {
		return member, err
	}
	team := handlers.ParseID[models.TeamID](form.Get("team"))
	member.Team, member.Privileges = team, privileges
	if form.Get("role") == "" {
		return member, nil
	}
	role, err := roleIn(setup, member.Project, form.Get("role"))
	member.Apply(role, team == 0 || team == role.Team)
	if privileges != 0 {
		member.Privileges = privileges
	}
	return member, err
}

// MemberForm edits a member's place in the project, and the profile itself.
func MemberForm(r *handlers.Request, form views.Form) error {
	user, member, err := memberAt(r)
	if err != nil {
		return err
	}
	fresh := detailsForm(r, user, member)
	fresh.Values.Set("team", views.ID(member.Team))
	fresh.Values["privilege"] = member.Privileges.Names()
	form = form.Or(fresh)
	return r.ShowForm(form, setupview.Member(form, user, member))
}

// SaveMember takes MemberForm.
func SaveMember(r *handlers.Request) error {
	user, old, err := memberAt(r)
	if err != nil {
		return err
	}
	return r.ChangeSetup(handlers.SetupPost{
		Change: withPassword(handlers.Edit(func(setup *models.Setup) error {
			current, found := setup.Members[old.RowKey()]
			if !found {
				return models.ErrNotFound
			}
			if err := handlers.RefuseStale(r.Form(), stamp(r, setup.Users[user.ID], current)); err != nil {
				return err
			}
			putDetails(setup, setup.Users[user.ID], r.Form())
			member, err := placed(setup, current, r.Form())
			setup.Members.Put(member)
			return err
		}), r.Form(), user.Username),
		Question: "Save the profile " + user.Username + "?",
		Again:    MemberForm,
		Then:     handlers.To(r.In("setup", "profiles"), "The profile "+user.Username+" is saved."),
	})
}

func join(r *handlers.Request, setup *models.Setup, user models.UserID) error {
	member, err := placed(setup, models.Membership{Project: r.ProjectID(), User: user}, r.Form())
	setup.Members.Put(member)
	return err
}

// NewProfileForm creates a profile as a member of the project.
func NewProfileForm(r *handlers.Request, form views.Form) error {
	form = form.Or(views.NewForm("team", r.Query().Get("team"), "organization", views.ID(r.Scope().Project.Org)))
	return r.ShowForm(form, setupview.NewProfile(form))
}

// CreateProfile takes NewProfileForm.
func CreateProfile(r *handlers.Request) error {
	form := r.Form()
	next := r.In("setup", "profiles")
	if form.Has("another") {
		next = views.With(r.In("setup", "new-profile"), nil, "team", form.Get("team"))
	}
	return r.ChangeSetup(handlers.SetupPost{
		Change:   AddProfile(form, r.Scope().Project.Org, func(setup *models.Setup, user models.UserID) error { return join(r, setup, user) }),
		Question: "Create the profile " + form.Get("username") + "?",
		Again:    NewProfileForm,
		Then:     handlers.To(next, "The profile "+form.Get("username")+" is created."),
	})
}

// AddMemberForm makes an existing profile a member. It asks for the username
// first, so that the form can name the profiles that can switch to it.
func AddMemberForm(r *handlers.Request, form views.Form) error {
	form = form.Or(r.Query())
	var user models.User
	if form.Has("user") {
		var err *models.Error
		if user, err = newcomer(r.Site().Setup, r, form.Get("user")); err != nil {
			form.Err = err
		}
	}
	return r.ShowForm(form, setupview.AddMember(form, user))
}

func newcomer(setup *models.Setup, r *handlers.Request, username string) (models.User, *models.Error) {
	user, found := r.Site().UserNamed(username)
	switch {
	case !found:
		return models.User{}, models.Invalidf("user", "There is no profile %q.", models.Shorten(username, models.MaxName))
	case setup.Members.Has(models.MemberKey{Project: r.ProjectID(), User: user.ID}):
		return models.User{}, models.Invalidf("user", "%s is a member already.", user.Username)
	}
	return user, nil
}

// AddMember takes AddMemberForm.
func AddMember(r *handlers.Request) error {
	name := r.Form().Get("user")
	return r.ChangeSetup(handlers.SetupPost{
		Change: handlers.Edit(func(setup *models.Setup) error {
			user, err := newcomer(setup, r, name)
			if err != nil {
				return err
			}
			return join(r, setup, user.ID)
		}),
		Question: "Add " + name + " to the project?",
		Again:    AddMemberForm,
		Then:     handlers.To(r.In("setup", "profiles"), name+" is now a member."),
	})
}
