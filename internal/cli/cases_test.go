package cli_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"ambit/internal/cli"
	"ambit/internal/testkit"
)

// shell runs commands on one database.
type shell struct {
	t  *testing.T
	db string
}

type result struct {
	status   int
	out, err string
}

func newShell(t *testing.T) shell { return shell{t, testkit.Location(t)} }

func (s shell) runWith(input string, args ...string) result {
	var out, err bytes.Buffer
	status := cli.Run(s.t.Context(), append(args, "--db", s.db), cli.Streams{In: strings.NewReader(input), Out: &out, Err: &err})
	return result{status, out.String(), err.String()}
}

// ok runs a command that must succeed, and returns its result.
func (s shell) ok(args ...string) string {
	s.t.Helper()
	got := s.runWith("", args...)
	if got.status != 0 {
		s.t.Fatalf("ambit %v: status %d: %s", args, got.status, got.err)
	}
	return got.out
}

// fails runs a command that must fail with a message, and print no result.
func (s shell) fails(message string, args ...string) {
	s.t.Helper()
	if got := s.runWith("", args...); got.status == 0 || got.out != "" || !strings.Contains(got.err, message) {
		s.t.Fatalf("ambit %v: got %+v, want a failure with %q", args, got, message)
	}
}

func (s shell) file(name, content string) string {
	s.t.Helper()
	path := filepath.Join(s.t.TempDir(), name)
	testkit.Must(s.t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func (s shell) load(c testkit.Case) {
	s.t.Helper()
	s.ok("setup", "apply", s.file("setup.yaml", c.Setup))
	for project, table := range c.Tables {
		s.ok("import", "--project", project, "--keep-owners", s.file(project+".csv", table))
	}
}

func TestWorkedCases(t *testing.T) {
	for _, name := range testkit.CaseNames(t) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c, sh := testkit.ReadCase(t, name), newShell(t)
			sh.load(c)
			for project, users := range c.Expect {
				every := strings.Fields(sh.ok("access", "list", "--project", project, "--user", "MANAGER"))
				for user, want := range users {
					got := map[string]string{}
					for line := range strings.Lines(sh.ok("access", "list", "--project", project, "--user", user)) {
						fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
						got[fields[0]] = fields[2]
					}
					testkit.Equal(t, project+" as "+user, got, want)
					// A different key for each user keeps the test quick.
					key := every[3*(len(user)%(len(every)/3))]
					level, _, _ := strings.Cut(sh.ok("access", "explain", "--project", project, "--user", user, key), "\n")
					testkit.Equal(t, "explanation of "+key+" for "+user, strings.TrimPrefix(level, "none"), want[key])
				}
			}
			testkit.Equal(t, "a second apply", sh.ok("setup", "apply", sh.file("setup.yaml", c.Setup)), "No changes.\n")
			testkit.Equal(t, "applying the export", sh.ok("setup", "apply", sh.file("export.yaml", sh.ok("setup", "export"))), "No changes.\n")
			sh.ok("log", "verify")
		})
	}
}
