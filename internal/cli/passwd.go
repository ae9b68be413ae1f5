package cli

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"

	"ambit/internal/store"
	"ambit/models"
)

type passwdCommand struct {
	User string `arg:"" help:"The profile's username."`
}

func (c *passwdCommand) Run(e *env) error {
	viewer, err := e.viewer()
	if err != nil {
		return err
	}
	user, _ := viewer.Site.UserNamed(c.User)
	if err := viewer.Site.MayControl(viewer.Actor, user.ID); err != nil {
		return unlessMissing(err, "There is no profile %q.", c.User)
	}
	password, err := readPassword(e)
	if err != nil {
		return err
	}
	if _, err := viewer.ChangeSetup(e.ctx, store.Change{Passwords: map[string]string{user.Username: password}}); err != nil {
		return err
	}
	e.say("The password of %s is set.", user.Username)
	return nil
}

// readPassword asks twice at a terminal, and otherwise reads the first line.
func readPassword(e *env) (string, error) {
	terminal, isFile := e.In.(*os.File)
	if !isFile || !term.IsTerminal(int(terminal.Fd())) {
		line, err := bufio.NewReader(io.LimitReader(e.In, 8*models.MaxPassword)).ReadString('\n')
		if errors.Is(err, io.EOF) {
			err = nil
		}
		return strings.TrimRight(line, "\r\n"), err
	}
	var typed [2][]byte
	for i, prompt := range []string{"New password: ", "Again: "} {
		_, err := fmt.Fprint(e.Err, prompt)
		if err == nil {
			typed[i], err = term.ReadPassword(int(terminal.Fd()))
		}
		if e.warn(""); err != nil {
			return "", err
		}
	}
	if string(typed[0]) != string(typed[1]) {
		return "", errors.New("The two passwords differ.")
	}
	return string(typed[0]), nil
}
