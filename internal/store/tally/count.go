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
	Folders  []models.FolderID
}

func (s Selection) keeps(class Class) bool {
	return slices.Contains(s.States, class.State) && (s.Type == 0 || s.Type == class.Type) && (!s.InReview || class.InReview)
}

// Sum is the result of a count.
type Sum struct {
	Total   int
	InState map[models.State]int
	folders []models.FolderID
	inSlot  []int
}

// PerFolder has the folders that hold any of the counted instances.
func (s Sum) PerFolder() map[models.FolderID]int {
	counts := make(map[models.FolderID]int, min(s.Total, len(s.inSlot)))
	for slot, n := range s.inSlot {
		if n != 0 {
			counts[s.folders[slot]] = n
		}
	}
	return counts
}

// Count adds up the selected instances that pass a filter.
func (c *Counts) Count(filter access.Filter, selection Selection) Sum {
	sum := Sum{InState: map[models.State]int{}, folders: c.folders, inSlot: make([]int, len(c.folders))}
	open := c.openSlots(selection.Folders, filter.ClosedFolders)
	for _, clause := range filter.Clauses {
		for _, holdings := range c.reachedBy(clause, selection.Owner) {
			for class, cells := range holdings {
				passes := (clause.Types == nil || slices.Contains(clause.Types, class.Type)) &&
					(class.State == models.Draft || slices.Contains(clause.States, class.State)) &&
					(!filter.NotInReview || !class.InReview)
				if passes && selection.keeps(class) {
					sum.add(class.State, cells, open)
				}
			}
		}
	}
	return sum
}

func (s *Sum) add(state models.State, cells []cell, open []bool) {
	added := 0
	for _, cell := range cells {
		if open[cell.slot] {
			s.inSlot[cell.slot] += int(cell.n)
			added += int(cell.n)
		}
	}
	s.Total += added
	s.InState[state] += added
}

// openSlots marks the wanted folders, or all if that is nil, except the closed ones.
func (c *Counts) openSlots(wanted, closed []models.FolderID) []bool {
	open := slices.Repeat([]bool{wanted == nil}, len(c.folders))
	mark := func(folders []models.FolderID, as bool) {
		for _, folder := range folders {
			if slot, known := c.slots[folder]; known {
				open[slot] = as
			}
		}
	}
	mark(wanted, true)
	mark(closed, false)
	return open
}

// UnscopedInState counts all instances in a state. Like the next two it is for
// choosing a query plan, and must not be shown.
func (c *Counts) UnscopedInState(state models.State) int { return c.inState[state] }

// UnscopedInFolders counts all instances in some folders.
func (c *Counts) UnscopedInFolders(folders []models.FolderID) (n int) {
	for _, folder := range folders {
		if slot, known := c.slots[folder]; known {
			n += c.inSlot[slot]
		}
	}
	return n
}

// UnscopedOwnedBy counts all instances of some owners.
func (c *Counts) UnscopedOwnedBy(owners []models.Owner) (n int) {
	for _, owner := range owners {
		for _, cells := range c.byOwner[owner] {
			for _, cell := range cells {
				n += int(cell.n)
			}
		}
	}
	return n
}

// reachedBy lists the holdings of the owners that a clause matches, or of the
// only one that is asked for. No instance is in two of them.
func (c *Counts) reachedBy(clause access.Clause, only models.Owner) []Holdings {
	whole := map[models.OwnerKind]bool{models.OwnedByUser: clause.AnyUser, models.OwnedByTeam: clause.AnyTeam, models.OwnedByProject: true}
	if only.Kind != 0 {
		if whole[only.Kind] || slices.Contains(clause.Owners, only) {
			return []Holdings{c.byOwner[only]}
		}
		return nil
	}
	var reached []Holdings
	for kind, all := range whole {
		if all {
			reached = append(reached, c.byKind[kind])
		}
	}
	for _, owner := range clause.Owners {
		reached = append(reached, c.byOwner[owner])
	}
	return reached
}

// DraftOwners lists the owners of the drafts that a scope shows, in no particular
// order; the filter is the scope's own. With more than limit, it lists none.
func (c *Counts) DraftOwners(scope *access.Scope, filter access.Filter, limit int) (owners []models.Owner, tooMany bool) {
	var candidates []iter.Seq[models.Owner]
	for _, clause := range filter.Clauses {
		if clause.AnyUser || clause.AnyTeam {
			candidates = []iter.Seq[models.Owner]{maps.Keys(c.byOwner)}
			break
		}
		candidates = append(candidates, slices.Values(clause.Owners))
	}
	listed := map[models.Owner]bool{models.ProjectOwner: true}
	for _, some := range candidates {
		for owner := range some {
			if !listed[owner] && c.showsAny(scope, owner) {
				listed[owner] = true
				if owners = append(owners, owner); len(owners) > limit {
					return nil, true
				}
			}
		}
	}
	return owners, false
}

func (c *Counts) showsAny(scope *access.Scope, owner models.Owner) bool {
	for class, cells := range c.byOwner[owner] {
		for _, cell := range cells {
			if scope.Level(models.Facts{Owner: owner, Folder: c.folders[cell.slot], Type: class.Type, State: class.State}) > models.None {
				return true
			}
		}
	}
	return false
}
