package web

func itemRoutes() []Route { return nil }

func folderRoutes() []Route { return nil }
