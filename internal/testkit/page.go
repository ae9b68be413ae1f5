package testkit

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/PuerkitoBio/goquery"

	"ambit/models"
)

// Page is an answer. Its checks end the test if they fail, and return the page.
type Page struct {
	*goquery.Document
	Status int
	Header http.Header
	Body   string
	client *Client
	asked  string
}

// Says returns the text of the page's main part, with single spaces.
func (p *Page) Says() string { return models.OneLine(p.Find("main, aside").Text()) }

// Want checks the status.
func (p *Page) Want(status int) *Page {
	p.client.T.Helper()
	if p.Status != status {
		p.client.T.Fatalf("%s: status %d, want %d; it leads to %q and says: %s", p.asked, p.Status, status, p.Header.Get("Location"), models.Shorten(p.Says(), 600))
	}
	return p
}

// Shows checks that the page says each of the texts.
func (p *Page) Shows(texts ...string) *Page {
	p.client.T.Helper()
	for _, text := range texts {
		if !strings.Contains(p.Says(), text) {
			p.client.T.Fatalf("%s (%d) does not show %q; it says: %s", p.asked, p.Status, text, models.Shorten(p.Says(), 3000))
		}
	}
	return p
}

// Lacks checks that none of the texts is anywhere in the answer, markup included.
func (p *Page) Lacks(texts ...string) *Page {
	p.client.T.Helper()
	for _, text := range texts {
		if at := strings.Index(p.Body, text); at >= 0 {
			p.client.T.Fatalf("%s has %q, which it must not: …%s…", p.asked, text, p.Body[max(at-120, 0):min(at+120, len(p.Body))])
		}
	}
	return p
}

// Follow checks for a 303, and asks for the page that it leads to.
func (p *Page) Follow() *Page {
	p.client.T.Helper()
	return p.client.Get(p.Want(http.StatusSeeOther).Header.Get("Location"))
}

// Click follows the first link whose text starts with a label.
func (p *Page) Click(label string) *Page {
	p.client.T.Helper()
	link := p.Find("a").FilterFunction(func(_ int, a *goquery.Selection) bool { return strings.HasPrefix(models.OneLine(a.Text()), label) })
	if link.Length() == 0 {
		p.client.T.Fatalf("%s (%d) has no link %q; it says: %s", p.asked, p.Status, label, models.Shorten(p.Says(), 1000))
	}
	return p.client.Get(link.AttrOr("href", ""))
}

// Rows returns the level of each key in a listing.
func (p *Page) Rows() map[string]string {
	rows := map[string]string{}
	for _, row := range p.Find("tr[data-item]").EachIter() {
		rows[row.AttrOr("data-item", "")] = row.AttrOr("data-access", "")
	}
	return rows
}

// Keys returns the keys of a listing's rows, in their order.
func (p *Page) Keys() []string {
	return p.Find("tr[data-item]").Map(func(_ int, row *goquery.Selection) string { return row.AttrOr("data-item", "") })
}

// Option returns the value of the choice with a label in a drop-down.
func (p *Page) Option(name, label string) string {
	p.client.T.Helper()
	for _, option := range p.Find(`select[name="` + name + `"] option`).EachIter() {
		if models.OneLine(option.Text()) == label {
			return option.AttrOr("value", "")
		}
	}
	p.client.T.Fatalf("%s has no choice %q in %q", p.asked, label, name)
	return ""
}

// Values returns what a browser would send from the first form in the page's main
// part that matches a selector, and where to.
func (p *Page) Values(selector string) (form *goquery.Selection, values url.Values) {
	p.client.T.Helper()
	form, values = p.Find("main, aside").Find(selector).First(), url.Values{}
	if form.Length() == 0 {
		p.client.T.Fatalf("%s (%d) has no %s; it says: %s", p.asked, p.Status, selector, models.Shorten(p.Says(), 1000))
	}
	for _, field := range form.Find("input[name], select[name], textarea[name]").Not("[disabled]").EachIter() {
		name := field.AttrOr("name", "")
		switch {
		case field.Is("textarea"):
			values.Add(name, field.Text())
		case field.Is("select"):
			values.Add(name, field.Find("option[selected]").AttrOr("value", field.Find("option").AttrOr("value", "")))
		case !field.Is("[type=checkbox], [type=radio]") || field.Is("[checked]"):
			values.Add(name, field.AttrOr("value", ""))
		}
	}
	return form, values
}

// Submit sends a form of the page with its own fields, changed by pairs of a name and a value.
func (p *Page) Submit(selector string, pairs ...string) *Page {
	p.client.T.Helper()
	form, values := p.Values(selector)
	if values = overlay(values, pairs); form.AttrOr("method", "get") == "get" {
		return p.client.Get(form.AttrOr("action", "") + "?" + values.Encode())
	}
	return p.client.Send(form.AttrOr("action", ""), values)
}

// Confirm accepts the preview of a change of access, if the page is one, and
// otherwise returns the page itself.
func (p *Page) Confirm() *Page {
	p.client.T.Helper()
	if p.Find("form[data-confirm]").Length() == 0 {
		return p
	}
	return p.Submit("form[data-confirm]")
}
