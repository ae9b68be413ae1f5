package access_test

import (
	"fmt"
	"testing"

	"ambit/access"
	"ambit/internal/testkit/random"
	"ambit/models"
)

// largeSetup has one project with 5,000 members, 500 teams, 1,000 folders and ten
// rules. Each member is in three of 500 nested groups, and every other folder has
// permissions for three of them.
func largeSetup(r random.Source) (setup *models.Setup, project models.ProjectID, users []models.UserID) {
	setup = models.NewSetup()
	project = setup.AddProject(models.Project{Key: "large", Name: "Large", Org: models.DefaultOrg}).ID
	teams, groups := []models.TeamID{0}, []models.GroupID{}
	for n := range 500 {
		team, group := models.NextID[models.TeamID](setup), models.NextID[models.GroupID](setup)
		setup.Teams.Put(models.Team{ID: team, Project: project, Name: fmt.Sprint("Team ", n), Parent: random.Pick(r, teams)})
		setup.Groups.Put(models.Group{ID: group, Name: fmt.Sprint("Group ", n)})
		if n > 0 {
			setup.Subgroups.Put(models.Subgroup{Parent: random.Pick(r, groups), Child: group})
		}
		teams, groups = append(teams, team), append(groups, group)
	}
	for n := range 5000 {
		user := models.NextID[models.UserID](setup)
		setup.Users.Put(models.User{ID: user, Username: fmt.Sprint("user", n), Org: models.DefaultOrg})
		setup.Members.Put(models.Membership{Project: project, User: user, Team: random.Pick(r, teams[1:]), Privileges: setup.Roles[models.RoleTeamLeader].Privileges})
		for range 3 {
			setup.GroupMembers.Put(models.GroupUser{Group: random.Pick(r, groups), User: user})
		}
		users = append(users, user)
	}
	folders := []models.FolderID{setup.EnsureFolder(project, models.ItemsRoot).ID}
	for n := range 1000 {
		folder := models.NextID[models.FolderID](setup)
		setup.Folders.Put(models.Folder{ID: folder, Project: project, Parent: random.Pick(r, folders), Name: fmt.Sprint("Folder ", n)})
		for range 3 * (n % 2) {
			setup.FolderPermissions.Put(models.FolderPermission{Folder: folder, Group: random.Pick(r, groups), Permission: random.Pick(r, models.Permissions)})
		}
		folders = append(folders, folder)
	}
	for range 10 {
		setup.Rules.Put(models.Rule{ID: models.NextID[models.RuleID](setup), Subject: models.Subject{Group: models.Everyone},
			Effect: random.Pick(r, models.Effects), Rights: models.Rights(1 + r.IntN(7)), Type: models.TypeTest, State: random.Pick(r, models.States)})
	}
	return setup, project, users
}

func BenchmarkDecision(b *testing.B) {
	r := random.New(1)
	setup, project, users := largeSetup(r)
	scope, _ := access.NewSite(setup).Scope(users[0], project)
	space := random.SpaceOf(setup, project)
	var facts [4096]models.Facts
	for i := range facts {
		facts[i] = r.Facts(space)
	}
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		scope.Level(facts[i%len(facts)])
	}
}

// BenchmarkEveryScope compiles the scopes of all 5,000 members, as a preview does.
func BenchmarkEveryScope(b *testing.B) {
	setup, project, users := largeSetup(random.New(1))
	b.ReportAllocs()
	for b.Loop() {
		site := access.NewSite(setup)
		for _, user := range users {
			site.Scope(user, project)
		}
	}
}

func TestADecisionAllocatesNothing(t *testing.T) {
	r := random.New(1)
	setup := r.Setup()
	site := access.NewSite(setup)
	project, _ := site.ProjectKeyed(random.MainProject)
	facts := r.Facts(random.SpaceOf(setup, project.ID))
	for _, user := range site.UsersByName() {
		scope, _ := site.Scope(user.ID, project.ID)
		if n := testing.AllocsPerRun(10, func() { scope.Level(facts); scope.Downloads(facts); scope.NeedsBaselineRW(facts) }); n > 0 {
			t.Errorf("a decision for %s allocates %v times", user.Username, n)
		}
	}
}
