package store

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"ambit/access"
	db "ambit/internal/store/database"
	"ambit/models"
)

// node is an instance's place in the outline. It has no title or text, so the
// whole outline of a large project fits in memory.
type node struct {
	id       models.InstanceID
	item     models.ItemID
	parent   models.ItemID
	position float64
	depth    int
	number   string
	leaf     bool
}

// outline arranges the instances that meet a condition in reading order, one for
// each item. A node whose parent is not among them stands at the top, so its
// place owes nothing to an instance that is hidden.
func (t *tx) outline(where db.SQL) ([]node, error) {
	var nodes []node
	var at, last models.Instance
	// Within an item, each instance is compared with the best one so far.
	if err := t.Each(db.Q(`SELECT i.id, i.item_id, i.parent_id, i.position, i.owner_kind, i.owner_id, i.state, i.version, i.updated_at
		FROM instances i WHERE ? ORDER BY i.item_id`, where),
		[]any{&at.ID, &at.Item, &at.Parent, &at.Position, &at.Owner.Kind, &at.Owner.ID, &at.State, &at.Version, &at.UpdatedAt}, func() error {
			if at.Item == last.Item {
				if t.prefer(at, last) > 0 {
					return nil
				}
				nodes = nodes[:len(nodes)-1]
			}
			nodes, last = append(nodes, node{id: at.ID, item: at.Item, parent: at.Parent, position: at.Position}), at
			return nil
		}); err != nil {
		return nil, err
	}
	slices.SortStableFunc(nodes, func(a, b node) int { return cmp.Compare(a.position, b.position) })
	return arrange(nodes), nil
}

// arrange puts nodes that are sorted by position into reading order.
func arrange(nodes []node) []node {
	present := make(map[models.ItemID]bool, len(nodes))
	for _, n := range nodes {
		present[n.item] = true
	}
	children := map[models.ItemID][]node{}
	for _, n := range nodes {
		if !present[n.parent] {
			n.parent = 0
		}
		children[n.parent] = append(children[n.parent], n)
	}
	arranged := make([]node, 0, len(nodes))
	counts := map[models.ItemID]int{}
	var add func(n node, prefix string, depth int)
	add = func(n node, prefix string, depth int) {
		if !present[n.item] {
			return
		}
		delete(present, n.item)
		counts[n.parent]++
		n.depth, n.number, n.leaf = depth, prefix+strconv.Itoa(counts[n.parent]), len(children[n.item]) == 0
		arranged = append(arranged, n)
		for i := 0; depth < models.MaxNesting && i < len(children[n.item]); i++ {
			add(children[n.item][i], n.number+".", depth+1)
		}
	}
	// Drafts of different people can make a circle, or too deep a chain. What the
	// walk from the top did not reach starts again at the top.
	for _, n := range slices.Concat(children[0], nodes) {
		n.parent = 0
		add(n, "", 0)
	}
	return arranged
}

func (t *tx) sections(nodes []node) ([]models.Section, error) {
	ids := make([]models.InstanceID, len(nodes))
	for i, n := range nodes {
		ids[i] = n.id
	}
	items, err := t.itemsByID(ids)
	sections := make([]models.Section, len(nodes))
	for i, n := range nodes {
		sections[i] = models.Section{Item: items[n.id], Depth: n.depth, Number: n.number}
	}
	return sections, err
}

// filledSections is sections with their content.
func (t *tx) filledSections(nodes []node) ([]models.Section, error) {
	sections, err := t.sections(nodes)
	if err != nil {
		return nil, err
	}
	items := make([]models.Item, len(sections))
	for i, section := range sections {
		items[i] = section.Item
	}
	contents, err := t.contents(items...)
	for i := range sections {
		sections[i].Content = contents[sections[i].ID]
	}
	return sections, err
}

const maxContents = 300

// Outline returns a stretch of the document that a query's instances make.
func (p *Project) Outline(ctx context.Context, query models.ItemQuery, offset, limit int) (models.OutlinePage, error) {
	return read(ctx, p, func(t *tx) (page models.OutlinePage, err error) {
		condition, err := t.matching(query, access.Readable)
		if err != nil {
			return page, err
		}
		where := condition.SQL()
		nodes, err := t.outline(where)
		if err != nil {
			return page, err
		}
		page.Total, offset = len(nodes), min(offset, len(nodes))
		if page.Sections, err = t.filledSections(nodes[offset:min(offset+limit, len(nodes))]); err != nil {
			return page, err
		}
		var headings []node
		for at, n := range nodes {
			if n.depth < 2 && !n.leaf && len(headings) < maxContents {
				headings, page.Contents = append(headings, n), append(page.Contents, models.OutlineEntry{Offset: at})
			}
		}
		sections, err := t.sections(headings)
		if err != nil {
			return page, err
		}
		for i, section := range sections {
			page.Contents[i].Section = section
		}
		return page, t.noteCounting(where)
	})
}
