package access

import (
	"slices"

	"ambit/models"
)

// Need is what a listing asks of each instance.
type Need struct {
	Level    models.Level
	Download bool
}

// The usual needs.
var (
	Readable     = Need{Level: models.RO}
	Writable     = Need{Level: models.RW}
	Downloadable = Need{Level: models.RO, Download: true}
)

// Filter describes the instances that meet a Need: those that match any clause
// and lie in none of the closed folders. With no clause, nothing does.
type Filter struct {
	Clauses       []Clause
	ClosedFolders []models.FolderID
	// NotInReview leaves out the drafts in an open review.
	NotInReview bool
}

// Clause matches instances of some types by their owner and state.
type Clause struct {
	// Types is nil for all of the project's types.
	Types []models.TypeID
	// States are those in which the project's own instances match.
	States []models.State
	// Drafts match if any user or any team owns them, as these say, or one of Owners.
	AnyUser, AnyTeam bool
	Owners           []models.Owner
}

// MatchesDrafts reports whether any draft can match.
func (c Clause) MatchesDrafts() bool { return c.AnyUser || c.AnyTeam || len(c.Owners) > 0 }

func (c Clause) empty() bool { return len(c.States) == 0 && !c.MatchesDrafts() }

// Only passes what the filter does, if that is in one of some states. Types that
// are alike for drafts, or for the other states, then share a clause.
func (f Filter) Only(states []models.State) Filter {
	clauses := f.Clauses
	f.Clauses = nil
	for _, clause := range clauses {
		kept := slices.DeleteFunc(slices.Clone(clause.States), func(state models.State) bool { return !slices.Contains(states, state) })
		f.merge(Clause{Types: clause.Types, States: kept})
		if clause.States = nil; slices.Contains(states, models.Draft) {
			f.merge(clause)
		}
	}
	return f
}

func (f *Filter) merge(added Clause) {
	at := slices.IndexFunc(f.Clauses, func(c Clause) bool {
		return slices.Equal(c.States, added.States) && c.AnyUser == added.AnyUser && c.AnyTeam == added.AnyTeam && slices.Equal(c.Owners, added.Owners)
	})
	if at >= 0 {
		f.Clauses[at].Types = slices.Concat(f.Clauses[at].Types, added.Types)
	} else if !added.empty() {
		f.Clauses = append(f.Clauses, added)
	}
}

// Filter describes the instances on which the viewer meets the need.
func (s *Scope) Filter(need Need) Filter {
	filter := Filter{NotInReview: s.freezeCap(false, true) < need.Level}
	for at, mark := range s.folders.marks {
		if node := &s.folders.tree.nodes[at]; mark.cap() < need.Level && !node.queries {
			filter.ClosedFolders = append(filter.ClosedFolders, node.ID)
		}
	}
	// Types that the rules treat alike share a clause.
	var classes []verdicts
	types := map[verdicts][]models.TypeID{}
	for _, itemType := range s.Site.project(s.Project.ID).types {
		if class := s.verdicts[itemType.ID]; class != nil {
			if types[*class] == nil {
				classes = append(classes, *class)
			}
			types[*class] = append(types[*class], itemType.ID)
		}
	}
	for _, class := range classes {
		clause := s.clause(class, need)
		if len(classes) > 1 {
			clause.Types = types[class]
		}
		if !clause.empty() {
			filter.Clauses = append(filter.Clauses, clause)
		}
	}
	return filter
}

func (s *Scope) clause(class verdicts, need Need) (clause Clause) {
	meets := func(r relation, slot int) bool {
		level := min(class[slot].apply(s.lines[r].level), s.freezeCap(r == projectCurrent || r == projectOther, false))
		return level >= need.Level && (!need.Download || class[slot].denied&models.Download == 0)
	}
	for slot, state := range models.States {
		if state != models.Draft && meets(s.relationTo(models.ProjectOwner, state), slot) {
			clause.States = append(clause.States, state)
		}
	}
	// No relation gives less than that of a stranger, and no rule is harder on
	// the viewer's own drafts than on others, so "any" needs no exceptions.
	draft := slotOf(models.Draft)
	clause.AnyUser, clause.AnyTeam = meets(otherUser, draft), meets(otherTeam, draft)
	if !clause.AnyUser && meets(myself, ownDraftSlot) {
		clause.Owners = append(clause.Owners, models.UserOwner(s.User.ID))
	}
	for _, team := range s.teams.nodes {
		if !clause.AnyTeam && meets(s.relationToTeam(team), draft) {
			clause.Owners = append(clause.Owners, models.TeamOwner(team.ID))
		}
		if clause.AnyUser || !meets(s.relationToMembers(team), draft) {
			continue
		}
		for _, member := range team.Members {
			if member != s.User.ID {
				clause.Owners = append(clause.Owners, models.UserOwner(member))
			}
		}
	}
	slices.SortFunc(clause.Owners, func(a, b models.Owner) int { return int(a.ID - b.ID) })
	return clause
}
