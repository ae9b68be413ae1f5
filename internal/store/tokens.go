package store

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"strings"
	"time"

	"ambit/access"
	db "ambit/internal/store/database"
	"ambit/models"
)

// tokenPrefix lets secret scanners recognise a token.
const tokenPrefix = "ambit_"

// ErrNoToken is the one answer for a token that is missing, unknown, expired or
// revoked, or whose profile is disabled.
var ErrNoToken = models.Errorf(models.SignedOut, "This needs a valid API token in the header \"Authorization: Bearer TOKEN\". Create one under Account.")

// NewToken is a personal API token as someone asks for it.
type NewToken struct {
	Name     string
	Days     int
	ReadOnly bool
}

// CreateToken makes a token for the viewer's profile and returns its secret,
// which cannot be read again.
func (v *Viewer) CreateToken(ctx context.Context, token NewToken) (string, error) {
	secret, name := tokenPrefix+rand.Text(), strings.TrimSpace(token.Name)
	return resultUnless(v.write(ctx, keepSetup, func(t *tx) error {
		if err := t.requireOwnSignIn(); err != nil {
			return err
		}
		if err := models.CheckName("name", "A token's name", name); err != nil {
			return err
		}
		if token.Days < 1 || token.Days > models.MaxTokenDays {
			return models.Invalidf("days", "A token lasts from 1 to %d days.", models.MaxTokenDays)
		}
		var held int
		if err := t.Scan(db.Q(`SELECT COUNT(*) FROM api_tokens WHERE user_id = ?`, t.me()), &held); err != nil {
			return err
		}
		if held >= models.MaxTokens {
			return models.Invalidf("", "A profile can have %d tokens. Revoke one first.", models.MaxTokens)
		}
		expires := t.now.AddDate(0, 0, token.Days)
		kind := map[bool]string{true: "a read-only", false: "a read-write"}[token.ReadOnly]
		t.logForProfile(t.me(), models.LogEntry{Kind: models.LogProfile, Summary: "Created " + kind + " API token",
			Details: []models.Detail{{Field: "name", After: name}, {Field: "expires", After: expires.Format(time.DateOnly)}}})
		return t.Exec(db.Q(`INSERT INTO api_tokens VALUES (?, ?, ?, ?, ?, ?, ?, 0)`, fingerprint(secret), newRef("t"), t.me(), name, token.ReadOnly, t.now, expires))
	}), secret)
}

// requireOwnSignIn guards the making of new ways into a profile. Neither a switch
// nor a token may, nor a sign-in that a new password ended since the request began.
func (t *tx) requireOwnSignIn() error {
	if err := t.viewer.Actor.MayActForSelf(); err != nil || t.viewer.via == models.ViaCommand {
		return err
	}
	if live, err := t.Exists(db.Q(`SELECT 1 FROM sign_ins WHERE id = ?`, t.viewer.occasion)); err != nil || !live {
		return cmp.Or[error](err, models.ErrSignedOut)
	}
	return nil
}

// Tokens lists the tokens of the viewer's profile, newest first.
func (v *Viewer) Tokens(ctx context.Context) ([]models.Token, error) {
	if err := v.Actor.MayActForSelf(); err != nil {
		return nil, err
	}
	return db.All(v.store.db.Direct(ctx), db.Q(`SELECT ref, name, read_only, made_at, expires_at, used_at, expires_at <= ?
		FROM api_tokens WHERE user_id = ? ORDER BY made_at DESC, ref`, v.store.now(), v.Actor.User),
		func(t *models.Token) []any {
			return []any{&t.Ref, &t.Name, &t.ReadOnly, &t.MadeAt, &t.ExpiresAt, &t.UsedAt, &t.Expired}
		})
}

// RevokeToken ends one of the viewer's tokens, on every server at once.
func (v *Viewer) RevokeToken(ctx context.Context, ref string) error {
	if err := v.Actor.MayActForSelf(); err != nil {
		return err
	}
	if !storable(ref) {
		return models.ErrNotFound
	}
	return v.write(ctx, keepSetup, func(t *tx) error {
		var name string
		err := t.Scan(db.Q(`DELETE FROM api_tokens WHERE ref = ? AND user_id = ? RETURNING name`, ref, t.me()), &name)
		if errors.Is(err, db.ErrNoRows) {
			return models.ErrNotFound
		}
		t.logForProfile(t.me(), models.LogEntry{Kind: models.LogProfile, Summary: "Revoked an API token", Details: []models.Detail{{Field: "name", After: name}}})
		return err
	})
}

// Bearer returns the viewer that a token's secret stands for, or ErrNoToken. If
// the request is to change something, a read-only token is refused.
func (s *Store) Bearer(ctx context.Context, secret string, changes bool) (*Viewer, error) {
	var (
		epoch    int64
		ref      string
		user     models.UserID
		readOnly bool
		used     time.Time
	)
	now := s.now()
	err := s.firstQuery(ctx, db.Q(`SELECT (SELECT epoch FROM site), ref, user_id, read_only, used_at FROM api_tokens WHERE token_hash = ? AND expires_at > ?`,
		fingerprint(secret), now), &epoch, &ref, &user, &readOnly, &used)
	if errors.Is(err, db.ErrNoRows) {
		return nil, ErrNoToken
	} else if err != nil {
		return nil, err
	}
	viewer := &Viewer{store: s, Actor: access.Self(user), via: models.ViaAPI, occasion: ref + " " + now.Format(time.DateOnly)}
	if viewer.Site, err = s.siteAt(ctx, epoch); err != nil {
		return nil, err
	}
	if !viewer.Site.Admits(viewer.Actor) {
		return nil, ErrNoToken
	}
	if readOnly && changes {
		return nil, models.Forbiddenf("This token is read-only.")
	}
	if now.Sub(used) > seenEvery {
		s.writeIfFree(ctx, db.Q(`UPDATE api_tokens SET used_at = ? WHERE ref = ?`, now, ref))
	}
	return viewer, nil
}
