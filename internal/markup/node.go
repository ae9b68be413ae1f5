package markup

import (
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// Node is an element or, without a Name, a piece of text.
type Node struct {
	// Name has no namespace prefix.
	Name     string
	Text     string
	Attrs    []Attr
	Children []*Node
}

// Attr is an attribute of an element.
type Attr struct{ Name, Value string }

// Attr returns the value of an attribute, or "". A nil node has none.
func (n *Node) Attr(name string) string {
	if n == nil {
		return ""
	}
	for _, attr := range n.Attrs {
		if attr.Name == name {
			return attr.Value
		}
	}
	return ""
}

// Child returns the first child element of that name, or nil. A nil node has none.
func (n *Node) Child(name string) *Node {
	if n == nil {
		return nil
	}
	for _, child := range n.Children {
		if child.Name == name {
			return child
		}
	}
	return nil
}

// Elements lists the children that are not text. A nil node has none.
func (n *Node) Elements() []*Node {
	if n == nil {
		return nil
	}
	elements := make([]*Node, 0, len(n.Children))
	for _, child := range n.Children {
		if child.Name != "" {
			elements = append(elements, child)
		}
	}
	return elements
}

// Content returns all the text within a node, as it stands. A nil node has none.
func (n *Node) Content() string {
	switch {
	case n == nil:
		return ""
	case len(n.Children) == 0:
		return n.Text
	case len(n.Children) == 1:
		return n.Children[0].Content()
	}
	var content strings.Builder
	for _, child := range n.Children {
		content.WriteString(child.Content())
	}
	return content.String()
}

// Lines makes a div of plain text, with a br for each line break.
func Lines(plain string) *Node {
	div := &Node{Name: "div"}
	for i, line := range strings.Split(plain, "\n") {
		if i > 0 {
			div.Children = append(div.Children, &Node{Name: "br"})
		}
		if line != "" {
			div.Children = append(div.Children, &Node{Text: line})
		}
	}
	return div
}

// parseHTML reads a fragment into a div. What the parser refuses, which is
// nesting beyond its limit, becomes text.
func parseHTML(fragment string) *Node {
	context := &html.Node{Type: html.ElementNode, Data: "div", DataAtom: atom.Div}
	parsed, err := html.ParseFragment(strings.NewReader(fragment), context)
	if err != nil {
		return Lines(fragment)
	}
	for _, node := range parsed {
		context.AppendChild(node)
	}
	return fromHTML(context)
}

func fromHTML(element *html.Node) *Node {
	node := &Node{Name: element.Data}
	for _, attr := range element.Attr {
		node.Attrs = append(node.Attrs, Attr{attr.Key, attr.Val})
	}
	for child := range element.ChildNodes() {
		switch child.Type {
		case html.TextNode:
			node.Children = append(node.Children, &Node{Text: child.Data})
		case html.ElementNode:
			node.Children = append(node.Children, fromHTML(child))
		default:
		}
	}
	return node
}

var textEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")

func (n *Node) writeHTML(out *strings.Builder) {
	if n.Name == "" {
		out.WriteString(textEscaper.Replace(n.Text))
		return
	}
	out.WriteString("<" + n.Name)
	for _, attr := range n.Attrs {
		out.WriteString(" " + attr.Name + `="` + html.EscapeString(attr.Value) + `"`)
	}
	out.WriteByte('>')
	if n.Name == "br" || n.Name == "hr" || n.Name == "img" {
		return
	}
	for _, child := range n.Children {
		child.writeHTML(out)
	}
	out.WriteString("</" + n.Name + ">")
}
