package reqif

import (
	"fmt"
	"strings"
)

// These build small files. They leave out whatever a reader can do without.

func fileWith(parts ...string) string {
	return `<?xml version="1.0"?>` + "\n<REQ-IF><CORE-CONTENT><REQ-IF-CONTENT>\n" + strings.Join(parts, "\n") + "\n</REQ-IF-CONTENT></CORE-CONTENT></REQ-IF>"
}

func ref(role, id string) string { return fmt.Sprintf("<%s><ANY-REF>%s</ANY-REF></%[1]s>", role, id) }

// defined makes a definition whose identifier is its name without spaces.
func defined(k kind, name string, more ...string) string {
	return fmt.Sprintf(`<ATTRIBUTE-DEFINITION-%s IDENTIFIER="%s" LONG-NAME="%s">%s%s</ATTRIBUTE-DEFINITION-%[1]s>`,
		k, strings.ReplaceAll(name, " ", ""), name, ref("TYPE", "of-"+string(k)), strings.Join(more, ""))
}

func typeWith(definitions ...string) string {
	return `<SPEC-OBJECT-TYPE IDENTIFIER="type" LONG-NAME="Need"><SPEC-ATTRIBUTES>` + strings.Join(definitions, "") + "</SPEC-ATTRIBUTES></SPEC-OBJECT-TYPE>"
}

func valued(k kind, definition, text string) string {
	attribute, body := fmt.Sprintf(` THE-VALUE="%s"`, text), ""
	switch k {
	case kindXHTML:
		attribute, body = "", "<THE-VALUE>"+text+"</THE-VALUE>"
	case kindEnum:
		attribute, body = "", ref("VALUES", text)
	default:
	}
	return fmt.Sprintf("<ATTRIBUTE-VALUE-%s%s>%s%s</ATTRIBUTE-VALUE-%[1]s>", k, attribute, ref("DEFINITION", definition), body)
}

func objectWith(id string, values ...string) string {
	return fmt.Sprintf(`<SPEC-OBJECT IDENTIFIER="%s" LAST-CHANGE="2020-01-02T03:04:05Z">%s<VALUES>%s</VALUES></SPEC-OBJECT>`,
		id, ref("TYPE", "type"), strings.Join(values, ""))
}

func placed(id string, children ...string) string {
	return fmt.Sprintf(`<SPEC-HIERARCHY IDENTIFIER="at-%s">%s<CHILDREN>%s</CHILDREN></SPEC-HIERARCHY>`, id, ref("OBJECT", id), strings.Join(children, ""))
}

func specWith(id, values string, nodes ...string) string {
	return fmt.Sprintf(`<SPECIFICATION IDENTIFIER="%s">%s<VALUES>%s</VALUES><CHILDREN>%s</CHILDREN></SPECIFICATION>`,
		id, ref("TYPE", "module"), values, strings.Join(nodes, ""))
}

func related(source, target string) string {
	return fmt.Sprintf(`<SPEC-RELATION IDENTIFIER="%s-%s">%s%s%s<VALUES>%s</VALUES></SPEC-RELATION>`,
		source, target, ref("TYPE", "link"), ref("SOURCE", source), ref("TARGET", target), valued(kindString, "Why", "because"))
}

func fileWithText(xhtml string) []byte {
	return []byte(fileWith(typeWith(defined(kindXHTML, textName)), objectWith("a", valued(kindXHTML, textName, xhtml))))
}

var (
	moduleType = `<SPECIFICATION-TYPE IDENTIFIER="module"><SPEC-ATTRIBUTES>` + defined(kindString, prefixName) + `</SPEC-ATTRIBUTES></SPECIFICATION-TYPE>`
	linkType   = `<SPEC-RELATION-TYPE IDENTIFIER="link" LONG-NAME="refines"><SPEC-ATTRIBUTES>` + defined(kindString, "Why") + `</SPEC-ATTRIBUTES></SPEC-RELATION-TYPE>`
)

const brakeText = `<div><p style="color:red">The brake <b>shall</b> hold.</p><p><object data="ole/b.ole" type="text/rtf">` +
	`<object data="ole/b%20%5B1%5D.png" type="image/png">Plan</object></object></p></div>`

// fixture is a module in the manner of DOORS, with all seven data types.
var fixture = fileWith(
	`<DATATYPE-DEFINITION-ENUMERATION IDENTIFIER="of-ENUMERATION"><SPECIFIED-VALUES>`+
		`<ENUM-VALUE IDENTIFIER="open" LONG-NAME="Open"/><ENUM-VALUE IDENTIFIER="done" LONG-NAME="Done"/>`+
		`</SPECIFIED-VALUES></DATATYPE-DEFINITION-ENUMERATION>`,
	typeWith(
		defined(kindInteger, keyName), defined(kindXHTML, headingName), defined(kindXHTML, textName),
		defined(kindEnum, "Status", "<DEFAULT-VALUE>"+valued(kindEnum, "Status", "open")+"</DEFAULT-VALUE>"),
		defined(kindDate, "Due"), defined(kindReal, "Size"), defined(kindBoolean, "Safe"),
		defined(kindString, "Part No"), defined(kindXHTML, "Comment"),
	),
	moduleType, linkType,
	objectWith("loose", valued(kindInteger, keyName, "9"), valued(kindDate, "Due", "aaa")),
	objectWith("brake", valued(kindInteger, keyName, "2"), valued(kindXHTML, textName, brakeText),
		valued(kindEnum, "Status", "done"), valued(kindDate, "Due", "2030-12-31T00:00:00"), valued(kindReal, "Size", "1.50"),
		valued(kindBoolean, "Safe", "1"), valued(kindString, "PartNo", "a&#10;b"), valued(kindXHTML, "Comment", "<div><i>2*3*4</i></div>")),
	objectWith("chapter", valued(kindInteger, keyName, "1"), valued(kindXHTML, headingName, "<div>Stopping</div>")),
	related("brake", "chapter"),
	specWith("spec", valued(kindString, prefixName, "SYS-"), placed("chapter", placed("brake"))),
)

func fixtureArchive(t fataler) []byte {
	return zipOf(t, "__MACOSX/in/._a.reqif", "junk", "in/a.reqif", fixture, "in/ole/b.ole", "OLE", `in\ole\b [1].png`, "PNG")
}
