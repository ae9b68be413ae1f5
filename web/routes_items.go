package web

func itemRoutes() []Route { return nil }
