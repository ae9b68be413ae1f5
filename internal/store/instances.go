package store

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	db "ambit/internal/store/database"
	"ambit/models"
)

const factColumns = `owner_kind, owner_id, folder_id, type_id, state, review_id <> 0`

func factFields(f *models.Facts) []any {
	return []any{&f.Owner.Kind, &f.Owner.ID, &f.Folder, &f.Type, &f.State, &f.InReview}
}

const instanceColumns = `i.id, i.item_id, i.key, i.draft_id, i.version, i.review_id, i.label, i.shape, i.revision, i.updated_at, i.updated_by,
	i.changed_at, i.based_on, i.deleted, i.baseline_in, i.baseline_out, i.retiring, i.amended_through, i.parent_id, i.position,
	i.owner_kind, i.owner_id, i.folder_id, i.type_id, i.state, i.review_id <> 0`

func instanceFields(i *models.Instance) []any {
	return append([]any{&i.ID, &i.Item, &i.Key, &i.DraftID, &i.Version, &i.Review, &i.Label, &i.Shape, &i.Revision, &i.UpdatedAt, &i.UpdatedBy,
		&i.ChangedAt, &i.BasedOn, &i.Deleted, &i.BaselineIn, &i.BaselineOut, &i.Retiring, &i.AmendedThrough, &i.Parent, &i.Position},
		factFields(&i.Facts)...)
}

// inKeyOrder sorts instances as the default list does.
const inKeyOrder = `ORDER BY i.key_order, i.version, i.draft_id`

// items reads instances and gives each its level. The clauses follow
// "FROM instances i" and must apply the scope; if one that is hidden gets
// through all the same, the whole reading fails.
func (t *tx) items(clauses db.SQL) ([]models.Item, error) {
	instances, err := db.All(t.Tx, db.Q("SELECT "+instanceColumns+" FROM instances i ?", clauses), instanceFields)
	if err != nil {
		return nil, err
	}
	items := make([]models.Item, len(instances))
	for i, instance := range instances {
		items[i] = models.Item{Instance: instance, Level: t.scope.LevelOn(instance)}
		if items[i].Level == models.None {
			return nil, fmt.Errorf("a query returned instance %d, which is outside the scope", instance.ID)
		}
		if t.scope.NeedsBaselineRW(instance.Facts) {
			t.uses.show(instance.ID)
		}
	}
	return items, nil
}

// itemsByID reads those of some instances that the viewer sees, or could restore.
func (t *tx) itemsByID(ids []models.InstanceID) (map[models.InstanceID]models.Item, error) {
	items, err := t.items(db.Q(`WHERE ? AND ?`, db.In("i.id", ids), db.Unindexed(t.visibleOrRestorable())))
	byID := make(map[models.InstanceID]models.Item, len(items))
	for _, item := range items {
		byID[item.ID] = item
	}
	return byID, err
}

// instancesOf reads the instances of the items with some keys that the viewer
// sees or could restore, the preferred one of each item first.
func (t *tx) instancesOf(keys ...string) (map[string][]models.Item, error) {
	items, err := t.items(db.Q(`WHERE i.item_id IN (?) AND ?`, t.itemsKeyed(keys), db.Unindexed(t.visibleOrRestorable())))
	slices.SortFunc(items, func(a, b models.Item) int { return t.prefer(a.Instance, b.Instance) })
	byKey := map[string][]models.Item{}
	for _, item := range items {
		byKey[item.Key] = append(byKey[item.Key], item)
	}
	return byKey, err
}

// itemsKeyed selects the ids of the project's items with some keys, hidden or not.
// PostgreSQL is made to look up each: it takes a project that is newer than its
// statistics for empty, and would read all of it.
func (t *tx) itemsKeyed(keys []string) db.SQL {
	return db.Either(
		db.Q("SELECT id FROM items WHERE project_id = ? AND ?", t.project, db.InText("key", keys)),
		db.Q("SELECT (SELECT id FROM items WHERE project_id = ? AND key = wanted) FROM ? AS wanted", t.project, db.UnnestText(keys)))
}

