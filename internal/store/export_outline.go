package store

import (
	"bytes"
	"io"
	"slices"

	db "ambit/internal/store/database"
	"ambit/internal/store/outline"
	"ambit/models"
)

// outlineExport writes a document. Parents and links name only what is in it.
type outlineExport struct {
	*tx
	nodes outline.Outline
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
		sections, err := e.filledSections(e.nodes, nodes)
		if err != nil {
			return err
		}
		items, records := make([]models.Item, len(nodes)), make([]models.Record, len(nodes))
		byID := map[models.InstanceID]*models.Record{}
		for i, section := range sections {
			items[i], records[i], byID[section.ID] = section.Item, e.record(section.Item, section.Content), &records[i]
			records[i].Parent = e.keys[nodes[i].Parent]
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
