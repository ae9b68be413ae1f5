package store

import (
	"context"
	"maps"
	"slices"

	db "ambit/internal/store/database"
	"ambit/models"
)

// Compare returns a stretch of the differences between two baselines, among the
// versions that the viewer sees.
func (p *Project) Compare(ctx context.Context, from, to models.Baseline, offset, limit int) (models.BaselineComparison, error) {
	return read(ctx, p, func(t *tx) (c models.BaselineComparison, err error) {
		inFrom, err := t.heldBy("i", from.Number)
		if err != nil {
			return c, err
		}
		inTo, err := t.heldBy("i", to.Number)
		if err != nil {
			return c, err
		}
		differing := db.And(db.Q("i.owner_id = 0"), t.visible("i"), db.Q("(?) <> (?)", inFrom, inTo))
		var pairs [][2]models.InstanceID
		var pair [2]models.InstanceID
		if err := t.Each(db.Q(`SELECT MAX(CASE WHEN ? THEN i.id ELSE 0 END), MAX(CASE WHEN ? THEN i.id ELSE 0 END)
			FROM instances i WHERE ? GROUP BY i.key_order ORDER BY i.key_order`, inFrom, inTo, differing), []any{&pair[0], &pair[1]}, func() error {
			if at := c.Added + c.Changed + c.Removed; at >= offset && at < offset+limit {
				pairs = append(pairs, pair)
			}
			switch {
			case pair[0] == 0:
				c.Added++
			case pair[1] == 0:
				c.Removed++
			default:
				c.Changed++
			}
			return nil
		}); err != nil {
			return c, err
		}
		var ids []models.InstanceID
		for _, pair := range pairs {
			ids = append(ids, pair[:]...)
		}
		versions, err := t.versions(ids)
		if err != nil {
			return c, err
		}
		for _, pair := range pairs {
			c.Differences = append(c.Differences, models.Difference{From: versions[pair[0]], To: versions[pair[1]]})
		}
		return c, t.noteCounting(differing)
	})
}

func (t *tx) versions(ids []models.InstanceID) (map[models.InstanceID]*models.Version, error) {
	byID, err := t.itemsByID(ids)
	if err != nil {
		return nil, err
	}
	items := slices.Collect(maps.Values(byID))
	contents, err := t.contents(items...)
	if err != nil {
		return nil, err
	}
	links, err := t.linksFrom(items...)
	if err != nil {
		return nil, err
	}
	files, err := t.attachments(items...)
	versions := map[models.InstanceID]*models.Version{}
	for id, item := range byID {
		versions[id] = &models.Version{Item: item, Content: contents[id], Links: links[id], Files: files[id]}
	}
	return versions, err
}
