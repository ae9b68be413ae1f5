package cli_test

import (
	"strings"
	"testing"

	"ambit/internal/testkit"
)

func TestADryRunPrintsWhoWouldGainAndLose(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.load(testkit.ReadCase(t, "team-tree"))
	out := s.ok("setup", "apply", "--dry-run", s.file("more.yaml", "version: 1\nprojects: [{key: tree, grants: [{role: Guest, user: outsider}]}]"))
	if want := "This changes what 1 profile can reach in Team tree.\n    outsider gains RO on 1 item\nDry run: nothing was saved.\n"; !strings.HasSuffix(out, want) {
		t.Fatalf("got %q, want it to end with %q", out, want)
	}
	testkit.Equal(t, "what outsider lists", s.ok("access", "list", "--project", "tree", "--user", "outsider"), "")
}
