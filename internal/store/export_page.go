package store

import (
	"context"

	"ambit/access"
	db "ambit/internal/store/database"
	"ambit/models"
)

// ExportedPage is one page of instances with their content.
type ExportedPage struct {
	Items    []models.Item
	Contents map[models.InstanceID]models.Content
	// Next is a cursor, empty on the last page.
	Next string
}

// ExportPage is Export for a client that asks a page at a time: it covers what
// the viewer may read and download, and each page is logged.
func (p *Project) ExportPage(ctx context.Context, query models.ItemQuery, format string) (ExportedPage, error) {
	return read(ctx, p, func(t *tx) (page ExportedPage, err error) {
		if err := t.scope.MayExport(); err != nil {
			return page, err
		}
		where, err := t.matching(query, access.Downloadable)
		if err != nil {
			return page, err
		}
		if page.Items, _, page.Next, err = t.page(query, where); err != nil {
			return page, err
		}
		if page.Contents, err = t.contents(page.Items...); err != nil {
			return page, err
		}
		// The entry for the export covers what it shows.
		t.uses = baselineUses{}
		return page, t.logExport(format, db.In("i.id", idsOf(page.Items)))
	})
}
