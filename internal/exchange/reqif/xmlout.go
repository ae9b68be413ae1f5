package reqif

import (
	"bufio"
	"strings"

	"ambit/internal/markup"
)

// xmlText replaces the characters that XML cannot hold with spaces.
func xmlText(text string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' && r != '\n' && r != '\r' && r != '\t' || r == 0xFFFE || r == 0xFFFF {
			return ' '
		}
		return r
	}, text)
}

// A parser would turn these line breaks and tabs into others, or into spaces.
var (
	textEscaper      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#13;")
	attributeEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", "\r", "&#13;", "\n", "&#10;", "\t", "&#9;")
)

// appendTag writes a start tag without its end.
func appendTag(out []byte, name string, attrs []markup.Attr) []byte {
	out = append(append(out, '<'), name...)
	for _, attr := range attrs {
		out = append(append(append(out, ' '), attr.Name...), `="`...)
		out = append(append(out, attributeEscaper.Replace(xmlText(attr.Value))...), '"')
	}
	return out
}

// appendXHTML writes rich text with no white space added, as that would show.
func appendXHTML(out []byte, node *markup.Node, prefix string) []byte {
	if node.Name == "" {
		return append(out, textEscaper.Replace(xmlText(node.Text))...)
	}
	out = appendTag(out, prefix+node.Name, node.Attrs)
	if len(node.Children) == 0 {
		return append(out, "/>"...)
	}
	out = append(out, '>')
	for _, child := range node.Children {
		out = appendXHTML(out, child, prefix)
	}
	return append(out, "</"+prefix+node.Name+">"...)
}

// attrs is the attributes of an element being written.
type attrs []markup.Attr

func (a attrs) with(name, value string) attrs {
	return append(a, markup.Attr{Name: name, Value: value})
}

// optional adds an attribute unless its value is empty.
func (a attrs) optional(name, value string) attrs {
	if value == "" {
		return a
	}
	return a.with(name, value)
}

// xmlWriter writes indented XML. After a failure it writes nothing, and err says why.
type xmlWriter struct {
	out  *bufio.Writer
	open []string
	err  error
}

// line starts a line in the writer's own buffer.
func (w *xmlWriter) line() []byte {
	const indent = "                                "
	return append(w.out.AvailableBuffer(), indent[:min(2*len(w.open), len(indent))]...)
}

func (w *xmlWriter) put(line []byte) { _, w.err = w.out.Write(append(line, '\n')) }

func (w *xmlWriter) start(name string, a attrs) {
	w.put(append(appendTag(w.line(), name, a), '>'))
	w.open = append(w.open, name)
}

func (w *xmlWriter) end() {
	name := w.open[len(w.open)-1]
	w.open = w.open[:len(w.open)-1]
	w.put(append(w.line(), "</"+name+">"...))
}

// leaf writes an element that holds text or nothing.
func (w *xmlWriter) leaf(name string, a attrs, text string) {
	node := &markup.Node{Name: name, Attrs: a}
	if text != "" {
		node.Children = []*markup.Node{{Text: text}}
	}
	w.put(appendXHTML(w.line(), node, ""))
}

// reference writes the role in which an element refers to one of a class.
func (w *xmlWriter) reference(role, class, id string) {
	w.put(append(w.line(), "<"+role+"><"+class+"-REF>"+id+"</"+class+"-REF></"+role+">"...))
}

func (w *xmlWriter) rich(name string, text richText) {
	if text.root != nil {
		w.put(append(appendXHTML(append(w.line(), "<"+name+">"...), text.root, "xhtml:"), "</"+name+">"...))
	}
}
