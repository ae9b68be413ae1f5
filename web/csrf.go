package web

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"

	"ambit/handlers"
	"ambit/internal/store"
	"ambit/models"
	"ambit/views"
)

// visitorCookie keys the forms of someone who is not signed in.
const visitorCookie = "ambit_visitor"

func token(secret string, user models.UserID) string {
	mac := hmac.New(sha256.New, []byte(secret))
	mac.Write([]byte("form of " + views.ID(user)))
	return base64.RawURLEncoding.EncodeToString(mac.Sum(nil))
}

// formToken returns the value of _csrf. It is tied to the sign-in session and to
// the acting profile, so a form cannot be sent as another profile than opened it.
func (b *browser) formToken(session *store.SignIn) string {
	if session != nil {
		return token(session.Secret, session.Viewer.Actor.User)
	}
	secret := b.cookie(visitorCookie)
	if secret == "" {
		secret = rand.Text()
		b.setCookie(visitorCookie, secret, 0)
	}
	return token(secret, 0)
}

func checkFormToken(r *handlers.Request) error {
	sent := []byte(r.Form().Raw("_csrf"))
	if hmac.Equal(sent, []byte(r.CSRF)) {
		return nil
	}
	if r.SignIn != nil {
		for _, partner := range r.Site().SwitchPartners(r.Me()) {
			if hmac.Equal(sent, []byte(token(r.SignIn.Secret, partner.ID))) {
				return models.Forbiddenf("You opened this form as %s, and have switched to %s since. Nothing was saved. Switch back and send it again, or open the form anew.",
					partner.Username, r.Viewer.User().Username)
			}
		}
	}
	return models.Forbiddenf("This form is from an earlier sign-in, or lacks its _csrf field. Nothing was saved. Open the form anew.")
}
