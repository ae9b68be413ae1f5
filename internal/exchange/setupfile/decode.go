package setupfile

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"ambit/models"
)

const (
	tagText  = "!!str"
	tagNull  = "!!null"
	tagMerge = "!!merge"
)

// decoder turns YAML nodes into a File. After a fault it returns zero values.
type decoder struct{ firstFault }

// value is a node of the file, with the words that start a sentence about it.
type value struct {
	*decoder
	node *yaml.Node
	// line is where the value is used, which for an alias is not where it is written.
	line int
	what string
}

func (d *decoder) value(n *yaml.Node, what string) value {
	v := value{decoder: d, node: n, line: n.Line, what: what}
	if n.Kind == yaml.AliasNode {
		v.node = n.Alias
	}
	return v
}

func (v value) isNull() bool { return v.node.Kind == yaml.ScalarNode && v.node.Tag == tagNull }

// is reports whether the value is of a kind, and fails if it is neither that
// nor null. The message never cites the value, which may be a password.
func (v value) is(kind yaml.Kind) bool {
	if v.isNull() || v.err != nil {
		return false
	}
	if v.node.Kind != kind {
		v.failf(v.line, "%s must be %s, not %s.", v.what, kindNames[kind], kindNames[v.node.Kind])
	}
	return v.node.Kind == kind
}

var kindNames = map[yaml.Kind]string{
	yaml.ScalarNode:   "a single value",
	yaml.SequenceNode: "a list",
	yaml.MappingNode:  "a mapping",
}

// verbatim returns a scalar as it is written, whatever type YAML would give it.
func (v value) verbatim() string {
	if !v.is(yaml.ScalarNode) {
		return ""
	}
	return v.node.Value
}

func (v value) text() string { return strings.TrimSpace(v.verbatim()) }

func (v value) nameOrNull() name { return name{v.text(), v.line} }

func (v value) name() name {
	n := v.nameOrNull()
	if n.text == "" {
		v.failf(v.line, "%s cannot be empty or null.", v.what)
	}
	return n
}

func (v value) names() []name { return list(v, value.name) }

func (v value) flag() bool {
	switch strings.ToLower(v.text()) {
	case "true", "yes", "on":
		return true
	case "false", "no", "off":
	default:
		v.failf(v.line, "%s must be true or false.", v.what)
	}
	return false
}

func enum[E ~string](v value, noun string, values []E) E {
	parsed, err := models.ParseEnum(noun, v.text(), values)
	v.check(v.line, err)
	return parsed
}

// bitSet reads a list of names, each of which stands for a bit.
func bitSet[S models.Privileges | models.Rights](v value, parse func(...string) (S, error)) S {
	var set S
	for _, n := range v.names() {
		bit, err := parse(models.Shorten(n.text, models.MaxName))
		v.check(n.line, err)
		set |= bit
	}
	return set
}

// list reads a list in which nothing is repeated. Null is the empty list.
func list[T entry](v value, read func(value) T) []T {
	if !v.is(yaml.SequenceNode) {
		return nil
	}
	var entries []T
	firstLines := map[string]int{}
	what := "An entry of " + strings.TrimPrefix(v.what, "The field ")
	for _, n := range v.node.Content {
		e := read(v.value(n, what))
		identity := e.identity()
		if first, repeated := firstLines[identity]; repeated {
			v.failf(n.Line, "%s is in this list already, on line %d.", e.describe(), first)
		}
		if v.err != nil {
			return nil
		}
		firstLines[identity] = n.Line
		entries = append(entries, e)
	}
	return entries
}

// listOf makes the reader of a list from the reader of its entries.
func listOf[T entry](read func(value) T) func(value) []T {
	return func(v value) []T { return list(v, read) }
}

type pair struct {
	key  name
	node *yaml.Node
}

// pairs reads a mapping, with the mappings merged into it by "<<". Null is the
// empty mapping.
func (v value) pairs() []pair { return v.appendPairs(nil, map[string]bool{}) }

// appendPairs adds the pairs whose keys are not taken: a mapping's own keys win
// over merged ones.
func (v value) appendPairs(pairs []pair, taken map[string]bool) []pair {
	if !v.is(yaml.MappingNode) {
		return pairs
	}
	var merged []*yaml.Node
	firstLines := map[string]int{}
	for both := range slices.Chunk(v.node.Content, 2) {
		key, node := v.value(both[0], "A key").name(), both[1]
		if first, repeated := firstLines[key.identity()]; repeated {
			v.failf(key.line, "%s is given already, on line %d.", key.describe(), first)
		}
		firstLines[key.identity()] = key.line
		switch {
		case both[0].Tag == tagMerge && node.Kind == yaml.SequenceNode:
			merged = node.Content
		case both[0].Tag == tagMerge:
			merged = both[1:]
		case !taken[key.identity()]:
			taken[key.identity()] = true
			pairs = append(pairs, pair{key, node})
		}
	}
	for _, node := range merged {
		pairs = v.value(node, `What "<<" merges`).appendPairs(pairs, taken)
	}
	return pairs
}
