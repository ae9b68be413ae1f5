package account

import (
	"ambit/handlers"
	"ambit/models"
	"ambit/views"
	"ambit/views/accountview"
)

// Page shows the viewer's own name and e-mail address.
func Page(r *handlers.Request, form views.Form) error {
	me := r.Viewer.User()
	form = form.Or(views.NewForm("name", me.Name, "email", me.Email))
	return r.ShowForm(form, accountview.Account(form))
}

// Save changes the viewer's own name and e-mail address.
func Save(r *handlers.Request) error {
	return r.ChangeSetup(handlers.SetupPost{
		Change: handlers.Edit(func(setup *models.Setup) error {
			me := setup.Users[r.Me()]
			me.Name, me.Email = r.Form().Get("name"), r.Form().Get("email")
			setup.Users.Put(me)
			return nil
		}),
		Again: Page,
		Then:  handlers.To("/account", "Your details are saved."),
	})
}

// PasswordPage asks for a new password.
func PasswordPage(r *handlers.Request, form views.Form) error {
	return r.ShowForm(form, accountview.Password(form, r.SignIn.MustChange))
}

// ChangePassword changes the viewer's own password.
func ChangePassword(r *handlers.Request) error {
	password, err := newPassword(r.Form())
	if err == nil {
		err = r.Viewer.ChangePassword(r.Context(), r.Form().Raw("current"), password, r.Echo.RealIP())
	}
	if err != nil {
		return r.Refuse(err, PasswordPage)
	}
	return r.Done("/", "Your password is changed, and your other sign-ins and your API tokens have ended.")
}
