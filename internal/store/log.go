package store

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"ambit/access"
	"ambit/internal/store/audit"
	db "ambit/internal/store/database"
	"ambit/models"
)

// Log returns entries of the project's Configuration Log, for PROJECT holders.
func (p *Project) Log(ctx context.Context, filter models.LogFilter) ([]models.ShownEntry, error) {
	return read(ctx, p, func(t *tx) ([]models.ShownEntry, error) {
		if err := t.scope.Require(models.ProjectAdmin, "Reading the Configuration Log"); err != nil {
			return nil, err
		}
		return t.shownEntries(filter, db.Q("project_id = ?", t.project))
	})
}

// SiteLog returns entries of all projects and of the site, for site administrators.
func (v *Viewer) SiteLog(ctx context.Context, filter models.LogFilter) (entries []models.ShownEntry, err error) {
	err = v.read(ctx, 0, func(t *tx) (err error) {
		if !t.site.AdministersSite(t.me()) {
			return models.Forbiddenf("The site's Configuration Log is for site administrators.")
		}
		entries, err = t.shownEntries(filter, db.True)
		return err
	})
	return resultUnless(err, entries)
}

// VerifyLog follows the log's hash chain. Its error names the first broken entry.
func (s *Store) VerifyLog(ctx context.Context) (head audit.Head, err error) {
	err = s.db.Read(ctx, func(raw *db.Tx) (err error) {
		head, err = audit.Verify(raw)
		return err
	})
	return head, err
}

func (t *tx) shownEntries(filter models.LogFilter, where db.SQL) ([]models.ShownEntry, error) {
	conditions := []db.SQL{where}
	add := func(wanted bool, condition db.SQL) {
		if wanted {
			conditions = append(conditions, condition)
		}
	}
	add(filter.User != 0, db.Q("actor_id = ? OR signed_in_id = ?", filter.User, filter.User))
	add(filter.Kind != "", db.Q("kind = ?", filter.Kind))
	add(!filter.From.IsZero(), db.Q("made_at >= ?", filter.From))
	add(!filter.Until.IsZero(), db.Q("made_at < ?", filter.Until))
	add(filter.Before != 0, db.Q("seq < ?", filter.Before))
	add(filter.After != 0, db.Q("seq > ?", filter.After))
	for word := range strings.FieldsSeq(filter.Search) {
		// Only summaries are searched, since they hold nothing that is withheld from a
		// reader. Both databases fold the case of ASCII letters alone.
		conditions = append(conditions, db.Either(db.Q("instr(lower(summary), lower(?)) > 0", word),
			db.Q(`strpos(lower(summary COLLATE "C"), lower(CAST(? AS text) COLLATE "C")) > 0`, word)))
	}
	order := db.Q("seq DESC")
	if filter.After != 0 {
		order = db.Q("seq")
	}
	entries, err := audit.Select(t.Tx, db.Q("WHERE ? ORDER BY ? LIMIT ?", db.And(conditions...), order, cmp.Or(filter.Limit, models.DefaultPageSize)))
	if err != nil {
		return nil, err
	}
	if filter.After != 0 {
		slices.Reverse(entries)
	}
	items, err := t.loggedItems(entries)
	shown := make([]models.ShownEntry, len(entries))
	for i, entry := range entries {
		scope, _ := t.site.Scope(t.me(), entry.Project)
		shown[i] = show(entry, scope, items[entry.Instance])
	}
	return shown, err
}

// loggedItems reads the instances that entries are about, each through the
// reader's scope in its own project.
func (t *tx) loggedItems(entries []models.LogEntry) (map[models.InstanceID]*models.Item, error) {
	wanted := map[models.ProjectID][]models.InstanceID{}
	for _, entry := range entries {
		if entry.Instance != 0 {
			wanted[entry.Project] = append(wanted[entry.Project], entry.Instance)
		}
	}
	found := map[models.InstanceID]*models.Item{}
	for project, ids := range wanted {
		reader := t
		if project != t.project {
			// The site's log has no one project in which to log a use of BASELINE_RW, so it makes none.
			scope, _ := t.site.Scope(t.me(), project)
			reader = &tx{Tx: t.Tx, viewer: t.viewer, site: t.site, scope: scope.Without(models.BaselineRW), project: project}
		}
		items, err := reader.itemsByID(ids)
		if err != nil {
			return nil, err
		}
		for id, item := range items {
			found[id] = &item
		}
	}
	return found, nil
}

// show resolves an entry for a reader, who sees the item given or none. Details
// that name folders are whole paths, so only those who see every folder get them.
func show(entry models.LogEntry, scope *access.Scope, item *models.Item) models.ShownEntry {
	shown := models.ShownEntry{LogEntry: entry, Item: item, Hidden: entry.Instance != 0 && item == nil}
	// With the hashes, a reader could test guesses at what is withheld.
	shown.Instance, shown.Folder, shown.Hash = 0, 0, ""
	if shown.Hidden || entry.Folder != 0 && !scope.SeesAllFolders() {
		shown.Details = nil
	}
	if !shown.Hidden && scope.FolderShown(entry.Folder) {
		shown.FolderPath = scope.FolderPath(entry.Folder)
	}
	return shown
}
