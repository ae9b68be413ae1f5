package web

import (
	"slices"

	"ambit/access"
	"ambit/handlers/explain"
)

// explainRoutes are those of why, who, the access report and leaving.
func explainRoutes() []Route {
	return slices.Concat(
		inProject(nil,
			get("/items/:item/access", explain.Why),
			get("/items/:item/who", explain.Who),
		),
		inProject((*access.Scope).MayAdminister,
			get("/setup/report", explain.Report),
			get("/setup/report.csv", explain.ReportCSV),
			get("/setup/report.xlsx", explain.ReportXLSX),
			form("/setup/profiles/:user/leave", explain.LeaveForm),
			post("/setup/profiles/:user/leave", explain.Leave),
		),
	)
}
