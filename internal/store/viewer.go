package store

import (
	"context"
	"crypto/rand"

	"ambit/access"
	"ambit/models"
)

// Viewer is the store as one acting profile uses it. It serves one request or
// one command, and is not safe for concurrent use.
type Viewer struct {
	store *Store
	Actor access.Actor
	// Site is the setup as the viewer's last transaction saw it.
	Site *access.Site
	via  models.Channel
	// occasion names the sign-in, the command or the day of a token, for what is
	// logged once in each.
	occasion string
}

// User returns the acting profile.
func (v *Viewer) User() models.User { return v.Site.Users[v.Actor.User] }

// Command returns the viewer for a command that acts as the named profile.
// Whoever runs a command has the database, so there is no password to ask for.
func (s *Store) Command(ctx context.Context, username string) (*Viewer, error) {
	site, err := s.site(ctx)
	if err != nil {
		return nil, err
	}
	user, found := site.UserNamed(username)
	if !found {
		return nil, models.Errorf(models.NotFound, "There is no profile %q.", username)
	}
	if user.Disabled {
		return nil, models.Errorf(models.SignedOut, "The profile %s is disabled.", user.Username)
	}
	return &Viewer{store: s, Actor: access.Self(user.ID), Site: site, via: models.ViaCommand, occasion: rand.Text()}, nil
}

// Project is a viewer within one project.
type Project struct {
	*Viewer
	// Scope is the viewer's scope as the last transaction saw it.
	Scope *access.Scope
}

// Enter returns the viewer within the project that has the key. A project that
// the viewer cannot enter is not found.
func (v *Viewer) Enter(key string) (*Project, error) {
	project, _ := v.Site.ProjectKeyed(key)
	scope, enters := v.Site.Scope(v.Actor.User, project.ID)
	if !enters {
		return nil, models.ErrNotFound
	}
	return &Project{Viewer: v, Scope: scope}, nil
}
