package store

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"

	"ambit/access"
	db "ambit/internal/store/database"
	"ambit/models"
)

// Export says what to export, and how it is written.
type Export struct {
	Query models.ItemQuery
	// Format names the format in the log.
	Format string
	// Outlined asks for the document: one instance of each item in outline order,
	// with links and attachments. Otherwise it is the list, a record an instance.
	Outlined bool
	// Write gets the document, whose records can be read until it returns.
	Write func(models.Document) error
}

// Export writes the instances of a query that the viewer may read and download.
// It is logged before anything is written.
func (p *Project) Export(ctx context.Context, export Export) error {
	within := func(do func(t *tx, where db.SQL) error) error {
		_, err := read(ctx, p, func(t *tx) (none struct{}, err error) {
			if err := t.scope.MayExport(); err != nil {
				return none, err
			}
			where, err := t.matching(export.Query, access.Downloadable)
			if err != nil {
				return none, err
			}
			return none, do(t, where)
		})
		return err
	}
	if err := within(func(t *tx, where db.SQL) error { return t.logExport(export.Format, where) }); err != nil {
		return err
	}
	return within(func(t *tx, where db.SQL) error {
		// The entry for the export covers what it shows.
		defer func() { t.uses = baselineUses{} }()
		doc := models.Document{Name: t.scope.Project.Name, Fields: models.Fields}
		for _, itemType := range t.site.TypesOf(t.project) {
			doc.Types = append(doc.Types, models.RecordType{Name: itemType.Name, Attributes: t.site.AttributesOf(itemType.ID)})
		}
		batches := func(visit func([]models.Record) error) error { return t.listedRecords(export.Query, where, visit) }
		if export.Outlined {
			outline, err := t.newOutlineExport(where)
			if err != nil {
				return err
			}
			batches = outline.records
		}
		doc.Records = func(yield func(models.Record, error) bool) { yieldBatches(batches, yield) }
		return export.Write(doc)
	})
}

func (t *tx) logExport(format string, where db.SQL) error {
	var count int
	if err := t.Scan(db.Q(`SELECT COUNT(*) FROM instances i WHERE ?`, where), &count); err != nil {
		return err
	}
	t.log(models.LogEntry{Kind: models.LogExport, Summary: "Exported " + models.Count(count, "item") + " as " + format})
	widened, err := t.widens(where)
	if widened {
		t.log(models.LogEntry{Kind: models.LogBaselineRW, Summary: "Exported versions that only BASELINE_RW shows"})
	}
	return err
}

func yieldBatches(batches func(func([]models.Record) error) error, yield func(models.Record, error) bool) {
	err := batches(func(records []models.Record) error {
		for _, record := range records {
			if !yield(record, nil) {
				return db.ErrStop
			}
		}
		return nil
	})
	if err != nil && !errors.Is(err, db.ErrStop) {
		yield(models.Record{}, err)
	}
}

func (t *tx) record(item models.Item, content models.Content) models.Record {
	return models.Record{
		Place: item.Key, Key: item.Key, Title: content.Title, Text: content.Text, Attributes: content.Attributes,
		Type: t.site.Types[item.Type].Name, Folder: t.scope.FolderPath(item.Folder), Owner: t.site.OwnerRef(item.Owner), State: string(item.State),
	}
}

func (t *tx) listedRecords(query models.ItemQuery, where db.SQL, visit func([]models.Record) error) error {
	return t.batches(query, where, func(items []models.Item) error {
		contents, err := t.contents(items...)
		if err != nil {
			return err
		}
		var ids []models.ItemID
		for _, item := range items {
			if item.Parent != 0 {
				ids = append(ids, item.Parent)
			}
		}
		parents, err := t.preferred(ids)
		if err != nil {
			return err
		}
		records := make([]models.Record, len(items))
		for i, item := range items {
			records[i] = t.record(item, contents[item.ID])
			records[i].Parent = parents[item.Parent].Key
		}
		return visit(records)
	})
}

// outlineExport writes a document. Parents and links name only what is in it.
type outlineExport struct {
	*tx
	nodes []node
	keys  map[models.ItemID]string
}

func (t *tx) newOutlineExport(where db.SQL) (*outlineExport, error) {
	nodes, err := t.outline(where)
	if err != nil {
		return nil, err
	}
	e := &outlineExport{t, nodes, make(map[models.ItemID]string, len(nodes))}
	var id models.ItemID
	var key string
	return e, t.Each(db.Q(`SELECT i.item_id, i.key FROM instances i WHERE ?`, where), []any{&id, &key}, func() error {
		e.keys[id] = key
		return nil
	})
}

func (e *outlineExport) records(visit func([]models.Record) error) error {
	for nodes := range slices.Chunk(e.nodes, importBatch) {
		sections, err := e.filledSections(nodes)
		if err != nil {
			return err
		}
		items, records := make([]models.Item, len(nodes)), make([]models.Record, len(nodes))
		byID := map[models.InstanceID]*models.Record{}
		for i, section := range sections {
			items[i], records[i], byID[section.ID] = section.Item, e.record(section.Item, section.Content), &records[i]
			records[i].Parent = e.keys[nodes[i].parent]
		}
		if err := e.addParts(items, byID); err != nil {
			return err
		}
		if err := visit(records); err != nil {
			return err
		}
	}
	return nil
}

func (e *outlineExport) addParts(items []models.Item, records map[models.InstanceID]*models.Record) error {
	var id models.InstanceID
	var sourceID, foreign string
	if err := e.Each(db.Q(`SELECT i.id, t.source_id, COALESCE(s.foreign_data, '') FROM instances i JOIN items t ON t.id = i.item_id
		LEFT JOIN instance_sources s ON s.instance_id = i.id WHERE ?`, db.In("i.id", idsOf(items))), []any{&id, &sourceID, &foreign}, func() error {
		records[id].SourceID, records[id].Foreign = sourceID, foreign
		return nil
	}); err != nil {
		return err
	}
	links, err := e.storedLinks(db.In("l.source_id", idsOf(items)))
	if err != nil {
		return err
	}
	for _, link := range links {
		if target, exported := e.keys[link.target]; exported {
			records[link.source].Links = append(records[link.source].Links, models.RecordLink{Type: link.kind, Target: target, Foreign: link.foreign})
		}
	}
	files, err := e.attachments(items...)
	for id, attachments := range files {
		for _, attachment := range attachments {
			records[id].Files = append(records[id].Files, models.RecordFile{Name: attachment.Name, Open: func() (io.ReadCloser, error) {
				data, err := e.fileData(id, attachment.Name)
				return io.NopCloser(bytes.NewReader(data)), err
			}})
		}
	}
	return err
}
