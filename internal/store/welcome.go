package store

import (
	"context"
	"crypto/rand"
	"time"

	"ambit/access"
	db "ambit/internal/store/database"
	"ambit/internal/store/password"
	"ambit/models"
)

const welcomeLife = 24 * time.Hour

// NewWelcomeToken returns a token with which MANAGER's first password can be set
// once, within a day, or "" if MANAGER has a password.
func (s *Store) NewWelcomeToken(ctx context.Context) (string, error) {
	if waiting, err := s.AwaitsWelcome(ctx); err != nil || !waiting {
		return "", err
	}
	token := rand.Text()
	return token, s.db.Write(ctx, func(raw *db.Tx) error {
		return raw.Exec(db.Q(`INSERT INTO welcome_links VALUES (?, ?)`, fingerprint(token), s.now()))
	})
}

// AwaitsWelcome reports whether MANAGER has no password yet.
func (s *Store) AwaitsWelcome(ctx context.Context) (bool, error) {
	c, err := readCredential(s.db.Direct(ctx), models.Manager)
	return c.hash == "", err
}

// CheckWelcomeToken refuses a token that cannot set MANAGER's password.
func (s *Store) CheckWelcomeToken(ctx context.Context, token string) error {
	return s.checkWelcome(s.db.Direct(ctx), token)
}

func (s *Store) checkWelcome(raw *db.Tx, token string) error {
	valid, err := raw.Exists(db.Q(`SELECT 1 FROM welcome_links WHERE token_hash = ? AND made_at > ? AND NOT EXISTS (SELECT 1 FROM credentials WHERE user_id = ?)`,
		fingerprint(token), s.now().Add(-welcomeLife), models.Manager))
	if err == nil && !valid {
		return models.Errorf(models.NotFound, "This link has been used or is too old. While MANAGER has no password, the server prints a new link each time that it starts.")
	}
	return err
}

// Welcome sets MANAGER's first password with a token.
func (s *Store) Welcome(ctx context.Context, token, plain string) error {
	if err := s.CheckWelcomeToken(ctx, token); err != nil {
		return err
	}
	if err := models.CheckPassword("password", plain); err != nil {
		return err
	}
	hash := password.Hash(plain)
	manager := &Viewer{store: s, Actor: access.Self(models.Manager), via: models.ViaBrowser}
	return manager.write(ctx, ownSetup, func(t *tx) error {
		if err := s.checkWelcome(t.Tx, token); err != nil {
			return err
		}
		if err := t.Exec(db.Q(`DELETE FROM welcome_links`)); err != nil {
			return err
		}
		return t.saveCredential(models.Manager, credential{hash: hash})
	})
}
