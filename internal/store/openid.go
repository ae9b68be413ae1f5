package store

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"ambit/access"
	db "ambit/internal/store/database"
	"ambit/models"
)

// viaOpenID marks the changes of setup that the operator's OpenID settings make.
// They are made as MANAGER, since no profile asks for them.
const viaOpenID models.Channel = "single sign-on"

// Identity is what an OpenID provider has vouched for. Issuer and Subject alone
// say who it is; the rest only fills a new profile and its groups.
type Identity struct {
	Issuer, Subject       string
	Username, Name, Email string
	Groups                []string
}

// Provisioning is what the operator lets an OpenID provider decide.
type Provisioning struct {
	// Create gives an unknown identity a profile, in Organization or else in Default.
	Create       bool
	Organization string
	// Groups says which of the provider's groups puts people into which of ours.
	// Membership of those, and of no others, follows the provider at each sign-in.
	Groups []GroupMapping
}

// GroupMapping ties a value of the groups claim to the name of a group.
type GroupMapping struct{ Claim, Group string }

var errNotLinked = models.Forbiddenf("That account is not linked to a profile. Sign in with your password, and link it under Account.")

// SignInAs starts a sign-in session for the profile that an identity is linked to.
func (s *Store) SignInAs(ctx context.Context, identity Identity, rules Provisioning) (*SignIn, error) {
	user, err := linkedProfile(s.db.Direct(ctx), identity)
	if err != nil {
		return nil, err
	}
	site, err := s.site(ctx)
	switch {
	case err != nil:
		return nil, err
	case user == 0 && !rules.Create:
		return nil, errNotLinked
	case site.Users[user].Disabled:
		return nil, models.Forbiddenf("Your profile is disabled.")
	}
	// Most sign-ins change nothing, and need not wait for every other writer.
	if user == 0 || !rules.followed(site.Setup, user, identity) {
		if user, err = s.provision(ctx, identity, rules); err != nil {
			return nil, err
		}
	}
	return s.startSignIn(ctx, user, false, func(t *tx) error {
		if now, err := linkedProfile(t.Tx, identity); err != nil || now != user || user == models.Manager {
			return cmp.Or[error](err, errNotLinked)
		}
		return nil
	})
}

// linkedProfile returns zero for an identity that is linked to none.
func linkedProfile(raw *db.Tx, identity Identity) (user models.UserID, err error) {
	err = raw.Scan(db.Q(`SELECT user_id FROM openid_subjects WHERE issuer = ? AND subject = ?`, identity.Issuer, identity.Subject), &user)
	if errors.Is(err, db.ErrNoRows) {
		return 0, nil
	}
	return user, err
}

// provision creates an identity's profile if it has none, and sets its groups.
func (s *Store) provision(ctx context.Context, identity Identity, rules Provisioning) (user models.UserID, err error) {
	operator := &Viewer{store: s, Actor: access.Self(models.Manager), via: viaOpenID}
	err = operator.write(ctx, ownSetup, func(t *tx) (err error) {
		if user, err = linkedProfile(t.Tx, identity); err != nil {
			return err
		}
		isNew := user == 0
		err = t.changeSetup(Change{Edit: func(setup *models.Setup) (err error) {
			if isNew {
				if user, err = rules.addProfile(setup, identity); err != nil {
					return err
				}
			}
			for membership, wanted := range rules.memberships(setup, user, identity) {
				if delete(setup.GroupMembers, membership); wanted {
					setup.GroupMembers.Put(membership)
				}
			}
			return nil
		}})
		if err != nil || !isNew {
			return err
		}
		return t.linkSubject(user, identity)
	})
	return user, err
}

func (p Provisioning) addProfile(setup *models.Setup, identity Identity) (models.UserID, error) {
	username := strings.TrimSpace(identity.Username)
	if !p.Create {
		return 0, errNotLinked
	}
	if username == "" {
		return 0, models.Forbiddenf("The provider gave no username, so no profile could be created. Ask an administrator for one.")
	}
	if _, taken := setup.Users.Find(func(u models.User) bool { return models.SameName(u.Username, username) }); taken {
		return 0, models.Forbiddenf("There is a profile %s already. If it is yours, sign in with its password, and link this account under Account.", username)
	}
	user := models.User{ID: models.NextID[models.UserID](setup), Username: username, Name: models.OneLine(identity.Name), Email: identity.Email, Org: models.DefaultOrg}
	if p.Organization != "" {
		org, found := models.FindNamed(setup.Organizations.All(), p.Organization)
		if user.Org = org.ID; !found {
			return 0, models.Forbiddenf("New profiles go into the organization %q, which does not exist. Tell an administrator.", p.Organization)
		}
	}
	setup.Users.Put(user)
	return user.ID, nil
}

