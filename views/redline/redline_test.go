package redline

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"

	"ambit/internal/markup"
)

func compare(before, after string) Redline {
	return Compare(Text{before, func(name string) string { return "/old/" + name }}, Text{after, func(name string) string { return "/new/" + name }})
}

const loads = "| Load | Distance |\n| --- | --- |\n| 100 kg | 3.3 m |\n"

func TestChangesAreMarkedInTheTextAsItIsRead(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ name, before, after, want string }{
		{"a figure", "Stops **within** 4 m", "Stops **within** 3.5 m", "<p>Stops <strong>within</strong> <del>4</del><ins>3.5</ins> m</p>"},
		{"emphasis", "It shall stop", "It **shall** stop", "It <del>shall</del><ins><strong>shall</strong></ins> stop"},
		{"the text's own strike", "It shall stop", "It ~~shall~~ stop", "<del>shall</del><ins><s>shall</s></ins>"},
		{"a cell", loads, strings.Replace(loads, "3.3", "3.1", 1), "<tr><td>100 kg</td><td><del>3.3</del><ins>3.1</ins> m</td></tr>"},
		{"a row", loads, loads + "| 125 kg | 4 m |", `<td>3.3 m</td></tr><tr class="added"><td class="added"><ins>125 kg</ins></td>`},
		{"a column", loads, "| Load | Disc | Distance |\n|-|-|-|\n| 100 kg | 180 mm | 3.1 m |", `<td>100 kg</td><td class="added"><ins>180 mm</ins></td><td><del>3.3</del>`},
		{"an alignment", loads, strings.Replace(loads, "--- |\n", "--: |\n", 1), `<td class="reshaped"`},
		{"an item before an edited one", "- Front disc", "- Bell\n- Front disc brake", `<li class="added"><ins>Bell</ins></li><li>Front disc<ins> brake</ins></li>`},
		{"a heading", "Brakes", "# Brakes", `<p class="removed"><del>Brakes</del></p><h1 class="added"><ins>Brakes</ins></h1>`},
		{"a line break", "One two", "One\ntwo", `↵</span><br></ins>two`},
		{"a link's address", "See [it](https://a.test/1)", "See [it](https://a.test/2)", `it</a><small> (https://a.test/2)</small></ins>`},
		{"a picture", "![Curve](attachment:a.png)", "![Curve](attachment:b.png)",
			`<del><img src="/old/a.png" alt="Curve"><small> (Curve, a.png)</small></del><ins><img src="/new/b.png" alt="Curve">`},
		{"the indent of code", "```\nif a\n b\n```", "```\nif a\n   b\n```", "<ins><code>\n   </code></ins>"},
		{"markup as text", "a", `<script x="1">`, "<ins>&lt;script x=&#34;1&#34;&gt;</ins>"},
	} {
		if got := compare(c.before, c.after); !strings.Contains(got.HTML, c.want) || got.Unmarked {
			t.Errorf("%s: got %+v, want %s", c.name, got, c.want)
		}
	}
}

func TestAChangeThatCannotBeReadIsReported(t *testing.T) {
	t.Parallel()
	for before, after := range map[string]string{
		"*Firm*":                         "_Firm_",
		"One  two":                       "One two",
		"4 m ![a](https://a.test/x.png)": "3 m ![a](https://a.test/y.png)",
		loads:                            strings.Replace(loads, "3.3 m |", "3.1 m | not on ice |", 1),
		"```{=html}\n<p>4</p>\n```":      "```{=html}\n<p onclick=\"steal()\">3</p><script>steal()</script>\n```",
	} {
		if got := compare(before, after); !got.Unmarked || got.Plain || strings.Contains(got.HTML, "steal") {
			t.Errorf("from %q to %q: %+v", before, after, got)
		}
	}
	if got := compare("1. One\n2. Two", "1. One\n2. New\n3. Two"); got.Unmarked {
		t.Errorf("the numbers of a list count as a change of their own: %+v", got)
	}
}

var fragments = []string{
	"brake", "lever", "3.5", "Größe", " ", " ", "\n", "\n\n", "**firm**", "*soft* ", "~~old~~", "`a<b`", "[it](https://a.test)", "[it](https://b.test)",
	"![c](attachment:a.png)", "\n- one", "\n- two\n  - deep", "\n1. first", "\n# Head\n", "\n> quote", "\n\n---\n", "\n\n" + loads, "| 1 | 2 |\n",
	"\n\n| Load | Disc | Distance |\n|-|-|-:|\n| 100 kg | | 3.3 m |\n", "\n```\ncode  here\n```\n",
	"\n```{=html}\n<table><tr><td colspan=2><b><p>wide</p></b></td></tr><tr><td>a</td><td>b</td></tr></table>\n```\n",
}

// reading is the text of some HTML without some elements, and without white space.
func reading(t *testing.T, html, without string) string {
	page, err := goquery.NewDocumentFromReader(strings.NewReader(html))
	if err != nil {
		t.Fatal(err)
	}
	page.Find(without).Remove()
	page.Find("img").ReplaceWithHtml("[picture]")
	return strings.Join(strings.Fields(page.Text()), "")
}

func TestTheMarksLeadFromOneTextToTheOther(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	some := func(most int) (parts []string) {
		for range random.IntN(most + 1) {
			parts = append(parts, fragments[random.IntN(len(fragments))])
		}
		return parts
	}
	for range 600 {
		parts := some(12)
		before := strings.Join(parts, "")
		for range 2 {
			at := random.IntN(len(parts) + 1)
			parts = slices.Replace(parts, at, min(at+random.IntN(3), len(parts)), some(2)...)
		}
		after := strings.Join(parts, "")
		got := compare(before, after)
		for text, without := range map[string]string{before: "ins", after: "del"} {
			want := reading(t, markup.HTML(text, func(name string) string { return name }), "small")
			if read := reading(t, got.HTML, without+", small, span"); read != want {
				t.Fatalf("from %q to %q, without %s it reads %q, want %q: %s", before, after, without, read, want, got.HTML)
			}
		}
		marked := slices.ContainsFunc([]string{"<ins>", "<del>", " class="}, func(mark string) bool { return strings.Contains(got.HTML, mark) })
		if (marked || got.Unmarked) != (before != after) {
			t.Fatalf("from %q to %q: %+v", before, after, got)
		}
	}
}

func BenchmarkALongTableWithEveryRowChanged(b *testing.B) {
	before, after := loads+strings.Repeat("| 125 kg | 4 m |\n", 5000), loads+strings.Repeat("| 125 kg | 5 m |\n", 5000)
	for b.Loop() {
		compare(before, after)
	}
}
