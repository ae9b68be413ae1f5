// Package outline arranges items into the reading order of a document. It knows no
// title or text, and takes about 100 bytes an item, so a large project fits in memory.
package outline

import (
	"cmp"
	"slices"
	"strconv"

	"ambit/models"
)

// Node is an instance's place.
type Node struct {
	ID       models.InstanceID
	Item     models.ItemID
	Parent   models.ItemID
	Position float64
	// above is where the parent stands in the Outline, and nth counts from one among the siblings.
	above, nth int32
	Depth      int16
	Leaf       bool
}

// Outline holds nodes in reading order.
type Outline []Node

// Number returns a node's section number, such as 2.1.3.
func (o Outline) Number(n Node) string {
	if n.Depth == 0 {
		return strconv.Itoa(int(n.nth))
	}
	return o.Number(o[n.above]) + "." + strconv.Itoa(int(n.nth))
}

const none = -1

// Arrange takes one node for each item, in the order of the items' ids. A node whose
// parent is not among them stands at the top, so its place owes nothing to an
// instance that is hidden.
func Arrange(nodes []Node) Outline {
	byPosition := make([]int32, len(nodes))
	for at := range byPosition {
		byPosition[at] = int32(at)
	}
	slices.SortFunc(byPosition, func(a, b int32) int {
		return cmp.Or(cmp.Compare(nodes[a].Position, nodes[b].Position), cmp.Compare(a, b))
	})
	a := arranger{nodes: nodes, placed: make([]bool, len(nodes)), arranged: make(Outline, 0, len(nodes)),
		firstChild: slices.Repeat([]int32{none}, len(nodes)), nextSibling: make([]int32, len(nodes))}
	firstAtTop := int32(none)
	for _, at := range slices.Backward(byPosition) {
		first := &firstAtTop
		if parent, present := slices.BinarySearchFunc(nodes, nodes[at].Parent, func(n Node, item models.ItemID) int { return cmp.Compare(n.Item, item) }); present {
			first = &a.firstChild[parent]
		}
		a.nextSibling[at], *first = *first, at
	}
	var atTop int32
	for at := firstAtTop; at != none; at = a.nextSibling[at] {
		a.add(at, none, &atTop)
	}
	// Drafts of different people can make a circle, or too deep a chain. What the
	// walk from the top did not reach starts again at the top.
	for _, at := range byPosition {
		a.add(at, none, &atTop)
	}
	return a.arranged
}

// arranger links nodes by their places in nodes.
type arranger struct {
	nodes                   []Node
	firstChild, nextSibling []int32
	placed                  []bool
	arranged                Outline
}

// add appends a node and those below it, unless it has its place already.
func (a *arranger) add(at, above int32, siblings *int32) {
	if a.placed[at] {
		return
	}
	*siblings++
	n := a.nodes[at]
	if n.above, n.nth, n.Leaf = above, *siblings, a.firstChild[at] == none; above == none {
		n.Parent = 0
	} else {
		n.Depth = a.arranged[above].Depth + 1
	}
	self, children := int32(len(a.arranged)), int32(0)
	a.placed[at], a.arranged = true, append(a.arranged, n)
	for child := a.firstChild[at]; child != none && n.Depth < models.MaxNesting; child = a.nextSibling[child] {
		a.add(child, self, &children)
	}
}
