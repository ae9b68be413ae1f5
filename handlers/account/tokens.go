package account

import (
	"ambit/handlers"
	"ambit/internal/store"
	"ambit/models"
	"ambit/views"
	"ambit/views/accountview"
)

// newToken carries a token's secret from its post to the one page that shows it.
const newToken handlers.Note = "token"

// TokensPage lists the viewer's API tokens, with the form for a new one.
func TokensPage(r *handlers.Request, form views.Form) error {
	tokens, err := r.Viewer.Tokens(r.Context())
	if err != nil && models.KindOf(err) != models.Forbidden {
		return err
	}
	form = form.Or(views.NewForm("days", "90", "read_only", "yes"))
	return r.ShowForm(form, accountview.Tokens(form, tokens, r.Browser.Take(newToken)))
}

// CreateToken makes an API token.
func CreateToken(r *handlers.Request) error {
	days, err := handlers.Number(r.Form(), "days", 90, 1, models.MaxTokenDays)
	if err != nil {
		return r.Refuse(err, TokensPage)
	}
	secret, err := r.Viewer.CreateToken(r.Context(), store.NewToken{Name: r.Form().Get("name"), Days: days, ReadOnly: r.Form().Ticked("read_only")})
	if err != nil {
		return r.Refuse(err, TokensPage)
	}
	r.Browser.Leave(newToken, secret)
	return r.Done("/account/tokens", "")
}

// RevokeToken ends an API token.
func RevokeToken(r *handlers.Request) error {
	if err := r.Viewer.RevokeToken(r.Context(), r.Param("token")); err != nil {
		return err
	}
	return r.Done("/account/tokens", "The token is revoked.")
}
