package setupfile_test

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"ambit/internal/exchange/setupfile"
	"ambit/models"
)

func TestExportIsTheExpectedFile(t *testing.T) {
	equal(t, "the export", export(t, everything(t)), example(t, "everything.export"))
}

func TestExportHoldsNoSecrets(t *testing.T) {
	text := export(t, everything(t))
	for _, secret := range []string{"secret-link", "switch_identity", "a-long-password", "password:"} {
		if strings.Contains(text, secret) {
			t.Errorf("the export holds %q", secret)
		}
	}
}

func TestExportKeepsRulesAboutRolesOutOfReach(t *testing.T) {
	s := applied(t, everything(t), "projects: [{key: brakes, parent: null, roles: [{name: Auditor}]}]")
	s.Rules.Put(models.Rule{
		ID: models.NextID[models.RuleID](s), Subject: models.Subject{Role: named(t, s.Roles, "Tuner").ID}, Effect: models.EffectDeny, Rights: models.Read,
	})
	checkRoundTrip(t, s)
}

func TestExportCopesWithWhatOnlyFormsMake(t *testing.T) {
	s := everything(t)
	for _, rule := range s.Rules.All() {
		rule.ID = models.NextID[models.RuleID](s)
		s.Rules.Put(rule)
	}
	s.Types.Update(func(t *models.ItemType) { t.Position = 5 + 10*t.Position })
	s.AttributeDefs.Update(func(d *models.AttributeDef) { d.Position, d.Choices = 0, "Low\r\n\r\nlow\nLow\n" })
	checkRoundTrip(t, s)
}

func TestExportQuotesAwkwardNames(t *testing.T) {
	s := everything(t)
	folder := named(t, s.Folders, "Hazards").ID
	for _, name := range []string{"null", "~", "no", "1e3", "<<", "a: b", "a, b", "#x", "*x", "!x", "[x]", "? x", "a?", "- x", `"'\`, "😀", "a\u2028b", "\ufeffx"} {
		group := models.Group{ID: models.NextID[models.GroupID](s), Name: name}
		s.Groups.Put(group)
		s.FolderPermissions.Put(models.FolderPermission{Folder: folder, Group: group.ID, Permission: models.ReadOnly})
		s.Rules.Put(models.Rule{
			ID: models.NextID[models.RuleID](s), Subject: models.Subject{Group: group.ID}, Effect: models.EffectDeny, Rights: models.Read, Type: name,
		})
	}
	checkRoundTrip(t, s)
}

func TestExportReportsAFailedWrite(t *testing.T) {
	reader, writer := io.Pipe()
	if err := reader.Close(); err != nil {
		t.Fatal(err)
	}
	if err := setupfile.Export(writer, models.NewSetup()); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v, want the writer's error", err)
	}
}

// largeSite has 5,000 users and 1,000 projects, one of them with 1,000 folders.
func largeSite() string {
	lines := []string{"users:"}
	for i := range 5000 {
		lines = append(lines, fmt.Sprintf("- {username: u%d}", i))
	}
	lines = append(lines, "projects:")
	for i := range 1000 {
		lines = append(lines, fmt.Sprintf("- key: p%d\n  teams: [{name: T}]\n  roles: [{name: R, team: T}]\n  members:", i))
		for j := range 5 {
			lines = append(lines, fmt.Sprintf("  - {user: u%d, role: R}", 5*i+j))
		}
	}
	lines = append(lines, "  folders:")
	for i := range 1000 {
		lines = append(lines, fmt.Sprintf("  - {path: F%d, permissions: {Everyone: read-only}}", i))
	}
	return strings.Join(lines, "\n")
}

func BenchmarkLargeSite(b *testing.B) {
	text := largeSite()
	s := applied(b, models.NewSetup(), text)
	b.Run("apply", func(b *testing.B) {
		for b.Loop() {
			applied(b, models.NewSetup(), text)
		}
	})
	b.Run("export", func(b *testing.B) {
		for b.Loop() {
			export(b, s)
		}
	})
}
