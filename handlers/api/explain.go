package api

import (
	"ambit/access"
	"ambit/handlers"
	"ambit/models"
)

type explanation struct {
	User    string `json:"user"`
	Ref     string `json:"ref"`
	Level   string `json:"level" enum:"none,RO,RW"`
	Steps   []step `json:"steps"`
	ToRaise string `json:"to_raise,omitempty" doc:"What the next level would take."`
}

type step struct {
	Name   string `json:"name"`
	Reason string `json:"reason"`
	Level  string `json:"level" enum:"none,RO,RW" doc:"The level after this step."`
}

func explainAccess(r *handlers.Request, in *struct {
	AtItem
	User string `query:"user" doc:"Another user to ask about, which needs PROJECT."`
}) (explanation, error) {
	items, err := r.Project.Find(r.Context(), in.Item)
	if err != nil {
		return explanation{}, err
	}
	user := r.Viewer.User()
	if in.User != "" {
		user, _ = r.Site().UserNamed(in.User)
	}
	if err := r.Scope().MayAskAbout(user.ID); err != nil {
		return explanation{}, err
	}
	if user.ID == 0 {
		return explanation{}, models.Invalidf("user", "There is no profile %q.", models.Shorten(in.User, models.MaxName))
	}
	theirs, _ := r.Site().Scope(user.ID, r.ProjectID())
	reasons := theirs.Explain(r.Scope(), items[0].Facts)
	return explanation{
		User: user.Username, Ref: items[0].Ref(), Level: reasons.Level.String(), ToRaise: access.Paragraph(reasons.ToRaise),
		Steps: each(reasons.Steps, func(s access.Step) step { return step{s.Name, access.Paragraph(s.Sentences), s.Level.String()} }),
	}, nil
}
