package setupfile_test

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"ambit/internal/exchange/setupfile"
	"ambit/models"
)

var examples = []string{"everything", "folders", "many-projects", "shared-teams", "team-tree"}

func example(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name+".yaml"))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func parse(t testing.TB, text string) *setupfile.File {
	t.Helper()
	file, err := setupfile.Parse(strings.NewReader(text))
	if err != nil {
		t.Fatalf("Parse: %v", err)
	}
	return file
}

// applied returns a copy of s with the file applied.
func applied(t testing.TB, s *models.Setup, text string) *models.Setup {
	t.Helper()
	s = s.Clone()
	if err := parse(t, text).Apply(s); err != nil {
		t.Fatalf("Apply: %v", err)
	}
	return s
}

func everything(t testing.TB) *models.Setup {
	t.Helper()
	return applied(t, models.NewSetup(), example(t, "everything"))
}

func export(t testing.TB, s *models.Setup) string {
	t.Helper()
	var out strings.Builder
	if err := setupfile.Export(&out, s); err != nil {
		t.Fatalf("Export: %v", err)
	}
	return out.String()
}

func equal[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s (-want +got):\n%s", what, cmp.Diff(want, got))
	}
}

// checkRoundTrip holds a setup to both promises of Export.
func checkRoundTrip(t testing.TB, s *models.Setup) {
	t.Helper()
	text := export(t, s)
	equal(t, "the setup after applying its own export", applied(t, s, text), s)
	equal(t, "the export of a fresh site", export(t, applied(t, models.NewSetup(), text)), text)
}

func named[K comparable, R interface {
	models.Row[K]
	models.Named
}](t testing.TB, table models.Table[K, R], name string) R {
	t.Helper()
	row, found := models.FindNamed(table.All(), name)
	if !found {
		t.Fatalf("nothing is named %q", name)
	}
	return row
}
