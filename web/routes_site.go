package web

import "ambit/handlers/site"

// siteRoutes are those of the start page, projects and administration.
func siteRoutes() []Route {
	return []Route{
		get("/", site.Start),
		form("/new-project", site.NewProjectForm),
		post("/new-project", site.CreateProject),
	}
}
