package reqif

import (
	"flag"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"ambit/internal/markup"
	"ambit/models"
)

// seeded makes a property test repeat itself, unless -rapid.seed is given.
func seeded(t *testing.T) {
	if flag.Lookup("rapid.seed").Value.String() == "0" {
		check(t, flag.Set("rapid.seed", "20"))
	}
}

func oneOf(values ...string) *rapid.Generator[string] { return rapid.SampledFrom(values) }

var (
	pieces = rapid.OneOf(rapid.StringN(0, 5, -1), oneOf(
		"word", " ", "  ", "\n", "\n\n", "\r\n", "\t", "\x0b", "\uFFFE", "*", "**b**", "_", "`", "# ", "- ", "3. ", "> ", "\\", "&amp;", "&#1;", "]]>",
		"<b>", "![a](attachment:a.png)", "![b](attachment:b%20%25.png)", "![x](http://h/x.png)", "[l](attachment:c.reqif)", "[r](a.png)",
		"[u](http://h:x/[a]#b#c%)", "[v](a:b)", "| a |\n| :-: |\n| b |\n", "```{=html}\n", "\n```\n",
		"<table><tfoot><tr><td>f<thead><tr><th colspan=2>h", "<u><p>u</u>", "<li>", "<dl></dl>", "<pre><sub>s", "<caption><p>c",
	))
	texts = rapid.Map(rapid.SliceOfN(pieces, 0, 8), func(parts []string) string {
		return strings.ReplaceAll(strings.Join(parts, ""), "\x00", "")
	})
	lines  = rapid.Map(texts, func(text string) string { return cleanLine(text, 50) })
	names  = oneOf("Status", "status ", "Due", "Size", "Safe", "Tags", "Title", "ID", "ReqIF.Text", "ReqIF.Name", "ReqIF.Prefix", "Due (text)", "é<&\"")
	values = rapid.OneOf(texts, oneOf("yes", "no", "true", "12", "-1.50", "1e999", "2030-12-31", "2030-12-31T00:00:00",
		"2030-12-31T10:00:00.5+02:00", "0000-01-01", "2030-02-30", "Open", "Done", "Heading", "Done\nOpen", "Open\nOpen", "New"))
	typeNames = oneOf("Requirement", "Heading", "Test <1>", "Need")
)

func randomTypes(t *rapid.T) []models.RecordType {
	var types []models.RecordType
	for _, name := range rapid.SliceOfDistinct(typeNames, rapid.ID).Draw(t, "types") {
		typ := models.RecordType{Name: name}
		for _, attribute := range rapid.SliceOfDistinct(names, rapid.ID).Draw(t, "defined") {
			typ.Attributes = append(typ.Attributes, models.AttributeDef{
				Name: attribute, Kind: rapid.SampledFrom(models.AttributeKinds).Draw(t, "kind"), Choices: "Open\nDone\nHeading\nNew",
			})
		}
		types = append(types, typ)
	}
	return types
}

// randomRecords makes some records by hand and others by editing imported ones.
func randomRecords(t *rapid.T, imported []models.Record) []models.Record {
	records := make([]models.Record, rapid.IntRange(0, 6).Draw(t, "count"))
	var keys []string
	for i := range records {
		r := models.Record{Type: typeNames.Draw(t, "type"), SourceID: oneOf("", "", "a", "1 2", "7", "type").Draw(t, "source")}
		if rapid.Bool().Draw(t, "imported") {
			r = rapid.SampledFrom(imported).Draw(t, "record")
		}
		edits := func(field string) bool { return r.Foreign == "" || rapid.IntRange(0, 3).Draw(t, "edit "+field) == 0 }
		if edits("key") || slices.Contains(keys, r.Key) {
			r.Key = lines.Draw(t, "key") + "#" + strconv.Itoa(i)
		}
		if edits("title") {
			r.Title = lines.Draw(t, "title")
		}
		if edits("text") {
			r.Text = texts.Draw(t, "text")
		}
		if edits("type") {
			r.Type = typeNames.Draw(t, "type")
		}
		for _, name := range rapid.SliceOfN(names, 0, 4).Draw(t, "attributes") {
			r.Attributes = models.Attributes(r.Attributes).With(models.Attribute{Name: name, Value: values.Draw(t, "value")})
		}
		if edits("files") {
			r.Files = nil
			for _, name := range rapid.SliceOfDistinct(oneOf("a.png", "A.png", "b %.png", "c.reqif", `..\d:`), rapid.ID).Draw(t, "files") {
				r.Files = append(r.Files, fileOf(name, r.Key+name))
			}
		}
		r.Parent = oneOf(append([]string{"", "hidden"}, keys...)...).Draw(t, "parent")
		keys = append(keys, r.Key)
		for _, target := range rapid.SliceOfDistinct(oneOf(append([]string{"hidden"}, keys...)...), rapid.ID).Draw(t, "links") {
			r.Links = append(slices.Clip(r.Links), models.RecordLink{Type: oneOf("verifies", "is <like>").Draw(t, "link"), Target: target})
		}
		records[i] = r
	}
	return inOutlineOrder(records)
}

