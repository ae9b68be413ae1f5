package testkit

import (
	"bytes"
	"io"
	"mime/multipart"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"
)

// Client is a browser without scripts. It keeps cookies, and follows no redirect by itself.
type Client struct {
	T testing.TB
	// Handler gets the requests; change it to go on at another server.
	Handler http.Handler
	Jar     http.CookieJar
}

// Origin is the site's address as clients know it.
var Origin = &url.URL{Scheme: "http", Host: "ambit.test"}

// Visitor returns a client that is not signed in.
func (s *Site) Visitor() *Client {
	jar, err := cookiejar.New(nil)
	Must(s.T, err)
	return &Client{T: s.T, Handler: s.Handler(), Jar: jar}
}

// Do sends a request; headers are pairs of a name and a value.
func (c *Client) Do(method, address string, body io.Reader, headers ...string) *Page {
	c.T.Helper()
	address, _, _ = strings.Cut(address, "#")
	request := httptest.NewRequestWithContext(c.T.Context(), method, Origin.String()+address, body)
	request.Header.Set("Accept", "text/html")
	for pair := range slices.Chunk(headers, 2) {
		request.Header.Set(pair[0], pair[1])
	}
	for _, cookie := range c.Jar.Cookies(Origin) {
		request.AddCookie(cookie)
	}
	recorder := httptest.NewRecorder()
	c.Handler.ServeHTTP(recorder, request)
	c.Jar.SetCookies(Origin, (&http.Response{Header: recorder.Header()}).Cookies())
	document, err := goquery.NewDocumentFromReader(bytes.NewReader(recorder.Body.Bytes()))
	Must(c.T, err)
	return &Page{Document: document, client: c, asked: method + " " + address, Status: recorder.Code, Header: recorder.Header(), Body: recorder.Body.String()}
}

// Get asks for a page.
func (c *Client) Get(address string) *Page {
	c.T.Helper()
	return c.Do(http.MethodGet, address, nil)
}

// Send posts exactly the given values.
func (c *Client) Send(address string, values url.Values) *Page {
	c.T.Helper()
	return c.Do(http.MethodPost, address, strings.NewReader(values.Encode()), "Content-Type", "application/x-www-form-urlencoded")
}

// Token returns the _csrf value that the client's forms have now.
func (c *Client) Token() string {
	c.T.Helper()
	return c.Get("/login").Find("[name=_csrf]").AttrOr("value", "")
}

// Post posts pairs of a name and a value, with a valid _csrf.
func (c *Client) Post(address string, pairs ...string) *Page {
	c.T.Helper()
	return c.Send(address, overlay(url.Values{"_csrf": {c.Token()}}, pairs))
}

// Upload posts a file in the field "file", with pairs and a valid _csrf.
func (c *Client) Upload(address, name, content string, pairs ...string) *Page {
	c.T.Helper()
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for pair := range slices.Chunk(append([]string{"_csrf", c.Token()}, pairs...), 2) {
		Must(c.T, form.WriteField(pair[0], pair[1]))
	}
	part, err := form.CreateFormFile("file", name)
	Must(c.T, err)
	Must(c.T, Err(io.WriteString(part, content)))
	Must(c.T, form.Close())
	return c.Do(http.MethodPost, address, &body, "Content-Type", form.FormDataContentType())
}

// overlay replaces values by pairs. A name that is given several times gets all of its values.
func overlay(values url.Values, pairs []string) url.Values {
	for pair := range slices.Chunk(pairs, 2) {
		values.Del(pair[0])
	}
	for pair := range slices.Chunk(pairs, 2) {
		values.Add(pair[0], pair[1])
	}
	return values
}
