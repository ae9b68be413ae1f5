package testkit

import (
	"testing"

	"ambit/internal/store"
	"ambit/models"
)

// Ladder is the key of the project of NewLadder.
const Ladder = "ladder"

const ladderSetup = `
users: [{username: eng}, {username: pads.qa}, {username: pads.qa2}, {username: pads.qa3}, {username: pads.lead},
  {username: brakes.eng}, {username: brakes.qa}, {username: brakes.lead}, {username: sys.qa}, {username: sys.lead},
  {username: drive.eng}, {username: guest}, {username: admin}, {username: keeper}, {username: fixer}]
projects:
  - key: ladder
    name: Ladder
    teams: [{name: Systems}, {name: Brakes, parent: Systems}, {name: Pads, parent: Brakes}, {name: Drive, parent: Systems}]
    members:
      - {user: eng, team: Pads, role: Developer}
      - {user: pads.qa, team: Pads, role: Reviewer}
      - {user: pads.qa2, team: Pads, role: Reviewer}
      - {user: pads.qa3, team: Pads, role: Reviewer}
      - {user: pads.lead, team: Pads, role: Team Leader}
      - {user: brakes.eng, team: Brakes, role: Developer}
      - {user: brakes.qa, team: Brakes, role: Reviewer}
      - {user: brakes.lead, team: Brakes, role: Team Leader}
      - {user: sys.qa, team: Systems, role: Reviewer}
      - {user: sys.lead, team: Systems, role: Team Leader}
      - {user: drive.eng, team: Drive, role: Developer}
      - {user: guest, privileges: [PROJECT_RO]}
      - {user: admin, privileges: [PROJECT, PROJECT_RO, BASELINE_RO]}
      - {user: keeper, privileges: [PROJECT]}
      - {user: fixer, privileges: [BASELINE_RW, ALLOW_EXPORT, ITEM_CREATE]}
`

// NewLadder returns a site for reviews, with the rows of a table whose columns are
// id, title, owner and state. Its teams are Systems > Brakes > Pads, each with a
// leader and reviewers, and Drive beside Brakes.
func NewLadder(t testing.TB, rows string) *Site {
	t.Helper()
	site := NewSite(t, ladderSetup)
	if rows != "" {
		site.Load(Ladder, "id,title,owner,state\n"+rows)
	}
	return site
}

// ApplyToLadder applies fields of a project, such as "rules: [...]", to the Ladder.
func (s *Site) ApplyToLadder(fields string) {
	s.T.Helper()
	s.Apply("projects: [{key: " + Ladder + ", " + fields + "}]")
}

// Change makes a change of setup as MANAGER.
func (s *Site) Change(change store.Change) {
	s.T.Helper()
	Must(s.T, Err(s.Viewer(models.ManagerName).ChangeSetup(s.T.Context(), change)))
}

// Holding is the change after which a member of the Ladder has exactly some privileges.
func Holding(username string, privileges models.Privileges) store.Change {
	return store.Change{Edit: func(setup *models.Setup) error {
		setup.Members.Update(func(member *models.Membership) {
			if setup.Users[member.User].Username == username {
				member.Privileges = privileges
			}
		})
		return nil
	}}
}

// MovingTeam is the change that puts a team of the Ladder under another, or with "" at the top.
func MovingTeam(name, parent string) store.Change {
	return store.Change{Edit: func(setup *models.Setup) error {
		team, _ := models.FindNamed(setup.Teams.All(), name)
		above, _ := models.FindNamed(setup.Teams.All(), parent)
		team.Parent = above.ID
		setup.Teams.Put(team)
		return nil
	}}
}

// Submit opens a review in the Ladder, and returns its Ref.
func (s *Site) Submit(submitter, reviewer string, items ...string) string {
	s.T.Helper()
	review, err := s.As(submitter, Ladder).Submit(s.T.Context(), store.Submission{Items: items, Reviewers: []string{reviewer}})
	Must(s.T, err)
	return review.Ref
}

// Approved is Submit for a review in which the reviewer has approved every item.
func (s *Site) Approved(submitter, reviewer string, items ...string) string {
	s.T.Helper()
	ref := s.Submit(submitter, reviewer, items...)
	Must(s.T, Err(s.As(reviewer, Ladder).Vote(s.T.Context(), ref, store.Ballot{Remaining: true, Verdict: models.Approve})))
	return ref
}

// Pass takes drafts of the Ladder one level up.
func (s *Site) Pass(submitter, reviewer string, items ...string) {
	s.T.Helper()
	Must(s.T, Err(s.As(submitter, Ladder).Register(s.T.Context(), s.Approved(submitter, reviewer, items...), "")))
}

// OpenBaseline opens a baseline of the Ladder.
func (s *Site) OpenBaseline(name string) {
	s.T.Helper()
	Must(s.T, Err(s.As("admin", Ladder).OpenBaseline(s.T.Context(), name)))
}

// CloseBaseline closes a baseline of the Ladder.
func (s *Site) CloseBaseline(name string) {
	s.T.Helper()
	Must(s.T, Err(s.As("admin", Ladder).CloseBaseline(s.T.Context(), name)))
}

// Owners lists every instance of the Ladder as "KEY owner state", with "frozen"
// after a draft that is in an open review.
func (s *Site) Owners() (lines []string) {
	s.T.Helper()
	manager := s.As(models.ManagerName, Ladder)
	Must(s.T, manager.Each(s.T.Context(), models.ItemQuery{States: models.States}, func(item models.Item) error {
		line := item.Key + " " + manager.Site.OwnerRef(item.Owner) + " " + string(item.State)
		if item.InReview {
			line += " frozen"
		}
		lines = append(lines, line)
		return nil
	}))
	return lines
}