func TestRandomDocuments(t *testing.T) {
	seeded(t)
	_, imported := mustRead(t, fixtureArchive(t))
	var documents [][]byte
	rapid.Check(t, func(t *rapid.T) {
		types, archived := randomTypes(t), rapid.Bool().Draw(t, "archived")
		first, back := roundTrip(t, types, randomRecords(t, imported), archived)
		second, _ := roundTrip(t, types, back, archived)
		documents = append(documents, first, second)
	})
	assertValid(t, documents...)
}

func randomXHTML(t *rapid.T, depth int) *markup.Node {
	if depth == 0 || rapid.IntRange(0, 4).Draw(t, "leaf") == 0 {
		return &markup.Node{Text: oneOf("a", " ", "\n").Draw(t, "text")}
	}
	node := &markup.Node{Name: oneOf(strings.Fields(`a b blockquote br caption col colgroup dd div dl dt font h1 hr img ins li
		object ol p param pre script span sub table tbody td tfoot th thead tr u ul`)...).Draw(t, "name")}
	for _, name := range rapid.SliceOfN(oneOf(strings.Fields(`id style href data src name start width align colspan xml:lang
		xml:space rel cite datetime accesskey onclick`)...), 0, 3).Draw(t, "attributes") {
		parts := rapid.SliceOfN(oneOf("a", "1", "%", "left", "en", "http:", "//", "/", ":", "#", "?", "@", "[", " ", "é", "\\"), 0, 5).Draw(t, "value")
		node.Attrs = append(node.Attrs, markup.Attr{Name: name, Value: strings.Join(parts, "")})
	}
	for range rapid.IntRange(0, 4).Draw(t, "children") {
		node.Children = append(node.Children, randomXHTML(t, depth-1))
	}
	return node
}

// TestRandomRichText holds that any jumble of XHTML goes back out valid.
func TestRandomRichText(t *testing.T) {
	seeded(t)
	var documents [][]byte
	rapid.Check(t, func(t *rapid.T) {
		doc, records := mustRead(t, fileWithText(string(appendXHTML(nil, randomXHTML(t, 4), ""))))
		document, _ := roundTrip(t, doc.Types, records, true)
		documents = append(documents, document)
	})
	assertValid(t, documents...)
}

// TestRandomDamage swaps the identifiers, names and values of a sound file, so
// that references dangle, collide or lead to the wrong kind of thing.
func TestRandomDamage(t *testing.T) {
	seeded(t)
	spots := regexp.MustCompile(`(?:IDENTIFIER="|NAME="|VALUE="|CHANGE="|<ANY-REF>)([^"<]*)`).FindAllStringSubmatchIndex(fixture, -1)
	words := []string{"", "1 x", "yes"}
	for _, spot := range spots {
		words = append(words, fixture[spot[2]:spot[3]])
	}
	var documents [][]byte
	rapid.Check(t, func(t *rapid.T) {
		chosen := rapid.SliceOfNDistinct(rapid.IntRange(0, len(spots)-1), 1, 20, rapid.ID).Draw(t, "spots")
		damaged := fixture
		for _, at := range slices.Backward(slices.Sorted(slices.Values(chosen))) {
			damaged = damaged[:spots[at][2]] + oneOf(words...).Draw(t, "word") + damaged[spots[at][3]:]
		}
		doc, records := mustRead(t, []byte(damaged))
		document, _ := roundTrip(t, doc.Types, records, false)
		documents = append(documents, document)
	})
	assertValid(t, documents...)
}
