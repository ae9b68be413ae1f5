package tally

import (
	"iter"
	"maps"
	"slices"

	"ambit/access"
	"ambit/models"
)

// Selection narrows a count. Its zero fields do not.
type Selection struct {
	States   []models.State
	Owner    models.Owner
	Type     models.TypeID
	InReview bool
}

func (s Selection) keeps(class Class) bool {
	return slices.Contains(s.States, class.State) && (s.Type == 0 || s.Type == class.Type) && (!s.InReview || class.InReview)
}

// PerFolder counts, for each folder, the selected instances that pass a filter.
func (c *Counts) PerFolder(filter access.Filter, selection Selection) map[models.FolderID]int {
	counts := map[models.FolderID]int{}
	for _, clause := range filter.Clauses {
		for _, holdings := range c.reachedBy(clause, selection.Owner) {
			for class, folders := range holdings {
				passes := (clause.Types == nil || slices.Contains(clause.Types, class.Type)) &&
					(class.State == models.Draft || slices.Contains(clause.States, class.State)) &&
					!(filter.NotInReview && class.InReview)
				if !passes || !selection.keeps(class) {
					continue
				}
				for folder, n := range folders {
					counts[folder] += n
				}
			}
		}
	}
	for _, folder := range filter.ClosedFolders {
		delete(counts, folder)
	}
	return counts
}

// reachedBy lists the holdings of the owners that a clause matches, or of the
// only one that is asked for. No instance is in two of them.
func (c *Counts) reachedBy(clause access.Clause, only models.Owner) []Holdings {
	whole := map[models.OwnerKind]bool{models.OwnedByUser: clause.AnyUser, models.OwnedByTeam: clause.AnyTeam, models.OwnedByProject: true}
	if only.Kind != 0 {
		if whole[only.Kind] || slices.Contains(clause.Owners, only) {
			return []Holdings{c.ByOwner[only]}
		}
		return nil
	}
	var reached []Holdings
	for kind, all := range whole {
		if all {
			reached = append(reached, c.ByKind[kind])
		}
	}
	for _, owner := range clause.Owners {
		reached = append(reached, c.ByOwner[owner])
	}
	return reached
}

// DraftOwners lists the owners of the drafts that a scope shows, in no particular
// order; the filter is the scope's own. With more than limit, it lists none.
func (c *Counts) DraftOwners(scope *access.Scope, filter access.Filter, limit int) (owners []models.Owner, tooMany bool) {
	var candidates []iter.Seq[models.Owner]
	for _, clause := range filter.Clauses {
		if clause.AnyUser || clause.AnyTeam {
			candidates = []iter.Seq[models.Owner]{maps.Keys(c.ByOwner)}
			break
		}
		candidates = append(candidates, slices.Values(clause.Owners))
	}
	for _, some := range candidates {
		for owner := range some {
			if owner != models.ProjectOwner && c.ByOwner[owner].showsAny(scope, owner) && !slices.Contains(owners, owner) {
				if owners = append(owners, owner); len(owners) > limit {
					return nil, true
				}
			}
		}
	}
	return owners, false
}

func (h Holdings) showsAny(scope *access.Scope, owner models.Owner) bool {
	for class, folders := range h {
		for folder := range folders {
			if scope.Level(models.Facts{Owner: owner, Folder: folder, Type: class.Type, State: class.State}) > models.None {
				return true
			}
		}
	}
	return false
}
