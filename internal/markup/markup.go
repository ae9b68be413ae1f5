// Package markup turns the Markdown of an item into HTML that is safe to show.
package markup

import (
	"bytes"
	"html"
	"net/url"
	"regexp"
	"strings"

	"github.com/microcosm-cc/bluemonday"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/renderer"
	mdhtml "github.com/yuin/goldmark/renderer/html"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

// AttachmentScheme starts the address of one of the item's own attachments.
const AttachmentScheme = "attachment:"

// RawFence is the info string of a fenced block whose HTML is shown as HTML,
// once sanitised. It holds what Markdown cannot say, such as merged cells.
const RawFence = "{=html}"

// FileURL returns the address of an item's attachment.
type FileURL func(name string) string

// markdown has no parser for inline or block HTML, so that "List<String>" or
// "<script>" in a requirement stays the text that it is.
var markdown = goldmark.New(
	goldmark.WithParser(parser.NewParser(
		parser.WithBlockParsers(
			util.Prioritized(parser.NewSetextHeadingParser(), 100),
			util.Prioritized(parser.NewThematicBreakParser(), 200),
			util.Prioritized(parser.NewListParser(), 300),
			util.Prioritized(parser.NewListItemParser(), 400),
			util.Prioritized(parser.NewCodeBlockParser(), 500),
			util.Prioritized(parser.NewATXHeadingParser(), 600),
			util.Prioritized(parser.NewFencedCodeBlockParser(), 700),
			util.Prioritized(parser.NewBlockquoteParser(), 800),
			util.Prioritized(parser.NewParagraphParser(), 1000),
		),
		parser.WithInlineParsers(
			util.Prioritized(parser.NewCodeSpanParser(), 100),
			util.Prioritized(parser.NewLinkParser(), 200),
			util.Prioritized(parser.NewAutoLinkParser(), 300),
			util.Prioritized(parser.NewEmphasisParser(), 500),
		),
	)),
	goldmark.WithExtensions(
		extension.NewTable(extension.WithTableCellAlignMethod(extension.TableCellAlignAttribute)),
		extension.Strikethrough,
	),
	goldmark.WithRendererOptions(
		mdhtml.WithHardWraps(),
		mdhtml.WithXHTML(),
		renderer.WithNodeRenderers(util.Prioritized(fenceRenderer{}, 100)),
	),
)

type fenceRenderer struct{}

func (fenceRenderer) RegisterFuncs(funcs renderer.NodeRendererFuncRegisterer) {
	funcs.Register(ast.KindFencedCodeBlock, func(w util.BufWriter, source []byte, node ast.Node, entering bool) (ast.WalkStatus, error) {
		if !entering {
			return ast.WalkContinue, nil
		}
		body := string(node.Lines().Value(source))
		if block, ok := node.(*ast.FencedCodeBlock); !ok || string(block.Language(source)) != RawFence {
			body = "<pre><code>" + html.EscapeString(body) + "</code></pre>\n"
		}
		_, err := w.WriteString(body)
		return ast.WalkContinue, err
	})
}

var policy = newPolicy()

func newPolicy() *bluemonday.Policy {
	p := bluemonday.NewPolicy()
	p.AllowElements("p", "br", "hr", "h1", "h2", "h3", "h4", "h5", "h6", "blockquote", "pre", "code",
		"em", "strong", "b", "i", "u", "del", "ins", "sub", "sup", "ul", "ol", "li", "dl", "dt", "dd",
		"table", "caption", "thead", "tbody", "tfoot", "tr", "th", "td")
	p.AllowAttrs("start").Matching(bluemonday.Integer).OnElements("ol")
	p.AllowAttrs("colspan", "rowspan").Matching(bluemonday.Integer).OnElements("th", "td")
	p.AllowAttrs("align").Matching(bluemonday.CellAlign).OnElements("th", "td")
	p.AllowAttrs("href").OnElements("a")
	p.AllowAttrs("alt").OnElements("img")
	// An image from elsewhere would tell its host who reads the item.
	p.AllowAttrs("src").Matching(regexp.MustCompile(`^` + AttachmentScheme)).OnElements("img")
	p.AllowURLSchemes("http", "https", "mailto", strings.TrimSuffix(AttachmentScheme, ":"))
	p.AllowRelativeURLs(true)
	p.RequireNoReferrerOnLinks(true)
	return p
}

var attachmentAddress = regexp.MustCompile(` (src|href)="` + AttachmentScheme + `([^"]*)"`)

// HTML renders Markdown as sanitised HTML. Addresses of attachments go through file.
func HTML(source string, file FileURL) string {
	var rendered bytes.Buffer
	document := markdown.Parser().Parse(text.NewReader([]byte(source)))
	if err := markdown.Renderer().Render(&rendered, []byte(source), document); err != nil {
		return "<pre>" + html.EscapeString(source) + "</pre>"
	}
	// Quotes in sanitised text are escaped, so only real attributes match.
	return attachmentAddress.ReplaceAllStringFunc(policy.Sanitize(rendered.String()), func(attribute string) string {
		parts := attachmentAddress.FindStringSubmatch(attribute)
		name := html.UnescapeString(parts[2])
		if plain, err := url.PathUnescape(name); err == nil {
			name = plain
		}
		return " " + parts[1] + `="` + html.EscapeString(file(name)) + `"`
	})
}
