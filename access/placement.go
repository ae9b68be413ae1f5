package access

import (
	"slices"
	"strings"

	"ambit/models"
)

// ProjectName names a project to a user, unless the user cannot enter it.
func (s *Site) ProjectName(user models.UserID, project models.ProjectID) string {
	if !s.Enters(user, project) {
		return "a project that you cannot enter"
	}
	return s.Projects[project].Name
}

// MayPlace decides on putting one project below another, as a subproject or in a
// project group. Validate and CheckChange refuse a cycle and a lack of PROJECT
// too; this does so first, in words that name no project hidden from the user, and
// keeps a parent from being replaced unawares.
func (s *Site) MayPlace(user models.UserID, field string, above, below models.ProjectID, grouped bool) error {
	for _, id := range []models.ProjectID{above, below} {
		if !s.Holds(user, id, models.ProjectAdmin) {
			return models.Forbiddenf("Placing a project needs PROJECT on both, and you do not hold it in %s.", s.ProjectName(user, id))
		}
	}
	if project := s.Projects[below]; !grouped && project.Parent != 0 && project.Parent != above {
		return models.Invalidf(field, "A project has at most one parent, and that of %s is %s. Take it out of there first, or use a project group.",
			project.Name, s.ProjectName(user, project.Parent))
	}
	var names []string
	for _, id := range s.descent(below, above, map[models.ProjectID]bool{}) {
		names = append(names, s.ProjectName(user, id))
	}
	if names = slices.Compact(names); len(names) > 0 {
		return models.Invalidf(field, "That would make a cycle of projects: %s > %s.", strings.Join(names, " > "), names[0])
	}
	return nil
}

// descent lists the projects on a way down from one to another, both included, or
// nothing if there is no way.
func (s *Site) descent(from, to models.ProjectID, tried map[models.ProjectID]bool) []models.ProjectID {
	if from == to {
		return []models.ProjectID{from}
	}
	for _, source := range s.project(to).sources {
		if !tried[source] {
			tried[source] = true
			if way := s.descent(from, source, tried); way != nil {
				return append(way, to)
			}
		}
	}
	return nil
}
