// Package signin keeps the ways into a profile: passwords and their throttle,
// sign-in sessions, API tokens, linked OpenID accounts and the welcome link.
// Package store opens the transactions, and makes a viewer of whoever is recognised.
package signin

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"time"

	"ambit/access"
	db "ambit/internal/store/database"
	"ambit/models"
)

// Tx is a writing transaction of the store, as far as this package needs it.
type Tx struct {
	*db.Tx
	Site  *access.Site
	Actor access.Actor
	Via   models.Channel
	// Session is the id of the actor's sign-in session, if the actor has one.
	Session string
	Now     time.Time
	// Log adds an entry about a profile.
	Log func(models.UserID, models.LogEntry)
}

// FirstQuery reads one row at the start of a request.
type FirstQuery func(ctx context.Context, query db.SQL, into ...any) error

// seenEvery spares most requests the write that notes the use of a session or token.
const seenEvery = 5 * time.Minute

func (t Tx) logProfile(user models.UserID, summary string, details ...models.Detail) {
	t.Log(user, models.LogEntry{Kind: models.LogProfile, Summary: summary, Details: details})
}

// requireOwnSession guards the making of new ways into a profile. Neither a switch
// nor a token may, nor a session that a new password ended since the request began.
func (t Tx) requireOwnSession() error {
	if err := t.Actor.MayActForSelf(); err != nil || t.Via == models.ViaCommand {
		return err
	}
	if live, err := t.Exists(db.Q(`SELECT 1 FROM sign_ins WHERE id = ?`, t.Session)); err != nil || !live {
		return cmp.Or[error](err, models.ErrSignedOut)
	}
	return nil
}

// fingerprint is what is stored of a secret.
func fingerprint(secret string) string {
	sum := sha256.Sum256([]byte(secret))
	return hex.EncodeToString(sum[:])
}
