package cli

import (
	"bufio"
	"errors"
	"fmt"

	"ambit/access"
	"ambit/internal/store"
	"ambit/models"
)

// question is what both access commands ask: about one user in one project.
type question struct {
	Project string `required:"" placeholder:"KEY" help:"The project's key."`
	User    string `required:"" help:"Whose access to look at."`
}

// open returns the project as the asker has it, and the user's scope. If the user
// enters the project, it also returns the project as the user has it.
func (q question) open(e *env) (asker, user *store.Project, scope *access.Scope, err error) {
	if asker, err = e.project(q.Project); err != nil {
		return nil, nil, nil, err
	}
	subject, found := asker.Site.UserNamed(q.User)
	if err := asker.Scope.MayAskAbout(subject.ID); err != nil {
		return nil, nil, nil, err
	}
	if !found {
		return nil, nil, nil, fmt.Errorf("There is no profile %q.", q.User)
	}
	scope, enters := asker.Site.Scope(subject.ID, asker.Scope.Project.ID)
	if !enters {
		return asker, nil, scope, nil
	}
	viewer, err := e.opened.Command(e.ctx, q.User)
	if err == nil {
		user, err = viewer.Enter(q.Project)
	}
	return asker, user, scope, err
}

type accessListCommand struct {
	Question question `embed:""`
}

func (c *accessListCommand) Run(e *env) error {
	asker, user, _, err := c.Question.open(e)
	if err != nil || user == nil {
		return err
	}
	out := bufio.NewWriter(e.Out)
	if err := user.Each(e.ctx, models.ItemQuery{States: models.States}, func(item models.Item) (err error) {
		if asker.Scope.Level(item.Facts) > models.None {
			_, err = fmt.Fprintf(out, "%s\t%s\t%s\n", item.Key, item.State, item.Level)
		}
		return err
	}); err != nil {
		return err
	}
	return out.Flush()
}

type accessExplainCommand struct {
	Question question `embed:""`
	Key      string   `arg:"" help:"A key, or KEY@REF for one instance."`
}

func (c *accessExplainCommand) Run(e *env) error {
	asker, user, scope, err := c.Question.open(e)
	if err != nil {
		return err
	}
	// A bare key means what it means to the user, if it means anything to them.
	ref := c.Key
	if user != nil {
		if theirs, err := user.Find(e.ctx, ref); err == nil && asker.Scope.LevelOn(theirs[0].Instance) > models.None {
			ref = theirs[0].Ref()
		}
	}
	items, err := asker.Find(e.ctx, ref)
	if err != nil {
		return unlessMissing(err, "There is no item %q that %s can see.", c.Key, asker.User().Username)
	}
	reasons := scope.Explain(asker.Scope, items[0].Facts)
	e.say("%s", reasons.Level)
	for i, step := range reasons.Steps {
		e.say("%d. %s: %s", i+1, step.Name, access.Paragraph(step.Sentences))
	}
	if len(reasons.ToRaise) > 0 {
		e.say("%s would take: %s", reasons.Level+1, access.Paragraph(reasons.ToRaise))
	}
	if len(reasons.BySwitch) > 0 {
		e.say("%s", access.Paragraph(reasons.BySwitch))
	}
	return nil
}

// unlessMissing words models.ErrNotFound, which speaks of addresses, for a command.
func unlessMissing(err error, format string, args ...any) error {
	if errors.Is(err, models.ErrNotFound) {
		return models.Errorf(models.NotFound, format, args...)
	}
	return err
}
