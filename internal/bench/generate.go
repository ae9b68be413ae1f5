package main

import (
	"context"
	"fmt"
	"log"
	"time"

	"ambit/internal/store"
	db "ambit/internal/store/database"
	"ambit/models"
)

// generate fills a database through the store, as a migration would. It goes on
// where an earlier run stopped, and does nothing if the site is complete.
func generate(ctx context.Context, location string, items int) error {
	site, err := store.Open(ctx, location)
	if err != nil {
		return err
	}
	defer site.Close()
	manager, err := site.Command(ctx, models.ManagerName)
	if err != nil {
		return err
	}
	if err := ensureSetup(ctx, manager); err != nil {
		return err
	}
	project, err := manager.Enter(projectKey)
	if err != nil {
		return err
	}
	start, added := time.Now(), false
	for wave := range waves {
		doc := waveOf(wave, items)
		if _, err := project.Find(ctx, firstKey(doc)); err == nil {
			continue
		}
		site.Clock = func() time.Time { return start.AddDate(0, wave-waves, 0) }
		if _, err := project.Import(ctx, doc, store.ImportOptions{KeepOwners: true}); err != nil {
			return err
		}
		added = true
		log.Printf("generated %s of %s items", models.Thousands((wave+1)*items/waves), models.Thousands(items))
	}
	if added && db.IsPostgres(location) {
		return vacuum(ctx, location)
	}
	return nil
}

func ensureSetup(ctx context.Context, manager *store.Viewer) error {
	if _, found := manager.Site.ProjectKeyed(projectKey); found {
		return nil
	}
	if manager.Site.LastID != models.NewSetup().LastID {
		return fmt.Errorf("the benchmark needs a database of its own, and this one is in use")
	}
	passwords := map[string]string{amender.name: password}
	for _, v := range viewers {
		passwords[v.name] = password
	}
	for n := range loadUsers {
		passwords[loadUser(n)] = password
	}
	_, err := manager.ChangeSetup(ctx, store.Change{Edit: buildSetup, Passwords: passwords})
	return err
}

func firstKey(doc models.Document) string {
	for record, err := range doc.Records {
		if err == nil {
			return record.Key
		}
	}
	return ""
}

// vacuum does now what autovacuum would otherwise do during the measurements.
func vacuum(ctx context.Context, location string) error {
	database, err := db.Open(ctx, location)
	if err != nil {
		return err
	}
	defer database.Close()
	return database.Direct(ctx).Exec(db.Q(`VACUUM ANALYZE`))
}
