package site

import (
	"ambit/handlers"
	"ambit/handlers/setup"
	"ambit/models"
	"ambit/views/siteview"
)

// Domains shows the tree of the domains that the viewer administers, within those around them.
func Domains(r *handlers.Request) error {
	if !duties(r).Rules {
		return errNoDuty
	}
	query, site := r.Query(), r.Site()
	inner := map[models.Domain][]models.Domain{}
	seen := map[models.Domain]bool{}
	for _, domain := range site.DomainsAdministered(r.Me()) {
		if !handlers.Matches(query, site.DomainName(domain)) {
			continue
		}
		chain := site.Chain(domain)
		for i, step := range chain[1:] {
			if !seen[step] {
				seen[step], inner[chain[i]] = true, append(inner[chain[i]], step)
			}
		}
	}
	var nodes []siteview.DomainNode
	var grow func(models.Domain, int)
	grow = func(domain models.Domain, depth int) {
		nodes = append(nodes, siteview.DomainNode{Domain: domain, Depth: depth})
		for _, child := range inner[domain] {
			grow(child, depth+1)
		}
	}
	grow(models.Domain{}, 0)
	return r.Show(siteview.Domains(setup.Paged(r, "/admin/domains", nodes)))
}

// domainAt returns the domain that the address names, if the viewer administers it.
func domainAt(r *handlers.Request) (domain models.Domain, err error) {
	org, team := handlers.ParseID[models.OrgID](r.Param("domain")), handlers.ParseID[models.SharedTeamID](r.Param("domain"))
	switch {
	case r.Project != nil:
		domain.Project = r.ProjectID()
	case r.Site().Organizations.Has(org):
		domain.Org = org
	case r.Site().SharedTeams.Has(team):
		domain.SharedTeam = team
	case r.Param("domain") != "site":
		return domain, models.ErrNotFound
	}
	if !r.Site().AdministersDomain(r.Me(), domain) {
		return domain, models.ErrNotFound
	}
	return domain, nil
}
