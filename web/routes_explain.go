package web

import "ambit/handlers/explain"

// explainRoutes are those of why, who, the access report and leaving.
func explainRoutes() []Route {
	return inProject(nil,
		get("/items/:item/access", explain.Why),
		get("/items/:item/who", explain.Who),
	)
}
