package reqif

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"ambit/models"
)

func assertHas(t *testing.T, document []byte, want bool, fragments ...string) {
	t.Helper()
	for _, fragment := range fragments {
		if bytes.Contains(document, []byte(fragment)) != want {
			t.Errorf("contains %s: want %v", fragment, want)
		}
	}
}

func TestUnchangedGoesOutAsItCame(t *testing.T) {
	doc, records := mustRead(t, fixtureArchive(t))
	document, _ := roundTrip(t, doc.Types, records, true)
	assertHas(t, document, true,
		`<SPEC-OBJECT IDENTIFIER="brake" LAST-CHANGE="2020-01-02T03:04:05Z">`, `<SPEC-OBJECT-TYPE IDENTIFIER="type"`,
		`<ATTRIBUTE-VALUE-INTEGER THE-VALUE="2">`, `<ATTRIBUTE-DEFINITION-XHTML IDENTIFIER="Comment"`, `<ENUM-VALUE-REF>done<`,
		`<xhtml:p style="color:red">The brake <xhtml:b>shall</xhtml:b>`, `<xhtml:i>2*3*4</xhtml:i>`, `type="text/rtf"><xhtml:object `,
		`<SPEC-RELATION IDENTIFIER="brake-chapter"`, `THE-VALUE="because"`, `<DEFAULT-VALUE>`,
		`<SPECIFICATION IDENTIFIER="spec"`, `THE-VALUE="SYS-"`, `<SPEC-HIERARCHY IDENTIFIER="at-brake"`, `LONG-NAME="Due (text)"`)
	assertHas(t, document, false, `<SPEC-HIERARCHY IDENTIFIER="ambit`)
	plain, _ := roundTrip(t, doc.Types, records, false)
	assertHas(t, plain, true, "[b [1].png is not included]")
	assertValid(t, document, plain)
}

func TestEditsReplaceWhatCame(t *testing.T) {
	doc, records := mustRead(t, fixtureArchive(t))
	doc.Types[0].Attributes[0].Choices += "\nLater"
	brake := records[1]
	brake.Text, brake.Attributes = "It __must__ hold.", attributes("Status", "Later", "Comment", "new")
	document, _ := roundTrip(t, doc.Types, []models.Record{brake, {Key: "N-1", Title: "Added", Type: "Need"}}, false)
	assertHas(t, document, true, "It <xhtml:strong>must</xhtml:strong> hold.", `LONG-NAME="Later"`, "<xhtml:div>new</xhtml:div>")
	assertHas(t, document, false, "shall", "2*3*4", "2020-01-02", "chapter", "Stopping", "Status (text)")
	assertEqual(t, 1, bytes.Count(document, []byte("<SPEC-OBJECT-TYPE ")))
	assertValid(t, document)
}

func TestEditInAnotherToolWins(t *testing.T) {
	const source = "* one\n*   __two__\n"
	document, _ := roundTrip(t, nil, []models.Record{
		{Key: "A", Type: "Test", Text: source + "* old"},
		{Key: "B", Type: "Test", Text: source, Attributes: attributes("State", "old")},
	}, false)
	edited := strings.NewReplacer(">old<", ">new<", `THE-VALUE="old"`, `THE-VALUE="new"`).Replace(string(document))
	_, back := mustRead(t, []byte(edited))
	assertEqual(t, []string{"- one\n- **two**\n- new", source}, []string{back[0].Text, back[1].Text})
	assertEqual(t, attributes("State", "new"), back[1].Attributes)
}

func TestExportReadsWithoutItsNotes(t *testing.T) {
	types := []models.RecordType{{Name: "Test", Attributes: []models.AttributeDef{
		{Name: "Due", Kind: models.KindDate}, {Name: "Tags", Kind: models.KindChoices, Choices: "a\nb"},
	}}}
	records := []models.Record{
		{Key: "H-1", Type: "Heading", Title: "Scope"},
		{Key: "T-1", Type: "Test", Parent: "H-1", Title: "Drop", Text: "Drop **it**.", Attributes: attributes("Tags", "b\na", "Due", "2030-01-02")},
	}
	document, _ := roundTrip(t, types, records, false)
	before, _, _ := bytes.Cut(document, []byte("<TOOL-EXTENSIONS>"))
	doc, back := mustRead(t, append(before, "</REQ-IF>"...))
	assertEqual(t, items(t, records, false), items(t, back, false))
	assertEqual(t, types, doc.Types[1:])
}

func TestWriteFailures(t *testing.T) {
	broken := errors.New("broken")
	failing := models.Document{Records: func(yield func(models.Record, error) bool) { yield(models.Record{}, broken) }}
	unopened := documentOf(nil, []models.Record{{Key: "A", Files: []models.RecordFile{
		{Name: "a", Open: func() (io.ReadCloser, error) { return nil, broken }},
	}}})
	passes := ""
	changing := models.Document{Records: func(yield func(models.Record, error) bool) {
		passes += "x"
		yield(models.Record{Key: passes}, nil)
	}}
	assertEqual(t, true, errors.Is(Write(io.Discard, failing), broken))
	assertEqual(t, true, errors.Is(WriteArchive(io.Discard, unopened), broken))
	assertEqual(t, models.Conflict, models.KindOf(Write(io.Discard, changing)))
}
