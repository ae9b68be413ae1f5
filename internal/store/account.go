package store

import (
	"context"
	"errors"
	"time"

	"ambit/access"
	db "ambit/internal/store/database"
	"ambit/internal/store/signin"
	"ambit/models"
)

// AwaitsWelcome reports whether MANAGER has no password yet.
func (s *Store) AwaitsWelcome(ctx context.Context) (bool, error) {
	has, err := signin.HasPassword(s.db.Direct(ctx), models.Manager)
	return !has, err
}

// NewWelcomeToken returns a token with which MANAGER's first password can be set
// once, within a day, or "" if MANAGER has a password.
func (s *Store) NewWelcomeToken(ctx context.Context) (token string, err error) {
	if waiting, err := s.AwaitsWelcome(ctx); err != nil || !waiting {
		return "", err
	}
	err = s.db.Write(ctx, func(raw *db.Tx) (err error) {
		token, err = signin.AddWelcome(raw, s.now())
		return err
	})
	return resultUnless(err, token)
}

// CheckWelcomeToken refuses a token that cannot set MANAGER's password.
func (s *Store) CheckWelcomeToken(ctx context.Context, token string) error {
	return signin.CheckWelcome(s.db.Direct(ctx), token, s.now())
}

// Welcome sets MANAGER's first password with a token.
func (s *Store) Welcome(ctx context.Context, token, plain string) error {
	if err := s.CheckWelcomeToken(ctx, token); err != nil {
		return err
	}
	hashed, err := signin.Hash(models.ManagerName, plain)
	if err != nil {
		return err
	}
	manager := &Viewer{store: s, Actor: access.Self(models.Manager), via: models.ViaBrowser}
	return manager.write(ctx, ownSetup, func(t *tx) error { return t.signIns().Welcome(token, hashed) })
}

// HasPassword reports whether the viewer's profile has one.
func (v *Viewer) HasPassword(ctx context.Context) (bool, error) {
	return signin.HasPassword(v.store.db.Direct(ctx), v.Actor.User)
}

// ChangePassword sets the viewer's own password. A wrong current one counts as a
// failed sign-in from the address.
func (v *Viewer) ChangePassword(ctx context.Context, current, next, address string) error {
	if err := v.Actor.MayActForSelf(); err != nil {
		return err
	}
	hashed, err := signin.Hash(v.User().Username, next)
	if err != nil {
		return err
	}
	if next == current {
		return models.Invalidf("password", "The new password must differ from the current one.")
	}
	verified, err := v.verifyOwn(ctx, current, address)
	if err != nil {
		return err
	}
	return v.writeSignIns(ctx, func(t signin.Tx) error { return t.ReplacePassword(verified, hashed) })
}

// ConfirmPassword checks the viewer's own password, as ChangePassword does.
func (v *Viewer) ConfirmPassword(ctx context.Context, current, address string) error {
	_, err := v.verifyOwn(ctx, current, address)
	return err
}

func (v *Viewer) verifyOwn(ctx context.Context, current, address string) (signin.Credential, error) {
	attempt := Attempt{Username: v.User().Username, Password: current, Address: address}
	stored, err := v.store.throttle.Verify(ctx, v.store.db, v.User(), attempt, v.store.now())
	if errors.Is(err, signin.ErrWrongPassword) {
		return stored, models.Invalidf("current", "That is not your current password.")
	}
	return stored, err
}

// CreateToken makes an API token for the viewer's profile and returns its secret,
// which cannot be read again.
func (v *Viewer) CreateToken(ctx context.Context, token NewToken) (secret string, err error) {
	err = v.writeSignIns(ctx, func(t signin.Tx) (err error) {
		secret, err = t.CreateToken(newRef("t"), token)
		return err
	})
	return resultUnless(err, secret)
}

// Tokens lists the tokens of the viewer's profile, newest first.
func (v *Viewer) Tokens(ctx context.Context) ([]models.Token, error) {
	return signin.Tokens(v.store.db.Direct(ctx), v.Actor, v.store.now())
}

// RevokeToken ends one of the viewer's tokens, on every server at once.
func (v *Viewer) RevokeToken(ctx context.Context, ref string) error {
	if !storable(ref) {
		return models.ErrNotFound
	}
	return v.writeSignIns(ctx, func(t signin.Tx) error { return t.RevokeToken(ref) })
}

// MayLink refuses a viewer who cannot have an identity linked.
func (v *Viewer) MayLink() error { return signin.MayLink(v.Actor) }

// LinkIdentity lets an identity sign in as the viewer's profile.
func (v *Viewer) LinkIdentity(ctx context.Context, identity Identity) error {
	return v.writeSignIns(ctx, func(t signin.Tx) error { return t.LinkOwn(identity) })
}

// LinkedSince tells when the viewer's profile was linked to an account at an
// issuer; the time is zero if it is not.
func (v *Viewer) LinkedSince(ctx context.Context, issuer string) (time.Time, error) {
	return signin.LinkedSince(v.store.db.Direct(ctx), v.Actor.User, issuer)
}

// UnlinkIdentity ends single sign-on for the viewer's profile, and its other sign-ins.
func (v *Viewer) UnlinkIdentity(ctx context.Context) error {
	return v.writeSignIns(ctx, signin.Tx.UnlinkOwn)
}
