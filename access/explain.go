package access

import (
	"ambit/models"
)

// Reasons explains one decision.
type Reasons struct {
	Level models.Level
	Steps []Step
	// ToRaise says what the next level would take. It is empty for RW.
	ToRaise []Sentence
	// BySwitch says which linked profile has more, if one does.
	BySwitch []Sentence
}

// Step is one of the five steps of a decision.
type Step struct {
	Name      string
	Sentences []Sentence
	// Level is the level after the step; entry gives none by itself.
	Level models.Level
	// Quiet says that the step changed nothing.
	Quiet bool
}

// explainer words the steps that Scope.decide took. It decides nothing itself.
type explainer struct {
	*Scope
	voice
	// asker limits the names of folders and projects that may be said.
	asker *Scope
	facts models.Facts
	steps steps
}

func (s *Scope) explainer(asker *Scope, facts models.Facts) *explainer {
	e := &explainer{Scope: s, voice: thirdPerson(s.User.Username), asker: asker, facts: facts, steps: s.decide(facts)}
	if asker.User.ID == s.User.ID {
		e.voice = secondPerson
	}
	return e
}

// Explain tells the asker why the scope's user has their level on an instance.
func (s *Scope) Explain(asker *Scope, facts models.Facts) Reasons {
	e := s.explainer(asker, facts)
	entry := Step{Name: "Entry", Sentences: e.entry()}
	if !s.Enters() {
		return Reasons{Steps: []Step{entry}, ToRaise: []Sentence{e.toEnter()}, BySwitch: e.bySwitch()}
	}
	d := e.steps
	return Reasons{
		Level: d.decided,
		Steps: []Step{
			entry,
			{Name: "Ownership", Sentences: e.ownership(), Level: d.owned},
			{Name: "Policy rules", Sentences: e.policy(), Level: d.ruled, Quiet: d.ruled == d.owned && d.verdict.denied == 0},
			{Name: "Folder", Sentences: e.folder(), Level: d.capped, Quiet: d.capped == d.ruled},
			{Name: "Freeze", Sentences: e.freeze(), Level: d.decided, Quiet: d.decided == d.capped},
		},
		ToRaise:  e.toRaise(),
		BySwitch: e.bySwitch(),
	}
}

func (e *explainer) bySwitch() []Sentence {
	reader := e.reader(e.facts)
	if reader.Via == nil {
		return nil
	}
	return []Sentence{say("{} can switch to {!}, which can {} it.", e.subject, reader.Via.User.Username, verbs[reader.Best])}
}

// Decisive returns the sentences of the steps that gave the level, for a list
// of many people.
func (r Reasons) Decisive() []Sentence {
	var sentences []Sentence
	for _, step := range r.Steps[1:] {
		if !step.Quiet && step.Level > models.None {
			sentences = append(sentences, step.Sentences...)
		}
	}
	return sentences
}

// MayAskAbout decides whether the viewer may have a user's access explained.
func (s *Scope) MayAskAbout(user models.UserID) error {
	if user == s.User.ID {
		return nil
	}
	return s.Require(models.ProjectAdmin, "Asking about someone else's access")
}

// MayAskWho decides whether the viewer may list everyone who reaches an instance.
func (s *Scope) MayAskWho(facts models.Facts) error {
	switch level := s.Level(facts); {
	case level == models.None:
		return models.ErrNotFound
	case level == models.RO && !s.Has(models.ProjectAdmin):
		return models.Forbiddenf("Seeing who else has access needs RW on the item, or the privilege PROJECT.")
	}
	return nil
}
