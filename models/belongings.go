package models

// Belongings counts what belongs to an organization.
type Belongings struct {
	Profiles, Projects, SharedTeams int
}

// Belongings counts for every organization that has any.
func (s *Setup) Belongings() map[OrgID]Belongings {
	all := map[OrgID]Belongings{}
	add := func(org OrgID, more Belongings) {
		had := all[org]
		all[org] = Belongings{had.Profiles + more.Profiles, had.Projects + more.Projects, had.SharedTeams + more.SharedTeams}
	}
	for _, user := range s.Users {
		add(user.Org, Belongings{Profiles: 1})
	}
	for _, project := range s.Projects {
		add(project.Org, Belongings{Projects: 1})
	}
	for _, team := range s.SharedTeams {
		add(team.Org, Belongings{SharedTeams: 1})
	}
	return all
}