// prefer orders the instances of one item as a bare key chooses: the viewer's
// own draft, else the draft changed last, else the highest version.
func (t *tx) prefer(a, b models.Instance) int {
	rank := func(i models.Instance) int {
		switch {
		case i.Deleted:
			return 3
		case i.Owner == models.UserOwner(t.me()):
			return 0
		case i.State == models.Draft:
			return 1
		default:
			return 2
		}
	}
	return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(b.Version, a.Version), b.UpdatedAt.Compare(a.UpdatedAt), cmp.Compare(b.ID, a.ID))
}

// keysIn lists what may be the key in KEY@REF or a bare key, which may itself have an @.
func keysIn(ref string) []string {
	if models.CheckLine("", "", ref, 2*models.MaxKey) != nil {
		return nil
	}
	if at := strings.LastIndex(ref, "@"); at > 0 {
		return []string{ref[:at], ref}
	}
	return []string{ref}
}

// pick finds what a ref names among instances that are in their preferred order.
// A deleted draft is found only by its own id.
func pick(ref string, byKey map[string][]models.Item) (models.Item, bool) {
	if at := strings.LastIndex(ref, "@"); at > 0 {
		for _, item := range byKey[ref[:at]] {
			if suffix := ref[at+1:]; suffix == item.DraftID || item.Version > 0 && suffix == strconv.Itoa(item.Version) {
				return item, true
			}
		}
	}
	if items := byKey[ref]; len(items) > 0 && !items[0].Deleted {
		return items[0], true
	}
	return models.Item{}, false
}

// findAll resolves refs, dropping repeats. One that is missing or hidden fails them all.
func (t *tx) findAll(refs []string) ([]models.Item, error) {
	var keys []string
	for _, ref := range refs {
		keys = append(keys, keysIn(ref)...)
	}
	byKey, err := t.instancesOf(keys...)
	if err != nil {
		return nil, err
	}
	return pickAll(refs, byKey)
}

func pickAll(refs []string, byKey map[string][]models.Item) ([]models.Item, error) {
	var items []models.Item
	seen := map[models.InstanceID]bool{}
	for _, ref := range refs {
		item, found := pick(ref, byKey)
		if !found {
			return nil, models.ErrNotFound
		}
		if !seen[item.ID] {
			seen[item.ID], items = true, append(items, item)
		}
	}
	return items, nil
}

// find resolves KEY@REF or a bare key.
func (t *tx) find(ref string) (models.Item, error) {
	items, err := t.findAll([]string{ref})
	if err != nil {
		return models.Item{}, err
	}
	return items[0], nil
}

func idsOf(items []models.Item) []models.InstanceID {
	ids := make([]models.InstanceID, len(items))
	for i, item := range items {
		ids[i] = item.ID
	}
	return ids
}

const contentColumns = `r.title, r.text, r.attributes`

func contentFields(c *models.Content) []any {
	return []any{&c.Title, &c.Text, storedAttributes{&c.Attributes}}
}

// lastRevision joins an instance to its content.
const lastRevision = `JOIN revisions r ON r.instance_id = i.id AND r.number = i.revision`

// contents reads the content of instances that have passed the scope.
func (t *tx) contents(items ...models.Item) (map[models.InstanceID]models.Content, error) {
	contents := make(map[models.InstanceID]models.Content, len(items))
	var id models.InstanceID
	var content models.Content
	err := t.Each(db.Q("SELECT i.id, "+contentColumns+" FROM instances i "+lastRevision+" WHERE ?", db.In("i.id", idsOf(items))),
		append([]any{&id}, contentFields(&content)...), func() error {
			contents[id] = content
			return nil
		})
	return contents, err
}

func (t *tx) content(item models.Item) (models.Content, error) {
	contents, err := t.contents(item)
	return contents[item.ID], err
}
