package web

// identityRoutes are those of single sign-on, tokens and the API.
func identityRoutes() []Route { return nil }
