package table

import (
	"regexp"
	"strings"

	"golang.org/x/text/width"
)

var (
	// numberSigns evens out the signs that locales and word processors vary.
	numberSigns = strings.NewReplacer("\u2212", "-", "\u2013", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", " ", "'", " ")

	pointNumber = numberPattern(`\.`, ",")
	commaNumber = numberPattern(",", `\.`)
)

// numberPattern captures the sign, the whole part, the fraction and the
// exponent. Digits are grouped by three, or as in India: 12,34,567.
func numberPattern(decimal, thousands string) *regexp.Regexp {
	grouped := `[1-9]\d{0,2}(?:[ ` + thousands + `]\d{3})+|[1-9]\d?(?:` + thousands + `\d\d)+` + thousands + `\d{3}`
	return regexp.MustCompile(`^([-+]?)(\d*|` + grouped + `)(` + decimal + `\d*)?([eE][-+]?\d{1,3})?$`)
}

// readNumber reads a value with a decimal point and with a decimal comma.
func readNumber(value string) readings {
	if strings.Trim(value, "0123456789") == "" {
		return readings{value, value}
	}
	value = numberSigns.Replace(width.Fold.String(value))
	return readings{matchNumber(pointNumber, value), matchNumber(commaNumber, value)}
}

func matchNumber(pattern *regexp.Regexp, value string) string {
	parts := pattern.FindStringSubmatch(value)
	if parts == nil {
		return ""
	}
	sign, whole, fraction, exponent := parts[1], parts[2], parts[3], parts[4]
	grouped := strings.ContainsAny(whole, " .,")
	if whole == "" && len(fraction) < 2 || grouped && exponent != "" {
		return ""
	}
	if grouped {
		whole = strings.Join(digits.FindAllString(whole, -1), "")
	}
	return sign + whole + strings.Replace(fraction, ",", ".", 1) + exponent
}
