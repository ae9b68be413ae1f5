// Package account handles signing in and out, Switch User, and one's own account.
package account

import (
	"strconv"

	"github.com/labstack/echo/v4"

	"ambit/handlers"
	"ambit/internal/store"
	"ambit/models"
	"ambit/views"
	"ambit/views/accountview"
)

// SignInPage shows the sign-in form.
func SignInPage(r *handlers.Request, form views.Form) error {
	fresh, err := r.Store.AwaitsWelcome(r.Context())
	if err != nil {
		return err
	}
	return r.ShowForm(form, accountview.SignIn(form, fresh && len(form.Values) == 0, r.Browser.Take(handlers.Unsaved) != "", providerName(r)))
}

// SignIn checks a username and password.
func SignIn(r *handlers.Request) error {
	session, err := r.Store.SignIn(r.Context(), store.Attempt{Username: r.Form().Get("username"), Password: r.Form().Raw("password"), Address: r.Echo.RealIP()})
	if models.KindOf(err) == models.Throttled {
		r.Echo.Response().Header().Set(echo.HeaderRetryAfter, strconv.Itoa(int(store.ThrottleWindow.Seconds())))
	}
	if err != nil {
		return r.Refuse(err, SignInPage)
	}
	return enter(r, session)
}

// enter hands the browser its new session, and goes on to the page that it had asked for.
func enter(r *handlers.Request, session *store.SignIn) error {
	if err := r.Browser.Keep(session); err != nil {
		return err
	}
	return r.Done(handlers.Local(r.Browser.Take(handlers.ReturnTo), "/"), "")
}

// SignOut ends the sign-in session.
func SignOut(r *handlers.Request) error {
	r.Browser.Take(newToken)
	if err := r.Browser.Forget(); err != nil {
		return err
	}
	return r.Done("/login", "")
}

// Switch goes on as a linked profile, in the same project if that profile enters it.
func Switch(r *handlers.Request) error {
	if err := r.SignIn.Switch(r.Context(), r.Form().Get("username")); err != nil {
		return err
	}
	if err := r.Browser.Keep(r.SignIn); err != nil {
		return err
	}
	address := "/"
	if project, err := r.Viewer.Enter(r.Form().Get("project")); err == nil {
		address = views.ProjectPath(project.Scope.Project, "items")
	}
	return r.Done(address, "You are now acting as "+r.Viewer.User().Username+".")
}

// WelcomePage asks for MANAGER's first password, if the link is good.
func WelcomePage(r *handlers.Request, form views.Form) error {
	form = form.Or(views.NewForm("token", r.Query().Get("token")))
	if err := r.Store.CheckWelcomeToken(r.Context(), form.Get("token")); err != nil {
		return err
	}
	return r.ShowForm(form, accountview.Welcome(form))
}

// Welcome sets MANAGER's first password, and signs in with it.
func Welcome(r *handlers.Request) error {
	password, err := newPassword(r.Form())
	if err == nil {
		err = r.Store.Welcome(r.Context(), r.Form().Get("token"), password)
	}
	if err != nil {
		return r.Refuse(err, WelcomePage)
	}
	session, err := r.Store.SignIn(r.Context(), store.Attempt{Username: models.ManagerName, Password: password, Address: r.Echo.RealIP()})
	if err == nil {
		err = r.Browser.Keep(session)
	}
	if err != nil {
		return err
	}
	return r.Done("/", "MANAGER’s password is set, and you are signed in.")
}

// newPassword reads a password, and compares it with its repetition if there is one.
func newPassword(form views.Form) (string, error) {
	if form.Has("repeat") && form.Raw("repeat") != form.Raw("password") {
		return "", models.Invalidf("repeat", "The two passwords differ.")
	}
	return form.Raw("password"), nil
}
