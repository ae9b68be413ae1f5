package reqif

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"ambit/internal/markup"
	"ambit/models"
)

// midnight is how a date without a time is written, as ReqIF has no such type.
const midnight = "T00:00:00"

func (d *definition) attributeKind() models.AttributeKind {
	switch d.Kind {
	case kindInteger, kindReal:
		return models.KindNumber
	case kindDate:
		return models.KindDate
	case kindBoolean:
		return models.KindYesNo
	case kindEnum:
		if d.Multiple {
			return models.KindChoices
		}
		return models.KindChoice
	default:
		return models.KindText
	}
}

// plain returns a value as text without markup, whether or not it fits.
func (d *definition) plain(v value) string {
	text, _ := d.decode(v)
	return text
}

// markdown returns a value as the text of an item.
func (d *definition) markdown(v value) string {
	if v.Rich.root != nil {
		return markup.Markdown(v.Rich.root)
	}
	return markup.Markdown(markup.Lines(d.plain(v)))
}

// decode returns a value as an attribute holds it, and whether it fits the
// definition. One that does not is returned as written.
func (d *definition) decode(v value) (string, bool) {
	if len(v.Choices) > 0 {
		return d.decodeChoices(v.Choices)
	}
	text := v.Text
	if v.Rich.root != nil {
		text = markup.Plain(v.Rich.root)
	}
	if text = strings.TrimSpace(models.UnixLines(text)); text == "" {
		return "", true
	}
	canonical, err := models.AttributeDef{Kind: d.attributeKind()}.Canonical(text)
	switch {
	case err != nil || canonical == "":
		return text, false
	case d.Kind == kindDate:
		return strings.TrimSuffix(canonical, midnight), true
	}
	return canonical, true
}

func (d *definition) decodeChoices(ids []string) (string, bool) {
	var labels []string
	seen := map[string]bool{"": true}
	fits := true
	for _, id := range ids {
		label, known := d.Datatype.labels[id]
		fits = fits && known
		if label = cmp.Or(label, cleanLine(id, models.MaxTitle)); !seen[label] {
			labels, seen[label] = append(labels, label), true
		}
	}
	return strings.Join(labels, "\n"), fits && (d.Multiple || len(labels) == 1)
}

// encode returns the value that says text, and whether the definition can hold it.
func (d *definition) encode(text string) (value, bool) {
	v := value{Definition: d.ID}
	switch d.Kind {
	case kindXHTML:
		v.Rich.root = markup.Lines(xmlText(text))
	case kindEnum:
		for label := range strings.SplitSeq(text, "\n") {
			id, known := d.Datatype.ids[label]
			if !known || slices.Contains(v.Choices, id) {
				return v, false
			}
			v.Choices = append(v.Choices, id)
		}
		return v, d.Multiple || len(v.Choices) == 1
	case kindBoolean:
		v.Text = map[string]string{"yes": "true", "no": "false"}[text]
	case kindDate:
		if v.Text = text; len(text) == len(time.DateOnly) {
			v.Text += midnight
		}
	default:
		v.Text = xmlText(text)
	}
	return v, d.Kind.allows(v.Text)
}

// The forms of XML Schema, narrowed to what every validator must support.
var (
	integerForm  = regexp.MustCompile(`^[-+]?\d{1,20}$`)
	doubleForm   = regexp.MustCompile(`^([-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?|-?INF|NaN)$`)
	dateTimeForm = regexp.MustCompile(`^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(\.\d{1,9})?(Z|[-+]((0\d|1[0-3]):[0-5]\d|14:00))?$`)
)

// allows reports whether the schema accepts text as THE-VALUE of this kind.
func (k kind) allows(text string) bool {
	switch k {
	case kindInteger:
		return integerForm.MatchString(text)
	case kindReal:
		return doubleForm.MatchString(text)
	case kindBoolean:
		return isTrue(text) || text == "false" || text == "0"
	case kindDate:
		parts := dateTimeForm.FindStringSubmatch(text)
		if parts == nil {
			return false
		}
		at, err := time.Parse("2006-01-02T15:04:05", parts[1])
		return err == nil && at.Year() > 0
	default:
		return true
	}
}

// orElse returns text if the schema accepts it, and otherwise the fallback.
func (k kind) orElse(text, fallback string) string {
	if k.allows(text) {
		return text
	}
	return fallback
}
