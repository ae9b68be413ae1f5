// Package tally keeps count of a project's instances by the facts that access
// depends on, so that a total costs no scan of the instances. The counts hold
// no permissions. Deleted drafts are not counted.
package tally

import (
	"sync"

	db "ambit/internal/store/database"
	"ambit/models"
)

// Deltas gathers the changes of one transaction.
type Deltas map[models.Facts]int

// Save adds the deltas to the stored counts, under the transaction's stamp.
func (d Deltas) Save(tx *db.Tx, project models.ProjectID, stamp int64) error {
	var rows [][]any
	for facts, delta := range d {
		if delta != 0 {
			rows = append(rows, []any{project, facts.Owner.Kind, facts.Owner.ID, facts.Folder, facts.Type, facts.State, facts.InReview, delta, stamp})
		}
	}
	const key = "project_id, owner_kind, owner_id, folder_id, type_id, state, in_review"
	return tx.Insert("tallies ("+key+", instances, stamp)", rows,
		"ON CONFLICT ("+key+") DO UPDATE SET instances = tallies.instances + excluded.instances, stamp = excluded.stamp")
}

// Class is the facts of an instance apart from its owner and folder.
type Class struct {
	Type     models.TypeID
	State    models.State
	InReview bool
}

// Holdings counts some instances by class and then by folder.
type Holdings map[Class]map[models.FolderID]int

func (h Holdings) add(class Class, folder models.FolderID, n int) {
	if h[class] == nil {
		h[class] = map[models.FolderID]int{}
	}
	if h[class][folder] += n; h[class][folder] == 0 {
		delete(h[class], folder)
	}
}

// Counts holds one project's counts.
type Counts struct {
	// ByOwner has each owner's instances, and ByKind the sum over each kind of owner.
	ByOwner map[models.Owner]Holdings
	ByKind  map[models.OwnerKind]Holdings
}

func (c *Counts) set(owner models.Owner, class Class, folder models.FolderID, n int) {
	if c.ByOwner[owner] == nil {
		c.ByOwner[owner] = Holdings{}
	}
	if c.ByKind[owner.Kind] == nil {
		c.ByKind[owner.Kind] = Holdings{}
	}
	delta := n - c.ByOwner[owner][class][folder]
	c.ByOwner[owner].add(class, folder, delta)
	c.ByKind[owner.Kind].add(class, folder, delta)
}

// Cache mirrors the stored counts in memory. It reads only the rows whose stamp
// is newer than its own, so it follows other servers' writes at little cost.
type Cache struct {
	projects sync.Map
}

type mirror struct {
	mutex  sync.RWMutex
	stamp  int64
	counts Counts
}

// Use brings a project's counts up to date and lends them to use, which must
// not keep or change them. The transaction must not have saved any deltas.
func (c *Cache) Use(tx *db.Tx, project models.ProjectID, use func(*Counts)) error {
	found, _ := c.projects.LoadOrStore(project, &mirror{counts: Counts{map[models.Owner]Holdings{}, map[models.OwnerKind]Holdings{}}})
	m := found.(*mirror)
	var latest int64
	if err := tx.Scan(db.Q(`SELECT COALESCE(MAX(stamp), 0) FROM tallies WHERE project_id = ?`, project), &latest); err != nil {
		return err
	}
	m.mutex.RLock()
	if m.stamp < latest {
		m.mutex.RUnlock()
		if err := m.refresh(tx, project, latest); err != nil {
			return err
		}
		m.mutex.RLock()
	}
	defer m.mutex.RUnlock()
	use(&m.counts)
	return nil
}

func (m *mirror) refresh(tx *db.Tx, project models.ProjectID, latest int64) error {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.stamp >= latest {
		return nil
	}
	var facts models.Facts
	var n int
	// Rows hold whole counts, so a refresh that fails half way is mended by the next.
	err := tx.Each(db.Q(`SELECT owner_kind, owner_id, folder_id, type_id, state, in_review, instances
		FROM tallies WHERE project_id = ? AND stamp > ?`, project, m.stamp),
		[]any{&facts.Owner.Kind, &facts.Owner.ID, &facts.Folder, &facts.Type, &facts.State, &facts.InReview, &n},
		func() error {
			m.counts.set(facts.Owner, Class{facts.Type, facts.State, facts.InReview}, facts.Folder, n)
			return nil
		})
	if err == nil {
		m.stamp = latest
	}
	return err
}
