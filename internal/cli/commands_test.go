package cli_test

import (
	"net/http"
	"strings"
	"testing"

	"ambit/internal/testkit"
)

const commandsSetup = `version: 1
users: [{username: eng, password: a-long-password, switch_identity: a-secret-link}, {username: mate}, {username: out}]
projects:
  - key: bike
    teams: [{name: Brakes}]
    members: [{user: eng, team: Brakes, role: Developer}, {user: mate, team: Brakes}]
`

func commandsShell(t *testing.T) shell {
	t.Parallel()
	sh := newShell(t)
	sh.ok("setup", "apply", sh.file("setup.yaml", commandsSetup))
	return sh
}

func TestSetupApplyAndExport(t *testing.T) {
	sh := commandsShell(t)
	before := sh.ok("setup", "export")
	if strings.Contains(before, "a-long-password") || strings.Contains(before, "a-secret-link") || strings.Contains(before, "argon2") {
		t.Errorf("the export has a secret:\n%s", before)
	}
	testkit.Equal(t, "applying it again", sh.ok("setup", "apply", sh.file("setup.yaml", commandsSetup)), "No changes.\n")

	change := sh.file("change.yaml", "version: 1\nprojects:\n  - {key: bike, teams: [{name: Brakes}, {name: Pads, parent: Brakes}]}\n")
	if out := sh.ok("setup", "apply", "--dry-run", change); !strings.Contains(out, "bike: Added team Pads") {
		t.Errorf("a dry run printed: %s", out)
	}
	sh.fails("PROJECT", "setup", "apply", "--as", "eng", change)
	sh.fails("line 3", "setup", "apply", sh.file("bad.yaml", "version: 1\nusers: [{username: fine}]\nroles: [{name: R, privileges: [ROOT]}]\n"))
	sh.fails("cycle", "setup", "apply", sh.file("bad.yaml", "version: 1\nprojects: [{key: bike, teams: [{name: A, parent: B}, {name: B, parent: A}]}]\n"))
	sh.fails("no-such.yaml", "setup", "apply", "no-such.yaml")
	sh.fails("site administrator", "setup", "export", "--as", "eng")
	testkit.Equal(t, "the setup after all that", sh.ok("setup", "export"), before)
}

func TestImportExportAndAccess(t *testing.T) {
	sh := commandsShell(t)
	table := sh.file("needs.csv", "Nr,Wording\nR-10,Ten\nR-2,Two\n")
	mapped := []string{"import", "--project", "bike", "--as", "ENG", "--map", "id=Nr", "--map", "title=Wording", table}
	testkit.Equal(t, "a dry run", sh.ok(append(mapped, "--dry-run")...), "2 new, 0 changed, 0 unchanged\nDry run: nothing was saved.\n")
	testkit.Equal(t, "the import", sh.ok(mapped...), "2 new, 0 changed, 0 unchanged\n")
	sh.fails("ALLOW_IMPORT", "import", "--project", "bike", "--as", "mate", table)
	sh.fails(`no project "bike" that out can enter`, "import", "--project", "bike", "--as", "out", table)
	sh.fails("Missing", "import", "--project", "bike", "--map", "id=Missing", table)

	list := func(user string) string { return sh.ok("access", "list", "--project", "bike", "--user", user) }
	testkit.Equal(t, "listings", []string{list("eng"), list("mate"), list("out")}, []string{"R-2\tdraft\tRW\nR-10\tdraft\tRW\n", "R-2\tdraft\tRO\nR-10\tdraft\tRO\n", ""})
	sh.fails(`no profile "ghost"`, "access", "list", "--project", "bike", "--user", "ghost")
	sh.fails("PROJECT", "access", "list", "--project", "bike", "--user", "eng", "--as", "mate")
	sh.fails(`no item "R-3"`, "access", "explain", "--project", "bike", "--user", "eng", "R-3")

	if out := sh.ok("export", "--project", "bike", "--as", "eng", "--format", "csv"); !strings.HasPrefix(out, "id,title,text") || !strings.Contains(out, "R-2,Two,") {
		t.Errorf("the export is: %s", out)
	}
	sh.fails("ALLOW_EXPORT", "export", "--project", "bike", "--as", "mate", "--format", "xlsx")
	sh.fails("--format", "export", "--project", "bike", "--format", "pdf")
}

func TestAskingAboutAUserLogsNothingInTheirName(t *testing.T) {
	sh := newShell(t)
	sh.load(testkit.ReadCase(t, "team-tree"))
	uses := func() (actors []string) {
		for _, entry := range testkit.OpenSite(t, sh.db).Log() {
			if strings.HasPrefix(entry.Summary, "Listed") {
				actors = append(actors, entry.ActorName)
			}
		}
		return actors
	}
	sh.ok("access", "list", "--project", "tree", "--user", "baseline-rw")
	sh.ok("access", "explain", "--project", "tree", "--user", "baseline-rw", "P-open")
	testkit.Equal(t, "uses of BASELINE_RW when MANAGER asks", uses(), nil)
	sh.ok("access", "list", "--project", "tree", "--user", "baseline-rw", "--as", "baseline-rw")
	testkit.Equal(t, "uses when its holder asks", uses(), []string{"baseline-rw"})
}

func TestAnEmptyDatabaseReplacesNoBackup(t *testing.T) {
	sh := commandsShell(t)
	archive := sh.file("site.backup", "")
	sh.ok("backup", archive)
	mistyped := shell{t, testkit.SQLite(t)}
	mistyped.fails("Is --db right?", "backup", archive)
	mistyped.ok("restore", archive)
	testkit.Equal(t, "the restored setup", mistyped.ok("setup", "export"), sh.ok("setup", "export"))
}

func TestUserPasswd(t *testing.T) {
	sh := commandsShell(t)
	for input, message := range map[string]string{"": "8 to 256", "short\n": "8 to 256"} {
		if got := sh.runWith(input, "user", "passwd", "mate"); got.status == 0 || !strings.Contains(got.err, message) {
			t.Errorf("with %q: %+v", input, got)
		}
	}
	sh.fails(`no profile "ghost"`, "user", "passwd", "ghost")
	sh.fails("read-only", "user", "passwd", "mate", "--as", "eng")
	testkit.Equal(t, "the status", sh.runWith(" spaces count \r\n", "user", "passwd", "manager").status, 0)
	visitor := testkit.OpenSite(t, sh.db).Visitor()
	visitor.Post("/login", "username", "MANAGER", "password", " spaces count ").Follow().Want(http.StatusOK)
}
