package store

import (
	"cmp"
	"slices"

	"ambit/access"
	db "ambit/internal/store/database"
	"ambit/internal/store/tally"
	"ambit/models"
)

// A planner cannot know how a scope and the instances are related, but the tallies
// do, so a listing picks its own indexes. The counts only choose among ways that
// all find the same rows.

// costs are in index entries passed over, of which a microsecond holds about five.
type costs struct {
	// seek is the cost of finding a place in an index, and lookUp of reading a row by its id.
	seek, lookUp int
	// trial is the least that a trial of the sort index reads.
	trial int
	// sample is how many rows tell how common a word is.
	sample int
}

var usualCosts = costs{seek: 15, lookUp: 15, trial: 512, sample: 200}

// plan is what the tallies say about one query.
type plan struct {
	*tx
	costs
	query  models.ItemQuery
	filter access.Filter
	// ahead says that the counts are newer than the snapshot, so a zero proves nothing.
	ahead bool
	// total and selected count what the query selects, as far as facts tell; all
	// counts every instance.
	total         int
	selected, all map[models.State]int
	// states are those that can hold a row, the fullest first.
	states []models.State
	// byOwner finds all drafts, if their owners can be listed. byFolder and, once a
	// search has set it, byWords find all rows.
	byOwner, byFolder, byWords *route
	// spans has the keys in each folder, unless the counts are ahead.
	spans map[models.FolderID]tally.Span
	// direct says that the query's own condition leads to a short list.
	direct bool
}

// route is a way to find instances apart from the sort indexes.
type route struct {
	within db.SQL
	// With a column, the route goes through the instances that have one of the ids
	// there, which its index holds in key order.
	column string
	ids    []int64
	cost   int
}

func (r *route) condition() db.SQL {
	if r.column == "" {
		return r.within
	}
	return db.And(r.within, db.In(r.column, r.ids))
}

// plan reads the counts for a query, and lends them to also unless that is nil.
func (t *tx) plan(query models.ItemQuery, also func(*tally.Counts, *plan)) (*plan, error) {
	p := &plan{tx: t, costs: cmp.Or(t.viewer.store.costs, usualCosts), query: query, filter: t.scope.Filter(readable), all: map[models.State]int{},
		direct: narrow(query) || query.Search != ""}
	folders := t.openFolders(p.filter, query.Folder)
	p.byFolder = &route{within: db.True, column: "i.folder_id", ids: make([]int64, len(folders))}
	for i, folder := range folders {
		p.byFolder.ids[i] = int64(folder)
	}
	err := t.viewer.store.tallies.Compare(t.Tx, t.project, func(counts *tally.Counts, ahead bool) {
		if p.ahead = ahead; !ahead {
			p.spans = counts.KeySpans
		}
		p.total, p.selected = t.talliedSum(counts, p.filter, query)
		for _, state := range models.States {
			p.all[state] = counts.UnscopedInState(state)
		}
		p.byFolder.cost = counts.UnscopedInFolders(folders) + len(folders)*p.seek
		if owners, listed := draftOwners(p.filter, query); listed {
			p.byOwner = &route{db.Q("i.project_id = ?", t.project), "i.owner_id", ownerIDs(owners), counts.UnscopedOwnedBy(owners) + len(owners)*p.seek}
		}
		if also != nil {
			also(counts, p)
		}
	})
	p.states = slices.DeleteFunc(reachableStates(p.filter, query), func(state models.State) bool { return p.selected[state] == 0 && !p.ahead })
	slices.SortStableFunc(p.states, func(a, b models.State) int { return p.selected[b] - p.selected[a] })
	return p, err
}

// narrow reports whether a query has a filter that leads to its rows better than an order does.
func narrow(query models.ItemQuery) bool {
	return query.Deleted || query.InReview || query.Suspect || query.Attribute.Name != ""
}

// openFolders lists the folders that a filter leaves open, from one folder down or else from the root.
func (t *tx) openFolders(filter access.Filter, top models.FolderID) []models.FolderID {
	closed := slices.Sorted(slices.Values(filter.ClosedFolders))
	return slices.DeleteFunc(t.scope.Subtree(cmp.Or(top, t.scope.Root(access.ItemsTree))), func(folder models.FolderID) bool {
		_, found := slices.BinarySearch(closed, folder)
		return found
	})
}

// reachableStates lists those of a query's states in which a filter can pass an instance.
func reachableStates(filter access.Filter, query models.ItemQuery) []models.State {
	return slices.DeleteFunc(slices.Clone(models.States), func(state models.State) bool {
		draft := state == models.Draft
		if !slices.Contains(statesOf(query), state) || query.Owner.Kind != 0 && draft == (query.Owner == models.ProjectOwner) {
			return true
		}
		return !slices.ContainsFunc(filter.Clauses, func(c access.Clause) bool {
			return slices.Contains(c.States, state) || draft && (c.AnyUser || c.AnyTeam || len(c.Owners) > 0)
		})
	})
}

// draftOwners lists who can own a draft that passes a filter and a query, unless anyone can.
func draftOwners(filter access.Filter, query models.ItemQuery) (owners []models.Owner, listed bool) {
	if query.Owner.Kind != 0 {
		return []models.Owner{query.Owner}, query.Owner != models.ProjectOwner
	}
	for _, clause := range filter.Clauses {
		if clause.AnyUser || clause.AnyTeam {
			return nil, false
		}
		owners = append(owners, clause.Owners...)
	}
	slices.SortFunc(owners, func(a, b models.Owner) int { return cmp.Compare(a.ID, b.ID) })
	return slices.CompactFunc(owners, func(a, b models.Owner) bool { return a.ID == b.ID }), true
}

// inState is the condition that leads to the sort indexes.
func (p *plan) inState(state models.State) db.SQL {
	return db.Q("i.project_id = ? AND i.state = ?", p.project, state)
}

// cheapest returns the route that finds a state's rows at the least cost.
func (p *plan) cheapest(state models.State, cost func(*route) int) *route {
	routes := []*route{p.byFolder}
	if p.byOwner != nil && state == models.Draft {
		routes = append(routes, p.byOwner)
	}
	if p.byWords != nil {
		routes = append(routes, p.byWords)
	}
	return slices.MinFunc(routes, func(a, b *route) int { return cost(a) - cost(b) })
}
