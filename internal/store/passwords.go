package store

import (
	"context"
	"errors"
	"maps"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"ambit/access"
	db "ambit/internal/store/database"
	"ambit/internal/store/password"
	"ambit/models"
)

type credential struct {
	hash       string
	mustChange bool
}

// readCredential returns the zero credential for a profile without a password.
func readCredential(raw *db.Tx, user models.UserID) (c credential, err error) {
	err = raw.Scan(db.Q(`SELECT password_hash, must_change FROM credentials WHERE user_id = ?`, user), &c.hash, &c.mustChange)
	if errors.Is(err, db.ErrNoRows) {
		return c, nil
	}
	return c, err
}

type hashedPassword struct{ username, hash string }

// hashPasswords does the slow part of setting passwords before any lock is
// taken. A command leaves a password that is the same already, so that applying
// a setup file twice changes nothing; in the browser that would tell the editor
// whether a guess was right.
func (v *Viewer) hashPasswords(ctx context.Context, passwords map[string]string) ([]hashedPassword, error) {
	hashed := make([]hashedPassword, len(passwords))
	var group errgroup.Group
	group.SetLimit(runtime.NumCPU())
	for i, username := range slices.Sorted(maps.Keys(passwords)) {
		group.Go(func() error {
			plain := passwords[username]
			if err := models.CheckPassword("password", plain); err != nil {
				return err
			}
			if user, found := v.Site.UserNamed(username); found && v.via == models.ViaCommand {
				old, err := readCredential(v.store.db.Direct(ctx), user.ID)
				if err != nil || old.hash != "" && !old.mustChange && password.Verify(plain, old.hash) {
					return err
				}
			}
			hashed[i] = hashedPassword{username, password.Hash(plain)}
			return nil
		})
	}
	err := group.Wait()
	return slices.DeleteFunc(hashed, func(h hashedPassword) bool { return h.hash == "" }), err
}

// setPasswords judges by the setup before the change. Whoever may create a
// profile may give it its first password.
func (t *tx) setPasswords(before *access.Site, hashes []hashedPassword) error {
	may := before.MaySetPassword
	if t.viewer.via == models.ViaCommand {
		may = before.MayControl
	}
	for _, hashed := range hashes {
		user, found := t.site.UserNamed(hashed.username)
		if !found {
			return models.Errorf(models.NotFound, "There is no profile %q.", hashed.username)
		}
		if before.Users.Has(user.ID) {
			if err := may(t.viewer.Actor, user.ID); err != nil {
				return err
			}
		}
		if err := t.saveCredential(user.ID, credential{hashed.hash, t.viewer.via != models.ViaCommand}); err != nil {
			return err
		}
		// Whoever had taken over the profile may have linked an account of their own.
		if err := t.unlinkSubjects(user.ID); err != nil {
			return err
		}
	}
	return nil
}

// saveCredential also ends the profile's other sign-ins and its API tokens,
// since a new password is how one gets rid of someone who knew the old.
func (t *tx) saveCredential(user models.UserID, c credential) error {
	name := t.site.Users[user].Username
	t.logForProfile(user, models.LogEntry{Kind: models.LogProfile, Summary: "Set the password of " + name})
	return t.Exec(
		db.Q(`INSERT INTO credentials VALUES (?, ?, ?) ON CONFLICT (user_id) DO UPDATE SET password_hash = excluded.password_hash, must_change = excluded.must_change`,
			user, c.hash, c.mustChange),
		db.Q(`DELETE FROM sign_ins WHERE signed_in_id = ? AND id <> ?`, user, t.viewer.occasion),
		db.Q(`DELETE FROM api_tokens WHERE user_id = ?`, user),
		db.Q(`UPDATE sign_ins SET must_change = FALSE WHERE signed_in_id = ?`, user),
		db.Q(`DELETE FROM failed_sign_ins WHERE username_hash = ?`, usernameHash(name)),
	)
}

// ChangePassword sets the viewer's own password. A wrong current one counts as a
// failed sign-in from the address.
func (v *Viewer) ChangePassword(ctx context.Context, current, next, address string) error {
	if err := v.Actor.MayActForSelf(); err != nil {
		return err
	}
	if err := models.CheckPassword("password", next); err != nil {
		return err
	}
	if next == current {
		return models.Invalidf("password", "The new password must differ from the current one.")
	}
	old, err := v.verifyOwn(ctx, current, address)
	if err != nil {
		return err
	}
	hash := password.Hash(next)
	return v.write(ctx, keepSetup, func(t *tx) error {
		if now, err := readCredential(t.Tx, t.me()); err != nil || now != old {
			return errors.Join(err, models.Invalidf("current", "Your password was changed just now. Try again with the new one."))
		}
		return t.saveCredential(t.me(), credential{hash: hash})
	})
}

// ConfirmPassword checks the viewer's own password, as ChangePassword does.
func (v *Viewer) ConfirmPassword(ctx context.Context, current, address string) error {
	_, err := v.verifyOwn(ctx, current, address)
	return err
}

func (v *Viewer) verifyOwn(ctx context.Context, current, address string) (credential, error) {
	stored, err := v.store.verify(ctx, v.User(), Attempt{v.User().Username, current, address})
	if errors.Is(err, errWrongPassword) {
		return stored, models.Invalidf("current", "That is not your current password.")
	}
	return stored, err
}
