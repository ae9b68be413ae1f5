package tally

import "ambit/models"

// Owned implements access.Census.
func (c *Counts) Owned(owner models.Owner, count func(models.Facts, int)) {
	c.each(c.byOwner[owner], count)
}

// OwnedByAny implements access.Census.
func (c *Counts) OwnedByAny(kind models.OwnerKind, count func(models.Facts, int)) {
	c.each(c.byKind[kind], count)
}

func (c *Counts) each(h Holdings, count func(models.Facts, int)) {
	for class, cells := range h {
		for _, cell := range cells {
			count(models.Facts{Folder: c.folders[cell.slot], Type: class.Type, State: class.State, InReview: class.InReview}, int(cell.n))
		}
	}
}
