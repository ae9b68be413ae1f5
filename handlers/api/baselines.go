package api

import (
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"ambit/handlers"
	"ambit/models"
)

// Baseline is a named state of a project's items.
type Baseline struct {
	Name     string    `json:"name"`
	OpenedAt time.Time `json:"opened_at"`
	OpenedBy string    `json:"opened_by"`
	ClosedAt time.Time `json:"closed_at,omitzero" doc:"Absent while the baseline is open."`
	ClosedBy string    `json:"closed_by,omitempty"`
}

type baselineSummary struct {
	Baseline
	Holds   int  `json:"holds" doc:"How many of its versions you see."`
	Added   int  `json:"added" doc:"How many of those entered with it."`
	Amended bool `json:"amended" doc:"One of them was edited with BASELINE_RW."`
}

type baselineList struct {
	Baselines []baselineSummary `json:"baselines"`
}

type newBaseline struct {
	Name string `json:"name"`
}

func baselineOperations(api huma.API) {
	const baselines = "/projects/{project}/baselines"
	register(api, "list-baselines", "GET "+baselines, http.StatusOK, "List baselines, newest first", listBaselines)
	register(api, "open-baseline", "POST "+baselines, http.StatusCreated, "Open a baseline", openBaseline)
	register(api, "close-baseline", "POST "+baselines+"/{baseline}/close", http.StatusOK, "Close the open baseline", closeBaseline)
}

func baselineOf(r *handlers.Request, b models.Baseline) Baseline {
	return Baseline{b.Name, b.OpenedAt, username(r, b.OpenedBy), b.ClosedAt, username(r, b.ClosedBy)}
}

func listBaselines(r *handlers.Request, _ *InProject) (baselineList, error) {
	found, err := r.Project.Baselines(r.Context())
	return baselineList{each(found, func(b models.BaselineSummary) baselineSummary {
		return baselineSummary{baselineOf(r, b.Baseline), b.Holds, b.Added, b.Amended}
	})}, err
}

func openBaseline(r *handlers.Request, in *struct {
	InProject
	Body newBaseline
}) (Baseline, error) {
	opened, err := r.Project.OpenBaseline(r.Context(), in.Body.Name)
	return baselineOf(r, opened), err
}

func closeBaseline(r *handlers.Request, in *struct {
	InProject
	Name string `path:"baseline" doc:"The baseline's name; percent-encoded."`
}) (Baseline, error) {
	closed, err := r.Project.CloseBaseline(r.Context(), in.Name)
	return baselineOf(r, closed), err
}
