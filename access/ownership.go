package access

import "ambit/models"

// relation is how an instance's owner stands to the viewer.
type relation uint8

const (
	otherUser relation = iota
	myself
	teamMate
	siblingsMember
	otherTeam
	myTeam
	siblingTeam
	subTeam
	superTeam
	projectCurrent
	projectOther
	unknownOwner
	relationCount
)

// line is one line of the ownership table: with the privileges, an owner in one
// of the relations gives the level.
type line struct {
	relations []relation
	needs     models.Privileges
	level     models.Level
}

// ownershipLines is step 2 of a decision. Of two lines that give the same
// level, the earlier is named as the reason.
var ownershipLines = []line{
	{[]relation{myself}, 0, models.RW},
	{[]relation{teamMate}, 0, models.RO},
	{[]relation{teamMate}, models.TeamUserRW, models.RW},
	{[]relation{teamMate, myTeam}, models.TeamLeader, models.RW},
	{[]relation{myTeam}, models.TeamRO, models.RO},
	{[]relation{siblingTeam, siblingsMember}, models.TeamBypass, models.RO},
	{[]relation{subTeam}, models.TeamDownRO, models.RO},
	{[]relation{superTeam}, models.TeamUpRO, models.RO},
	{[]relation{otherUser, myself, teamMate, siblingsMember}, models.DraftAllRO, models.RO},
	{[]relation{otherTeam, myTeam, siblingTeam, subTeam, superTeam}, models.TeamAllRO, models.RO},
	{[]relation{projectCurrent}, models.ProjectRO, models.RO},
	{[]relation{projectOther}, models.BaselineRO, models.RO},
	{[]relation{projectCurrent, projectOther}, models.BaselineRW, models.RW},
}

// bestLines returns the line that gives the highest level for each relation.
func bestLines(privileges models.Privileges) (best [relationCount]line) {
	for _, candidate := range ownershipLines {
		if !privileges.Has(candidate.needs) {
			continue
		}
		for _, r := range candidate.relations {
			if candidate.level > best[r].level {
				best[r] = candidate
			}
		}
	}
	return best
}

func (s *Scope) relationTo(owner models.Owner, state models.State) relation {
	switch {
	case owner.Kind == models.OwnedByProject && state == models.Current:
		return projectCurrent
	case owner.Kind == models.OwnedByProject:
		return projectOther
	case owner.Kind == models.OwnedByTeam:
		return s.relationToTeam(s.teams.byID[owner.Team()])
	case owner.Kind != models.OwnedByUser:
		return unknownOwner
	case owner.User() == s.User.ID:
		return myself
	default:
		return s.relationToMembers(s.teams.byUser[owner.User()])
	}
}

func (s *Scope) relationToTeam(team *TeamNode) relation {
	switch {
	case s.Team == nil || team == nil:
		return otherTeam
	case team == s.Team:
		return myTeam
	case team.Parent == s.Team.Parent:
		return siblingTeam
	case s.Team.Above(team):
		return subTeam
	case team.Above(s.Team):
		return superTeam
	default:
		return otherTeam
	}
}

func (s *Scope) relationToMembers(team *TeamNode) relation {
	switch s.relationToTeam(team) {
	case myTeam:
		return teamMate
	case siblingTeam:
		return siblingsMember
	default:
		return otherUser
	}
}

// TeamReach returns the levels that ownership gives on a team's own drafts and
// on those of its members.
func (s *Scope) TeamReach(team *TeamNode) (own, members models.Level) {
	return s.lines[s.relationToTeam(team)].level, s.lines[s.relationToMembers(team)].level
}
