package cli_test

import (
	"os"
	"strings"
	"testing"

	"ambit/internal/testkit"
)

func TestTheLogRefusesChanges(t *testing.T) {
	t.Parallel()
	site := testkit.NewLadder(t, "")
	for _, statement := range []string{`UPDATE log_entries SET summary = 'x' WHERE seq = 2`, `DELETE FROM log_entries WHERE seq = 2`, `DELETE FROM log_entries`} {
		if err := testkit.Tamper(t, site.Location, statement); err == nil || !strings.Contains(err.Error(), "append-only") {
			t.Errorf("%s: got %v, want a refusal", statement, err)
		}
	}
	if out := (shell{t, site.Location}).ok("log", "verify"); !strings.Contains(out, "is intact up to") {
		t.Errorf("got %q", out)
	}
}

func TestLogVerifyNamesTheFirstBrokenEntry(t *testing.T) {
	t.Parallel()
	unguard := []string{`DROP TRIGGER log_refuses_update`, `DROP TRIGGER log_refuses_delete`}
	if os.Getenv("AMBIT_TEST_DB") == "postgres" {
		unguard = []string{`DROP TRIGGER log_is_append_only ON log_entries`}
	}
	site := testkit.NewLadder(t, "")
	testkit.Must(t, testkit.Tamper(t, site.Location, unguard...))
	// Each damage lies before all those above it, so it is the first.
	for _, step := range []struct{ damage, message string }{
		{`DELETE FROM log_entries WHERE seq >= 20`, "entry 20: it is missing, as are any after it"},
		{`UPDATE log_head SET seq = 19`, "entry 19: it is not the recorded last entry"},
		{`UPDATE log_head SET seq = 17`, "entry 18: it was added past the recorded end"},
		{`UPDATE log_entries SET summary = 'Nothing' WHERE seq IN (12, 14)`, "entry 12: it does not match its hash"},
		{`DELETE FROM log_entries WHERE seq = 10`, "entry 10: it is missing"},
		{`UPDATE log_entries SET signed_in_name = 'eng' WHERE seq = 8`, "entry 8: it does not match"},
		{`UPDATE log_entries SET made_at = made_at + 1 WHERE seq = 6`, "entry 6: it does not match"},
		{`UPDATE log_entries SET details = 'not JSON' WHERE seq = 4`, "entry 4: it does not match"},
		{`UPDATE log_entries SET project_id = 999 WHERE seq = 1`, "entry 1: it does not match"},
	} {
		testkit.Must(t, testkit.Tamper(t, site.Location, step.damage))
		shell{t, site.Location}.fails(step.message, "log", "verify")
	}
}
