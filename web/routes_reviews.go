package web

// reviewRoutes are those of reviews, baselines and the Configuration Log.
func reviewRoutes() []Route { return nil }
