package store

import (
	"ambit/internal/store/scoped"
	"ambit/models"
)

// log adds an entry, signed with who acts, and in the transaction's project
// unless the entry names one.
func (t *tx) log(entry models.LogEntry) {
	actor := t.viewer.Actor
	entry.At, entry.Via = t.now, t.viewer.via
	entry.Actor, entry.ActorName = actor.User, t.site.Users[actor.User].Username
	entry.SignedIn, entry.SignedInName = actor.SignedIn, t.site.Users[actor.SignedIn].Username
	if entry.Project == 0 {
		entry.Project = t.project
	}
	t.entries = append(t.entries, entry)
}

// logAbout adds an entry about an instance. The summary must not tell which.
func (t *tx) logAbout(instance models.InstanceID, kind models.LogKind, summary string, details ...models.Detail) {
	t.log(models.LogEntry{Project: scoped.ProjectOf(instance), Kind: kind, Summary: summary, Instance: instance, Details: details})
}

// logForProfile adds an entry to the log of each project that a profile is a
// member of, or else to the site's.
func (t *tx) logForProfile(user models.UserID, entry models.LogEntry) {
	logged := len(t.entries)
	for _, standing := range t.site.Standings(user) {
		if standing.Member {
			entry.Project = standing.Project.ID
			t.log(entry)
		}
	}
	if len(t.entries) == logged {
		t.log(entry)
	}
}
