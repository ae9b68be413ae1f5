package reqif

import (
	"slices"

	"ambit/models"
)

// recordTypes merges the types by name, since Ambit has one of each. DOORS, for
// one, writes a nameless type for each module.
func recordTypes(types []*specType) []models.RecordType {
	var merged []models.RecordType
	typeAt := map[string]int{}
	attributeAt := map[[2]string]int{}
	for _, t := range types {
		name := fold(t.Label)
		if _, known := typeAt[name]; !known {
			typeAt[name] = len(merged)
			merged = append(merged, models.RecordType{Name: t.Label})
		}
		into := &merged[typeAt[name]]
		for _, d := range t.attributes() {
			key := [2]string{name, fold(d.Label)}
			if at, known := attributeAt[key]; known {
				into.Attributes[at] = widen(into.Attributes[at], d.attributeDef())
			} else {
				attributeAt[key] = len(into.Attributes)
				into.Attributes = append(into.Attributes, d.attributeDef())
			}
		}
	}
	return merged
}

// attributes lists the first definition of each label, without those that give fields.
func (t *specType) attributes() []*definition {
	var attributes []*definition
	seen := map[string]bool{}
	for _, d := range t.Definitions {
		if name := fold(d.Label); !seen[name] && !t.Roles.has(d.ID) {
			attributes, seen[name] = append(attributes, d), true
		}
	}
	return attributes
}

func (d *definition) attributeDef() models.AttributeDef {
	choices := make([]string, len(d.Datatype.Choices))
	for i, choice := range d.Datatype.Choices {
		choices[i] = d.Datatype.labels[choice.ID]
	}
	def := models.AttributeDef{Name: d.Label, Kind: d.attributeKind(), Choices: models.JoinLines(choices)}
	if d.Kind == kindEnum && len(choices) == 0 {
		def.Kind = models.KindText
	}
	return def
}

// widen returns a definition that takes the values of both.
func widen(a, b models.AttributeDef) models.AttributeDef {
	switch {
	case a.Choices != "" && b.Choices != "":
		choices := a.Choices.Split()
		known := map[string]bool{}
		for _, choice := range choices {
			known[choice] = true
		}
		a.Choices = models.JoinLines(append(choices, slices.DeleteFunc(b.Choices.Split(), func(c string) bool { return known[c] })...))
		if a.Kind != b.Kind {
			a.Kind = models.KindChoices
		}
	case a.Kind != b.Kind:
		a.Kind, a.Choices = models.KindText, ""
	}
	return a
}

// withEmpty adds an empty value for each attribute that an object lacks, so that
// a value removed in another tool is removed on import too.
func withEmpty(given models.Attributes, defined []*definition) []models.Attribute {
	has := make(map[string]bool, len(given))
	for _, a := range given {
		has[fold(a.Name)] = true
	}
	all := slices.Clip(given)
	for _, d := range defined {
		if len(all) < models.MaxAttributes && !has[fold(d.Label)] {
			all = append(all, models.Attribute{Name: d.Label})
		}
	}
	return all
}
