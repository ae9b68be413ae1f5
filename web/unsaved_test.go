package web_test

import (
	"crypto/rand"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"ambit/internal/testkit"
)

const editAt = itemsAt + "/R-1/edit"

// saveTooLate opens the form of an item, and posts a text from it once the sign-in has ended.
func saveTooLate(t *testing.T, text string, headers ...string) (*testkit.Client, *testkit.Page) {
	eng := itemsSite(t, "id,title,owner\nR-1,Stored title,user:eng\n").SignIn("eng")
	form := url.Values{"_csrf": {eng.Token()}, "revision": {"1"}, "text": {text}, "attribute:Mass": {"12.5"}, "password": {"a secret"}}
	eng.Post("/logout").Want(http.StatusSeeOther)
	headers = append(headers, "Content-Type", "application/x-www-form-urlencoded", "Referer", testkit.Origin.String()+editAt)
	return eng, eng.Do(http.MethodPost, itemsAt+"/R-1", strings.NewReader(form.Encode()), headers...)
}

func TestTextSentAfterASignInEndedFollowsItsWriterBackToTheForm(t *testing.T) {
	const text = "An hour of <b>work</b> für alle"
	eng, answer := saveTooLate(t, text)
	testkit.Equal(t, "where the post leads", answer.Header.Get("Location"), "/login")
	signIn := answer.Follow().Shows("was not saved", text, "Mass12.5").Lacks("Stored title", "a secret", "<b>work")
	// Whoever comes to this browser next finds nothing.
	eng.Get("/login").Lacks("hour", "_unsaved")

	again := signIn.Submit("form", "username", "eng", "password", "mistyped").Shows(text)
	form := again.Submit("form", "username", "eng", "password", testkit.Password).Follow().Shows("Edit R-1", text).Lacks("_unsaved")
	form.Submit("form").Follow().Shows("Nothing had changed").Lacks("hour")
}

func TestALongTextSentAfterASignInEndedIsHandedBackAtOnce(t *testing.T) {
	var text strings.Builder
	for range 10_000 {
		text.WriteString(rand.Text())
	}
	eng, answer := saveTooLate(t, text.String())
	answer.Want(http.StatusUnauthorized).Shows("Your sign-in had ended", text.String()).Lacks("Stored title")
	eng.Get("/login").Submit("form", "username", "eng", "password", testkit.Password).Follow().Shows("Edit R-1")
}

func TestTextFromAnotherSiteIsNotHandedBack(t *testing.T) {
	_, answer := saveTooLate(t, "Call this number", "Sec-Fetch-Site", "cross-site")
	answer.Follow().Lacks("Call this number")
}
