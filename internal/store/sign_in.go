package store

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"time"

	"ambit/access"
	db "ambit/internal/store/database"
	"ambit/models"
)

// A sign-in ends after IdleLimit without a request, and after AbsoluteLimit in any case.
const (
	IdleLimit     = 4 * time.Hour
	AbsoluteLimit = 24 * time.Hour
	// seenEvery spares most requests a write.
	seenEvery = 5 * time.Minute
	seenWait  = 200 * time.Millisecond
)

// SignIn is a browser's sign-in session.
type SignIn struct {
	// Token is what the browser holds. It is renewed at each switch.
	Token string
	// Secret keys the forms of this sign-in.
	Secret string
	// MustChange says that someone else set the password that was used.
	MustChange bool
	Viewer     *Viewer
}

// SignIn checks a username and password, and starts a sign-in session.
func (s *Store) SignIn(ctx context.Context, attempt Attempt) (*SignIn, error) {
	site, err := s.site(ctx)
	if err != nil {
		return nil, err
	}
	user, _ := site.UserNamed(attempt.Username)
	verified, err := s.verify(ctx, user, attempt)
	if err != nil {
		return nil, err
	}
	return s.startSignIn(ctx, user.ID, verified.mustChange, func(t *tx) error {
		// The password may have been replaced while it was being checked.
		if now, err := readCredential(t.Tx, user.ID); err != nil || now != verified {
			return cmp.Or[error](err, errWrongPassword)
		}
		return t.Exec(db.Q(`DELETE FROM failed_sign_ins WHERE username_hash = ? AND address = ?`, usernameHash(attempt.Username), attempt.origin()))
	})
}

// startSignIn starts a session for a profile whose owner has been recognised,
// provided that confirm agrees within the same transaction.
func (s *Store) startSignIn(ctx context.Context, user models.UserID, mustChange bool, confirm func(*tx) error) (*SignIn, error) {
	viewer := &Viewer{store: s, Actor: access.Self(user), via: models.ViaBrowser, occasion: rand.Text()}
	session := &SignIn{Token: rand.Text(), Secret: rand.Text(), MustChange: mustChange, Viewer: viewer}
	return resultUnless(viewer.write(ctx, keepSetup, func(t *tx) error {
		if err := confirm(t); err != nil {
			return err
		}
		expired := t.now.Add(-AbsoluteLimit)
		return t.Exec(
			db.Q(`DELETE FROM sign_ins WHERE started_at < ?`, expired),
			db.Q(`DELETE FROM widened_listings WHERE logged_at < ?`, expired),
			db.Q(`INSERT INTO sign_ins VALUES (?, ?, ?, ?, ?, ?, ?, ?)`, fingerprint(session.Token), viewer.occasion, session.Secret, user, user, mustChange, t.now, t.now),
		)
	}), session)
}

// Resume returns the sign-in session that has a token, or models.ErrSignedOut.
// One query reads it and the setup's epoch.
func (s *Store) Resume(ctx context.Context, token string) (*SignIn, error) {
	viewer := &Viewer{store: s, via: models.ViaBrowser}
	session := &SignIn{Token: token, Viewer: viewer}
	now := s.now()
	var epoch int64
	var seen time.Time
	err := s.firstQuery(ctx, db.Q(`SELECT (SELECT epoch FROM site), id, secret, user_id, signed_in_id, must_change, seen_at
		FROM sign_ins WHERE token_hash = ? AND seen_at > ? AND started_at > ?`, fingerprint(token), now.Add(-IdleLimit), now.Add(-AbsoluteLimit)),
		&epoch, &viewer.occasion, &session.Secret, &viewer.Actor.User, &viewer.Actor.SignedIn, &session.MustChange, &seen)
	if errors.Is(err, db.ErrNoRows) {
		return nil, models.ErrSignedOut
	} else if err != nil {
		return nil, err
	}
	if viewer.Site, err = s.siteAt(ctx, epoch); err != nil {
		return nil, err
	}
	if !viewer.Site.Admits(viewer.Actor) {
		return nil, models.ErrSignedOut
	}
	if now.Sub(seen) > seenEvery {
		s.writeIfFree(ctx, db.Q(`UPDATE sign_ins SET seen_at = ? WHERE token_hash = ?`, now, fingerprint(token)))
	}
	return session, nil
}

// writeIfFree gives up at once if a long write is under way, so that readers carry
// on. The next request tries again.
func (s *Store) writeIfFree(ctx context.Context, statement db.SQL) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		brief, cancel := context.WithTimeout(context.WithoutCancel(ctx), seenWait)
		defer cancel()
		_ = s.db.Write(brief, func(raw *db.Tx) error { return raw.Exec(statement) })
	}()
	// SQLite's wait for another process's lock does not heed a context.
	select {
	case <-done:
	case <-time.After(seenWait):
	}
}

// SignOut ends the sign-in session that has a token, if there is one.
func (s *Store) SignOut(ctx context.Context, token string) error {
	return s.db.Write(ctx, func(raw *db.Tx) error {
		return raw.Exec(db.Q(`DELETE FROM sign_ins WHERE token_hash = ?`, fingerprint(token)))
	})
}

// Switch makes the session act as a linked profile, under a new token.
func (session *SignIn) Switch(ctx context.Context, username string) error {
	viewer, token := session.Viewer, rand.Text()
	var actor access.Actor
	err := viewer.write(ctx, keepSetup, func(t *tx) (err error) {
		if actor, err = t.site.Switch(viewer.Actor, username); err != nil {
			return err
		}
		if changed, err := t.Change(db.Q(`UPDATE sign_ins SET token_hash = ?, user_id = ? WHERE token_hash = ?`,
			fingerprint(token), actor.User, fingerprint(session.Token))); err != nil || changed == 0 {
			return cmp.Or[error](err, models.ErrSignedOut)
		}
		t.logForProfile(actor.User, models.LogEntry{Kind: models.LogSwitch, Summary: "Switched to " + t.site.Users[actor.User].Username})
		return nil
	})
	if err == nil {
		session.Token, viewer.Actor = token, actor
	}
	return err
}
