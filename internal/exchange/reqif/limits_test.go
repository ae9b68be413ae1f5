package reqif

import (
	"archive/zip"
	"bytes"
	"strconv"
	"strings"
	"testing"

	"ambit/models"
)

// claiming makes an archive whose picture claims a size that it does not have.
func claiming(t *testing.T, size uint64) []byte {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	member, err := archive.Create("a.reqif")
	check(t, err)
	_, err = member.Write(fileWithText(`<div><object data="big.png"/></div>`))
	check(t, err)
	_, err = archive.CreateRaw(&zip.FileHeader{Name: "big.png", UncompressedSize64: size})
	check(t, err)
	check(t, archive.Close())
	return out.Bytes()
}

func nestedOutline(levels int) []byte {
	parts, nodes := []string{typeWith(), moduleType}, ""
	for i := range levels {
		parts, nodes = append(parts, objectWith("o"+strconv.Itoa(i))), placed("o"+strconv.Itoa(i), nodes)
	}
	return []byte(fileWith(append(parts, specWith("spec", "", nodes))...))
}

func nestedText(levels int) []byte {
	return fileWithText(strings.Repeat("<div>", levels) + "a" + strings.Repeat("</div>", levels))
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		data []byte
		kind models.ErrorKind
		want string
	}{
		{nil, models.Invalid, "neither a ReqIF file nor a zip archive"},
		{[]byte("<html/>"), models.Invalid, "line 1 has <html>"},
		{[]byte("<RIF/>"), models.Invalid, "the format before ReqIF"},
		{[]byte("<REQ-IF>\n<a>"), models.Invalid, "line 2: the file ends inside <a>"},
		{[]byte("<REQ-IF>\n<a></b>"), models.Invalid, "line 2: </b> does not close"},
		{[]byte("<REQ-IF>\xff</REQ-IF>"), models.Invalid, "invalid UTF-8"},
		{[]byte(`<?xml version="1.0" encoding="x"?><REQ-IF/>`), models.Invalid, `unknown encoding "x"`},
		{[]byte(`<!DOCTYPE a [<!ENTITY e SYSTEM "secret.txt">]><REQ-IF>&e;</REQ-IF>`), models.Invalid, "declares XML entities on line 1"},
		{fileWithText(strings.Repeat("a", models.MaxTextBytes+1)), models.Invalid, "line 4 cannot be imported. The text is longer"},
		{fixtureArchive(t)[:500], models.Invalid, "damaged zip archive"},
		{zipOf(t, "a.txt", ""), models.Invalid, "no .reqif file"},
		{zipOf(t, "a.reqif", fixture, `x\..\..\b.png`, ""), models.Invalid, "leads out of the archive"},
		{claiming(t, models.MaxUnpacked), models.TooLarge, "limit of 2 GB"},
		{claiming(t, models.MaxAttachment+1), models.TooLarge, `"big.png" on line 4 is larger than the limit of 50 MB`},
		{nestedOutline(models.MaxNesting + 1), models.TooLarge, "limit of 200 levels"},
		{nestedText(models.MaxNesting + 1), models.TooLarge, "limit of 200 levels, on line 4"},
		{fileWithText(strings.Repeat("<br/>", maxElementNodes)), models.TooLarge, "more than 200,000 parts"},
		{[]byte("<REQ-IF>" + strings.Repeat("<a>", 1000)), models.TooLarge, "limit of 200 levels"},
	} {
		if _, err := readBytes(c.data, Options{}); models.KindOf(err) != c.kind || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	_, err := Read("big.reqif", strings.NewReader(""), models.MaxUpload+1, Options{})
	assertEqual(t, models.TooLarge, models.KindOf(err))
	for _, mapped := range []map[models.Field]string{{models.FieldID: "Nothing"}, {models.FieldFolder: "Status"}} {
		_, err = readBytes([]byte(fixture), Options{Map: mapped})
		assertEqual(t, models.Invalid, models.KindOf(err))
	}
}

func TestNestingAtTheLimit(t *testing.T) {
	for _, data := range [][]byte{nestedOutline(models.MaxNesting), nestedText(models.MaxNesting)} {
		doc, records := mustRead(t, data)
		roundTrip(t, doc.Types, records, false)
	}
}
