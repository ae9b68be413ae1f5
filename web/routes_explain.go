package web

// explainRoutes are those of why, who, the access report and leaving.
func explainRoutes() []Route { return nil }
