package signin

import (
	"crypto/rand"
	"time"

	db "ambit/internal/store/database"
	"ambit/models"
)

const welcomeLife = 24 * time.Hour

// AddWelcome returns a token with which MANAGER's first password can be set once, within a day.
func AddWelcome(raw *db.Tx, now time.Time) (string, error) {
	token := rand.Text()
	return token, raw.Exec(db.Q(`INSERT INTO welcome_links VALUES (?, ?)`, fingerprint(token), now))
}

// CheckWelcome refuses a token that cannot set MANAGER's password.
func CheckWelcome(raw *db.Tx, token string, now time.Time) error {
	valid, err := raw.Exists(db.Q(`SELECT 1 FROM welcome_links WHERE token_hash = ? AND made_at > ? AND NOT EXISTS (SELECT 1 FROM credentials WHERE user_id = ?)`,
		fingerprint(token), now.Add(-welcomeLife), models.Manager))
	if err == nil && !valid {
		return models.Errorf(models.NotFound, "This link has been used or is too old. While MANAGER has no password, the server prints a new link each time that it starts.")
	}
	return err
}

// Welcome sets MANAGER's first password with a token.
func (t Tx) Welcome(token string, first Hashed) error {
	if err := CheckWelcome(t.Tx, token, t.Now); err != nil {
		return err
	}
	if err := t.Exec(db.Q(`DELETE FROM welcome_links`)); err != nil {
		return err
	}
	return t.saveCredential(models.Manager, Credential{hash: first.hash})
}
