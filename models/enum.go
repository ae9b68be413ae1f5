package models

import "strings"

// ParseEnum finds text, in any letter case, among the values of an enumeration.
// The error names the field and lists the values.
func ParseEnum[E ~string](field, text string, values []E) (E, error) {
	names := make([]string, len(values))
	for i, value := range values {
		if strings.EqualFold(strings.TrimSpace(text), string(value)) {
			return value, nil
		}
		names[i] = string(value)
	}
	return "", Invalidf(field, "The %s must be %s, not %q.", field, List(names, "or"), Shorten(text, MaxName))
}
