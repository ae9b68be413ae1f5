package setupfile

import (
	"slices"

	"go.yaml.in/yaml/v3"

	"ambit/models"
)

// record is a mapping whose keys are the fields of one kind of thing.
type record struct {
	*decoder
	line int
	// noun starts a sentence: "A user".
	noun   string
	fields []pair
}

// record reads a mapping that may hold only the known fields.
func (v value) record(noun string, known ...string) record {
	r := record{decoder: v.decoder, line: v.line, noun: noun, fields: v.pairs()}
	for _, f := range r.fields {
		switch {
		case slices.Contains(known, f.key.text):
		case v.node.Style&yaml.FlowStyle != 0 && f.node.Tag == tagNull && f.node.Value == "":
			// This is not cited, since it may be part of a password: {password: a,b} or {password:a}.
			r.failf(f.key.line, "%s has text that is not a field. Put a space after each colon, and quotes around text with a comma. Its fields are %s.",
				noun, models.List(known, "and"))
		default:
			r.failf(f.key.line, "%s has no field %s. Its fields are %s.", noun, f.key.describe(), models.List(known, "and"))
		}
	}
	return r
}

// field reads a field that may be absent.
func field[T any](r record, key string, read func(value) T) optional[T] {
	at := slices.IndexFunc(r.fields, func(f pair) bool { return f.key.text == key })
	if at < 0 || r.err != nil {
		return optional[T]{}
	}
	f := r.fields[at]
	v := r.value(f.node, `The field "`+key+`"`)
	if v.isNull() {
		// The library places a blank at whatever follows it.
		v.line = f.key.line
	}
	return optional[T]{value: read(v), given: true, line: f.key.line}
}

// required reads a field that must be there.
func required[T any](r record, key string, read func(value) T) T {
	f := field(r, key, read)
	if !f.given {
		r.failf(r.line, "%s needs the field %q.", r.noun, key)
	}
	return f.value
}
