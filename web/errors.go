package web

import (
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"

	"ambit/handlers"
	"ambit/handlers/api"
	"ambit/models"
	"ambit/views"
)

// panicked is a panic on its way to the error page and the server's log.
type panicked struct {
	cause any
	stack []byte
}

func (p *panicked) Error() string { return fmt.Sprintf("panic: %v\n%s", p.cause, p.stack) }

var errorTitles = map[models.ErrorKind]string{
	models.Internal:    "Something went wrong",
	models.Invalid:     "That did not work",
	models.NotFound:    "Not found",
	models.Forbidden:   "Not allowed",
	models.Conflict:    "Something changed meanwhile",
	models.Throttled:   "Too many attempts",
	models.Unavailable: "Not available just now",
	models.TooLarge:    "Too large",
}

// fail is the one place where an error becomes an answer. Only the message of a
// models.Error is shown; any other goes to the server's log alone.
func (s *server) fail(r *handlers.Request, err error) {
	request := r.Echo.Request()
	shown := handlers.Shown(err)
	if (shown.Kind == models.Internal || shown.Kind == models.Unavailable) && request.Context().Err() == nil {
		s.Logger.Error("request failed", "method", request.Method, "route", r.Echo.Path(), "error", err)
	}
	if r.Echo.Response().Committed {
		return
	}
	if shown.Kind == models.Unavailable {
		r.Echo.Response().Header().Set(echo.HeaderRetryAfter, "10")
	}
	switch {
	case api.Serves(request):
		err = api.Fail(r, shown)
	case shown.Kind == models.SignedOut:
		rememberAddress(r)
		err = r.Done("/login", "")
	default:
		r.Echo.Response().Header().Del(echo.HeaderContentDisposition)
		err = r.Render(handlers.Status(shown.Kind), views.ErrorPage(errorTitles[shown.Kind], shown.Message, typedText(request.PostForm)))
	}
	if err != nil && !r.Echo.Response().Committed {
		http.Error(r.Echo.Response(), shown.Message, handlers.Status(shown.Kind))
	}
}

// rememberAddress notes the page to come back to after signing in: the one asked
// for or, for a post, the one that had the form.
func rememberAddress(r *handlers.Request) {
	request := r.Echo.Request()
	if !strings.Contains(request.Header.Get(echo.HeaderAccept), "text/html") {
		return
	}
	address := request.URL
	if request.Method == http.MethodPost {
		r.Browser.Leave(handlers.Unsaved, "yes")
		var err error
		if address, err = url.Parse(request.Referer()); err != nil || address.Host != request.Host {
			return
		}
	}
	r.Browser.Leave(handlers.ReturnTo, address.RequestURI())
}

// typedFields are those in which people write, as opposed to choose, and that hold no secret.
var typedFields = []string{"title", "text", "comment", "note", "reason", "name", "choices", "attribute_value"}

// typedText picks what a refused post would otherwise lose.
func typedText(form url.Values) (typed []models.Attribute) {
	for _, name := range slices.Concat(typedFields, slices.Sorted(maps.Keys(form))) {
		label, isAttribute := strings.CutPrefix(name, models.AttributeField(""))
		value := strings.TrimSpace(strings.Join(form[name], "\n"))
		wanted := isAttribute || slices.Contains(typedFields, name)
		if wanted && value != "" && !slices.ContainsFunc(typed, func(a models.Attribute) bool { return a.Name == label }) {
			typed = append(typed, models.Attribute{Name: label, Value: value})
		}
	}
	return typed
}
