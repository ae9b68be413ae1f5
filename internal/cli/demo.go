package cli

import (
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"ambit/internal/demo"
	"ambit/internal/store"
)

type demoCommand struct {
	Serve serveCommand `embed:""`
	Items int          `default:"400" help:"About how many items the main project gets."`
}

func (c *demoCommand) Run(e *env) (err error) {
	if c.Items < 0 {
		return errors.New("--items cannot be negative")
	}
	if e.location == "" {
		folder, err := os.MkdirTemp("", "ambit-demo-")
		if err != nil {
			return err
		}
		e.location = filepath.Join(folder, "demo.db")
		e.afterClose = func() error { return os.RemoveAll(folder) }
	}
	return c.Serve.serve(e, func(site *store.Store, _ string) error {
		e.warn("Building the sample site…")
		password := "demo-" + strings.ToLower(rand.Text()[:8])
		signIns, err := demo.Build(e.ctx, site, c.Items, password)
		if err != nil {
			return err
		}
		e.say("This is a sample site. Sign in as any of these:\n\n  %-12s %-15s %s", "Username", "Password", "Who")
		for _, signIn := range signIns {
			e.say("  %-12s %-15s %s", signIn.Username, password, signIn.Who)
		}
		e.say("")
		return nil
	})
}
