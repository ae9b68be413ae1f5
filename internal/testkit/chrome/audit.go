package chrome

import (
	"fmt"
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

const violationsScript = `axe.run({runOnly: ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"], resultTypes: ["violations"], preload: false})
	.then((result) => result.violations.map((v) => v.id + ": " + v.nodes.slice(0, 3).map((node) => node.html.slice(0, 160)).join(" | ")))`

// thinScript keeps two of each kind of row in a list or table, since axe takes its
// time by the element. Rows are of one kind if they have the same elements, classes
// and attributes, and text in the same places.
const thinScript = `(() => {
	const kindOf = (row) => [row, ...row.querySelectorAll("*")]
		.map((e) => [e.tagName, e.className, [...e.attributes].map((a) => a.name + (a.value ? "=" : "")), e.textContent.trim() !== ""]).join();
	for (const list of document.querySelectorAll("tbody, ul, ol, datalist")) {
		const seen = new Map();
		for (const row of [...list.children]) {
			const kind = kindOf(row);
			seen.set(kind, (seen.get(kind) ?? 0) + 1);
			if (seen.get(kind) > 2) row.remove();
		}
	}
	return true;
})()`

const (
	phoneWidth = 360
	deskWidth  = 1400
)

// Faults lists what keeps the page from WCAG 2.2 AA: in the light theme on a wide
// screen, and in the dark one on a screen of 360 px. On neither must it scroll
// sideways. The page loses some of its rows by this.
func (tab *Tab) Faults(axe Axe) (faults []string) {
	tab.T.Helper()
	for _, width := range []int64{deskWidth, phoneWidth} {
		if Eval[bool](tab.Do(chromedp.EmulateViewport(width, 900)), `document.documentElement.scrollWidth > innerWidth`) {
			faults = append(faults, fmt.Sprintf("the page scrolls sideways at %d px", width))
		}
	}
	Eval[bool](tab, thinScript)
	Eval[bool](tab, string(axe)+";true")
	audit := func(theme string) {
		for _, fault := range Eval[[]string](tab.Theme(theme), violationsScript) {
			faults = append(faults, theme+": "+fault)
		}
	}
	audit("dark")
	tab.Do(chromedp.EmulateViewport(deskWidth, 900))
	audit("light")
	return faults
}

// Audit fails the test for each of the page's Faults.
func (tab *Tab) Audit(axe Axe) *Tab {
	tab.T.Helper()
	for _, fault := range tab.Faults(axe) {
		tab.T.Errorf("%s: %s", tab.Address(), fault)
	}
	return tab
}
