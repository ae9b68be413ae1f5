package site

import (
	"slices"

	"ambit/handlers"
	"ambit/handlers/setup"
	"ambit/models"
	"ambit/views"
	"ambit/views/siteview"
)

// gift is what a change hands out: access for some profiles, perhaps as a role.
type gift struct {
	users []models.UserID
	role  models.Role
	// cancel is the page of the form.
	cancel string
}

// give is ChangeSetup for a change that gives access. If that reaches further than
// the form could show, by Switch User or across the team tree, it says so first.
func give(r *handlers.Request, post handlers.SetupPost, given gift) error {
	linked := slices.DeleteFunc(r.Site().UsersOf(given.users), func(user models.User) bool { return len(r.Site().SwitchPartners(user.ID)) == 0 })
	if r.Form().Ticked("warned") || len(linked) == 0 && !given.role.Privileges.HasAny(models.CutAcrossTree) {
		return r.ChangeSetup(post)
	}
	return r.Show(siteview.Warning(post.Question, r.Echo.Request().URL.EscapedPath(), given.cancel, r.Form(), linked, given.role))
}

// ties is a post that adds entries to a list or, with the field "remove", takes them off.
type ties struct {
	// what follows the verb, as in "olga as member of Safety".
	what, address string
	again         handlers.FormPage
	stillMine     func() bool
	// reached are the profiles that adding gives access.
	reached []models.UserID
	set     func(setup *models.Setup, tied bool)
}

func changeTies(r *handlers.Request, t ties) error {
	adds := !r.Form().Ticked("remove")
	return give(r, handlers.SetupPost{
		Change: handlers.Edit(func(setup *models.Setup) error {
			t.set(setup, adds)
			return nil
		}),
		Question: views.Pick(adds, "Add ", "Remove ") + t.what + "?",
		Again:    views.Pick(adds, t.again, afterButton(t.again)),
		Then:     setup.BackTo(t.address, t.stillMine, views.Pick(adds, "Added ", "Removed ")+t.what+"."),
	}, gift{users: views.Pick(adds, t.reached, nil), cancel: t.address})
}

// setRow puts a row that is its own key into a table, or takes it out.
func setRow[R models.Row[R]](table models.Table[R, R], row R, present bool) {
	if present {
		table.Put(row)
	} else {
		delete(table, row)
	}
}

// afterButton shows a page again after a row's button, with the refusal if there is one.
// The button's hidden fields must not turn up in the form that adds such rows.
func afterButton(page handlers.FormPage) handlers.FormPage {
	return func(r *handlers.Request, posted views.Form) error {
		form := views.NewForm()
		if posted.Err != nil {
			form.Err = models.Errorf(posted.Err.Kind, "%s", posted.Err.Message)
		}
		return page(r, form)
	}
}

// rename takes the name form of a row's page. The row may have been renamed or deleted meanwhile.
func rename[R models.Named](r *handlers.Request, noun string, at func(*handlers.Request) (R, error), put func(*models.Setup, R, string), again handlers.FormPage) error {
	return r.ChangeSetup(handlers.SetupPost{
		Change: handlers.Edit(func(edited *models.Setup) error {
			row, err := at(r)
			if err != nil {
				return err
			}
			put(edited, row, r.Form().Get("name"))
			return handlers.RefuseStale(r.Form(), setup.NameFields(row.Label()))
		}),
		Question: "Rename the " + noun + "?",
		Again:    again,
		Then:     handlers.To(r.Echo.Request().URL.EscapedPath(), "The "+noun+" is renamed."),
	})
}