// memberships says, for each mapped group that exists, whether the profile belongs in it.
func (p Provisioning) memberships(setup *models.Setup, user models.UserID, identity Identity) map[models.GroupUser]bool {
	wanted, groups := map[models.GroupUser]bool{}, setup.Groups.All()
	for _, mapping := range p.Groups {
		if group, found := models.FindNamed(groups, mapping.Group); found && group.ID != models.Everyone {
			membership := models.GroupUser{Group: group.ID, User: user}
			wanted[membership] = wanted[membership] || slices.Contains(identity.Groups, mapping.Claim)
		}
	}
	return wanted
}

func (p Provisioning) followed(setup *models.Setup, user models.UserID, identity Identity) bool {
	for membership, wanted := range p.memberships(setup, user, identity) {
		if setup.GroupMembers.Has(membership) != wanted {
			return false
		}
	}
	return true
}

// MayLink refuses a viewer who cannot have an identity linked.
func (v *Viewer) MayLink() error {
	if v.Actor.User == models.Manager {
		return models.Forbiddenf("MANAGER signs in only with its password.")
	}
	return v.Actor.MayActForSelf()
}

// LinkIdentity lets an identity sign in as the viewer's profile.
func (v *Viewer) LinkIdentity(ctx context.Context, identity Identity) error {
	return v.write(ctx, keepSetup, func(t *tx) error {
		if err := cmp.Or(v.MayLink(), t.requireOwnSignIn()); err != nil {
			return err
		}
		return t.linkSubject(t.me(), identity)
	})
}

func (t *tx) linkSubject(user models.UserID, identity Identity) error {
	added, err := t.Change(db.Q(`INSERT INTO openid_subjects VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING`, identity.Issuer, identity.Subject, user, t.now))
	if err != nil || added == 0 {
		return cmp.Or[error](err, models.Errorf(models.Conflict, "That account, or your profile, is linked already."))
	}
	t.logForProfile(user, models.LogEntry{Kind: models.LogProfile, Summary: "Linked " + t.site.Users[user].Username + " to single sign-on",
		Details: []models.Detail{{Field: "issuer", After: identity.Issuer}}})
	return nil
}

// LinkedSince tells when the viewer's profile was linked to an account at an
// issuer; the time is zero if it is not.
func (v *Viewer) LinkedSince(ctx context.Context, issuer string) (since time.Time, err error) {
	err = v.store.db.Direct(ctx).Scan(db.Q(`SELECT COALESCE(MAX(linked_at), 0) FROM openid_subjects WHERE user_id = ? AND issuer = ?`, v.Actor.User, issuer), &since)
	return since, err
}

// UnlinkIdentity ends single sign-on for the viewer's profile, and its other sign-ins.
func (v *Viewer) UnlinkIdentity(ctx context.Context) error {
	return v.write(ctx, keepSetup, func(t *tx) error {
		if err := t.requireOwnSignIn(); err != nil {
			return err
		}
		if stored, err := readCredential(t.Tx, t.me()); err != nil || stored.hash == "" {
			return cmp.Or[error](err, models.Forbiddenf("Your profile has no password, so you could not sign in again."))
		}
		if err := t.unlinkSubjects(t.me()); err != nil {
			return err
		}
		return t.Exec(db.Q(`DELETE FROM sign_ins WHERE signed_in_id = ? AND id <> ?`, t.me(), v.occasion))
	})
}

func (t *tx) unlinkSubjects(user models.UserID) error {
	removed, err := t.Change(db.Q(`DELETE FROM openid_subjects WHERE user_id = ?`, user))
	if removed > 0 {
		t.logForProfile(user, models.LogEntry{Kind: models.LogProfile, Summary: "Unlinked " + t.site.Users[user].Username + " from single sign-on"})
	}
	return err
}
