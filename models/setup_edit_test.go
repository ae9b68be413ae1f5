package models

import (
	"reflect"
	"testing"
)

func TestDeletingNothingChangesNothing(t *testing.T) {
	before := NewSetup()
	project := before.AddProject(Project{Key: "p", Name: "P", Org: DefaultOrg}).ID
	team := NextID[TeamID](before)
	before.Teams.Put(Team{ID: team, Project: project, Name: "Top"})
	before.Grants.Put(Grant{Project: project, Role: RoleGuest, User: Manager})
	before.Rules.Put(Rule{ID: NextID[RuleID](before), Effect: EffectAbsoluteDeny, Rights: Read})
	for name, remove := range map[string]func(*Setup){
		"team":         func(s *Setup) { s.DeleteTeam(0, team, team) },
		"role":         func(s *Setup) { s.DeleteRole(0) },
		"group":        func(s *Setup) { s.DeleteGroup(0) },
		"shared team":  func(s *Setup) { s.DeleteSharedTeam(0) },
		"organization": func(s *Setup) { s.DeleteOrganization(0) },
	} {
		after := before.Clone()
		if remove(after); !reflect.DeepEqual(after, before) {
			t.Errorf("deleting the %s with the id zero changed the setup", name)
		}
	}
}
