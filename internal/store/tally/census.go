package tally

import "ambit/models"

// Owned implements access.Census.
func (c *Counts) Owned(owner models.Owner, count func(models.Facts, int)) {
	c.ByOwner[owner].each(count)
}

// OwnedByAny implements access.Census.
func (c *Counts) OwnedByAny(kind models.OwnerKind, count func(models.Facts, int)) {
	c.ByKind[kind].each(count)
}

func (h Holdings) each(count func(models.Facts, int)) {
	for class, folders := range h {
		for folder, n := range folders {
			count(models.Facts{Folder: folder, Type: class.Type, State: class.State, InReview: class.InReview}, n)
		}
	}
}
