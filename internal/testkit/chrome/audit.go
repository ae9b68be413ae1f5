package chrome

import (
	"os"
	"testing"

	"github.com/chromedp/chromedp"

	"ambit/internal/testkit"
	"ambit/internal/testkit/need"
)

// Axe is the source of axe-core.
type Axe string

// LoadAxe reads the file that AMBIT_TEST_AXE names. It is not in the repository;
// "npm install axe-core" brings it, as axe.min.js.
func LoadAxe(t testing.TB) Axe {
	t.Helper()
	path := os.Getenv("AMBIT_TEST_AXE")
	if path == "" {
		need.Missing(t, "axe-core, named by AMBIT_TEST_AXE")
	}
	source, err := os.ReadFile(path)
	testkit.Must(t, err)
	return Axe(source)
}

const violationsScript = `axe.run({runOnly: ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"], resultTypes: ["violations"]})
	.then((result) => result.violations.map((v) => v.id + ": " + v.nodes.slice(0, 3).map((node) => node.html.slice(0, 160)).join(" | ")))`

// Faults lists what keeps the page from WCAG 2.2 AA: in the light theme on a wide
// screen, and in the dark one on a screen of 360 px, where it must also not
// scroll sideways.
func (tab *Tab) Faults(axe Axe) (faults []string) {
	tab.T.Helper()
	Eval[bool](tab, string(axe)+";true")
	for _, screen := range []struct {
		theme string
		width int64
	}{{"dark", 360}, {"light", 1400}} {
		tab.Theme(screen.theme).Do(chromedp.EmulateViewport(screen.width, 900))
		for _, fault := range Eval[[]string](tab, violationsScript) {
			faults = append(faults, screen.theme+": "+fault)
		}
		if Eval[bool](tab, `document.documentElement.scrollWidth > innerWidth`) {
			faults = append(faults, screen.theme+": the page scrolls sideways")
		}
	}
	return faults
}
