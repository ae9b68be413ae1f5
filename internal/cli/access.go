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

// open returns the project as the asker has it, and the user.
func (q question) open(e *env) (*store.Project, models.UserID, error) {
	asker, err := e.project(q.Project)
	if err != nil {
		return nil, 0, err
	}
	user, found := asker.Site.UserNamed(q.User)
	if err := asker.Scope.MayAskAbout(user.ID); err != nil {
		return nil, 0, err
	}
	if !found {
		return nil, 0, fmt.Errorf("There is no profile %q.", q.User)
	}
	return asker, user.ID, nil
}

type accessListCommand struct {
	Question question `embed:""`
}

func (c *accessListCommand) Run(e *env) error {
	asker, user, err := c.Question.open(e)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(e.Out)
	if err := asker.EachSeenBy(e.ctx, user, models.ItemQuery{States: models.States}, func(item models.Item) error {
		_, err := fmt.Fprintf(out, "%s\t%s\t%s\n", item.Key, item.State, item.Level)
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
	asker, user, err := c.Question.open(e)
	if err != nil {
		return err
	}
	item, err := asker.FindAs(e.ctx, user, c.Key)
	if err != nil {
		return unlessMissing(err, "There is no item %q that %s can see.", c.Key, asker.User().Username)
	}
	scope, _ := asker.Site.Scope(user, asker.Scope.Project.ID)
	reasons := scope.Explain(asker.Scope, item.Facts)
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
