package access

import "ambit/models"

// Menu is what the header of every page offers a user.
type Menu struct {
	// Projects are the first of those that the user enters; More says that there are others.
	Projects []models.Project
	More     bool
	// SiteDuties is HasSiteDuties.
	SiteDuties bool
	// CreatesProjects is the method of that name.
	CreatesProjects bool
}

const menuProjects = 12

// Menu returns a user's menu. It is remembered, since it takes a walk over every project.
func (s *Site) Menu(user models.UserID) Menu {
	return s.menus.get(user, func() Menu {
		standings := s.Standings(user)
		menu := Menu{More: len(standings) > menuProjects, SiteDuties: s.HasSiteDuties(user), CreatesProjects: s.CreatesProjects(user)}
		for _, standing := range standings[:min(len(standings), menuProjects)] {
			menu.Projects = append(menu.Projects, standing.Project)
		}
		return menu
	})
}
