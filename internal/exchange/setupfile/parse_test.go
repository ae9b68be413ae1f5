package setupfile_test

import (
	"encoding/binary"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"ambit/internal/exchange/setupfile"
	"ambit/models"
)

func inUTF16(text string, order binary.AppendByteOrder) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

func TestEncodingsAndSyntaxesAgree(t *testing.T) {
	const plain = "version: 1\nusers:\n  - username: zoë\n    name: a/😀\n    disabled: true\n"
	const json = "{\n\t\"version\": 1,\n\t\"users\"\n\t: [{\"username\": \"zo\\u00eb\", \"name\": \"a\\/\\ud83d\\ude00\", \"disabled\": true, \"email\": null}]\n}"
	for form, text := range map[string]string{
		"plain":          plain,
		"UTF-8 BOM":      "\ufeff" + plain,
		"CRLF":           strings.ReplaceAll(plain, "\n", "\r\n"),
		"UTF-16LE":       inUTF16(plain, binary.LittleEndian),
		"UTF-16BE":       inUTF16(plain, binary.BigEndian),
		"markers":        "---\n" + plain + "...\n",
		"JSON":           json,
		"JSON in UTF-16": inUTF16(json, binary.LittleEndian),
	} {
		got := named(t, applied(t, models.NewSetup(), text).Users, "zoë")
		equal(t, form, got, models.User{ID: got.ID, Username: "zoë", Name: "a/😀", Org: models.DefaultOrg, Disabled: true})
	}
}

func TestScalarsAreTheTextWritten(t *testing.T) {
	const text = `
users:
  - {username: 007, name: 1.50, password: 012345678}
  - {username: Manager, password: " spaces count "}
  - {username: none, password: null}
projects: [{key: no, name: 2030-01-01}]`
	s := applied(t, models.NewSetup(), text)
	equal(t, "the name", named(t, s.Users, "007").Name, "1.50")
	equal(t, "the key", named(t, s.Projects, "2030-01-01").Key, "no")
	equal(t, "the passwords", parse(t, text).Passwords(), map[string]string{"007": "012345678", "Manager": " spaces count "})
}

func TestAliasesAndMerges(t *testing.T) {
	equal(t, "the setup", applied(t, models.NewSetup(), `
users:
  - &first {username: a, name: Same, disabled: true}
  - {username: b, <<: [{disabled: false}, *first]}
groups:
  - {name: G, members: &both [a, b], managers: *both}`), applied(t, models.NewSetup(), `
users: [{username: a, name: Same, disabled: true}, {username: b, name: Same}]
groups: [{name: G, members: [a, b], managers: [a, b]}]`))
}

func TestReadErrorIsNotTheFilesFault(t *testing.T) {
	_, err := setupfile.Parse(iotest.ErrReader(io.ErrClosedPipe))
	if !errors.Is(err, io.ErrClosedPipe) || models.KindOf(err) != models.Internal {
		t.Errorf("got %v, want the reader's error", err)
	}
}
