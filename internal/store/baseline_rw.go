package store

import (
	"slices"
	"strconv"
	"strings"

	"ambit/access"
	db "ambit/internal/store/database"
	"ambit/internal/store/scoped"
	"ambit/models"
)

// baselineUses notes what a reading showed that only BASELINE_RW allows.
type baselineUses struct {
	// shown holds two of those instances at most, which is enough to tell
	// whether there was one besides the one that was opened.
	shown   []models.InstanceID
	opened  models.InstanceID
	counted bool
}

func (u *baselineUses) show(id models.InstanceID) {
	if len(u.shown) < 2 && !slices.Contains(u.shown, id) {
		u.shown = append(u.shown, id)
	}
}

// listed reports whether BASELINE_RW widened a listing.
func (u *baselineUses) listed() bool {
	return u.counted || slices.ContainsFunc(u.shown, func(id models.InstanceID) bool { return id != u.opened })
}

// noteOpening logs that an instance was opened or copied, if nothing but
// BASELINE_RW allowed it. The verb is in the past tense.
func (t *tx) noteOpening(item models.Item, verb string) {
	if t.scope.NeedsBaselineRW(item.Facts) {
		t.uses.opened = item.ID
		t.logAbout(item.ID, models.LogBaselineRW, verb+" a version that only BASELINE_RW shows")
	}
}

// widens reports whether BASELINE_RW alone shows any instance that meets a condition.
func (t *tx) widens(where db.SQL) (bool, error) {
	if !t.scope.Widened() {
		return false, nil
	}
	plain := scoped.Passing("i", t.project, t.scope.Without(models.BaselineRW).Filter(access.Readable), models.States)
	return t.Exists(db.Q(`SELECT 1 FROM instances i WHERE ? AND i.state <> 'draft' AND NOT ?`, where, plain))
}

// noteCounting notes a total that BASELINE_RW widened, even if no row of the
// page at hand is due to it.
func (t *tx) noteCounting(where db.SQL) error {
	widened, err := t.widens(where)
	t.uses.counted = t.uses.counted || widened
	return err
}

// dropLoggedListing spares the write if this occasion's listing is logged already.
func (t *tx) dropLoggedListing() error {
	if !t.uses.listed() {
		return nil
	}
	logged, err := t.Exists(db.Q(`SELECT 1 FROM widened_listings WHERE occasion = ? AND user_id = ? AND project_id = ?`, t.viewer.occasion, t.me(), t.project))
	if logged {
		t.uses = baselineUses{}
	}
	return err
}

func (t *tx) logListing(project models.ProjectID) error {
	added, err := t.Change(db.Q(`INSERT INTO widened_listings VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING`, t.viewer.occasion, t.me(), project, t.now))
	if added > 0 {
		t.log(models.LogEntry{Project: project, Kind: models.LogBaselineRW, Summary: "Listed versions that only BASELINE_RW shows"})
	}
	return err
}

// checkReason refuses a change to a baselined instance that has no stated reason.
func checkReason(item models.Item, reason string) error {
	if item.State != models.Draft && strings.TrimSpace(reason) == "" {
		return models.Invalidf("reason", "This version is in a baseline. State a reason for amending it, or start a new draft instead.")
	}
	if err := models.CheckLine("reason", "The reason", reason, models.MaxTitle); err != nil {
		return err
	}
	return nil
}

// amend logs a write to a baselined instance and marks the baselines that hold
// it. The instance has its new revision already.
func (t *tx) amend(instance models.Instance, summary, reason string) error {
	t.logAbout(instance.ID, models.LogBaselineRW, summary+" in a baseline, with BASELINE_RW",
		models.Detail{Field: "reason", After: reason}, revisionDetail(instance.Revision))
	return t.Exec(db.Q(`UPDATE instances SET amended_through = (
		SELECT COALESCE(MAX(number), 0) FROM baselines WHERE project_id = ? AND (closed_at <> 0 OR number = ?)) WHERE id = ?`,
		t.project, instance.BaselineIn, instance.ID))
}

func revisionDetail(revision int) models.Detail {
	return models.Detail{Field: "revision", After: strconv.Itoa(revision)}
}
