package listing

import (
	"cmp"
	"slices"

	db "ambit/internal/store/database"
	"ambit/internal/store/scoped"
	"ambit/internal/store/tally"
	"ambit/models"
)

// A planner cannot know how a scope and the instances are related, but the tallies
// do, so a listing picks its own indexes. The counts only choose among ways that
// all find the same rows.

// Costs are in index entries passed over, of which a microsecond holds about five.
// Their zero value stands for the usual ones.
type Costs struct {
	// Seek is the cost of finding a place in an index, and LookUp of reading a row by its id.
	Seek, LookUp int
	// Statement is the cost of one more statement on PostgreSQL.
	Statement int
	// Trial is the least that a trial of the sort index reads.
	Trial int
	// Sample is how many rows tell how common a word is.
	Sample int
}

var usualCosts = Costs{Seek: 15, LookUp: 15, Statement: 400, Trial: 512, Sample: 200}

// Plan is what the tallies say about one condition.
type Plan struct {
	Condition
	tx    *db.Tx
	costs Costs
	// Sum counts what the query selects, as far as facts tell.
	tally.Sum
	// all counts every instance.
	all map[models.State]int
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

// NewPlan plans by the counts of the condition's project. If those are ahead of the
// transaction's snapshot, a zero in them proves nothing.
func NewPlan(tx *db.Tx, condition Condition, counts *tally.Counts, ahead bool, costs Costs) *Plan {
	query := condition.Query
	p := &Plan{Condition: condition, tx: tx, costs: cmp.Or(costs, usualCosts), Sum: condition.Tally(counts), all: map[models.State]int{},
		direct: condition.lead != nil || narrow(query) || query.Search != ""}
	if !ahead {
		p.spans = counts.KeySpans
	}
	for _, state := range models.States {
		p.all[state] = counts.UnscopedInState(state)
	}
	folders, held := counts.UnscopedInFolders(p.Sum)
	p.byFolder = &route{db.True, "i.folder_id", folders, held + len(folders)*p.costs.Seek}
	if owners, listed := condition.draftOwners(); listed {
		p.byOwner = &route{db.Q("i.project_id = ?", p.scope.Project.ID), "i.owner_id", scoped.OwnerIDs(owners), counts.UnscopedOwnedBy(owners) + len(owners)*p.costs.Seek}
	}
	p.states = slices.DeleteFunc(condition.reachableStates(), func(state models.State) bool { return p.InState[state] == 0 && !ahead })
	slices.SortStableFunc(p.states, func(a, b models.State) int { return p.InState[b] - p.InState[a] })
	return p
}

// narrow reports whether a query has a filter that leads to its rows better than an order does.
func narrow(query models.ItemQuery) bool {
	return query.Deleted || query.InReview || query.Suspect || query.Attribute.Name != ""
}

// inState is the condition that leads to the sort indexes.
func (p *Plan) inState(state models.State) db.SQL {
	return db.Q("i.project_id = ? AND i.state = ?", p.scope.Project.ID, state)
}

// cheapest returns the route that finds a state's rows at the least cost.
func (p *Plan) cheapest(state models.State, cost func(*route) int) *route {
	routes := []*route{p.byFolder}
	if p.byOwner != nil && state == models.Draft {
		routes = append(routes, p.byOwner)
	}
	if p.byWords != nil {
		routes = append(routes, p.byWords)
	}
	return slices.MinFunc(routes, func(a, b *route) int { return cost(a) - cost(b) })
}
