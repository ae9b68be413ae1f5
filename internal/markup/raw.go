package markup

import (
	"strconv"
	"strings"
)

var markElements = []struct {
	mark marks
	name string
}{{code, "code"}, {subscript, "sub"}, {superscript, "sup"}, {underlined, "u"}, {italic, "em"}, {bold, "strong"}, {struck, "del"}}

// html writes a block for a RawFence. It is built from blocks and runs, never
// copied from the input, so it holds only elements that HTML allows.
func (b block) html() string {
	var out strings.Builder
	b.node().writeHTML(&out)
	return out.String()
}

func (b block) node() *Node {
	node := &Node{Name: b.tag}
	count := func(name string, n int) { node.Attrs = append(node.Attrs, Attr{name, strconv.Itoa(n)}) }
	if b.columns > 1 {
		count("colspan", b.columns)
	}
	if b.rows > 1 {
		count("rowspan", b.rows)
	}
	if b.tag == "ol" && b.start != 1 {
		count("start", b.start)
	}
	if b.text != "" {
		node.Children = []*Node{{Text: b.text}}
	}
	for i, l := range b.lines {
		if i > 0 {
			node.Children = append(node.Children, &Node{Name: "br"})
		}
		for _, r := range l {
			node.Children = append(node.Children, r.node())
		}
	}
	node.Children = append(node.Children, b.childNodes()...)
	return node
}

func (b block) childNodes() []*Node {
	if len(b.children) == 1 && b.children[0].tag == "p" && b.tag != "blockquote" {
		return b.children[0].node().Children
	}
	// A line for each row and cell keeps a table editable.
	spread := b.tag == "table" || b.tag == "tr"
	var nodes []*Node
	for _, child := range b.children {
		if spread {
			nodes = append(nodes, &Node{Text: "\n"})
		}
		nodes = append(nodes, child.node())
	}
	if spread {
		nodes = append(nodes, &Node{Text: "\n"})
	}
	return nodes
}

func (r run) node() *Node {
	node := &Node{Text: r.text}
	if r.image != "" {
		node = &Node{Name: "img", Attrs: []Attr{{"src", r.image}, {"alt", r.text}}}
	}
	for _, element := range markElements {
		if r.marks&element.mark != 0 {
			node = &Node{Name: element.name, Children: []*Node{node}}
		}
	}
	if r.href != "" {
		node = &Node{Name: "a", Attrs: []Attr{{"href", r.href}}, Children: []*Node{node}}
	}
	return node
}
