package setupfile

import (
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"ambit/models"
)

// mapping builds a YAML mapping whose fields keep their order.
type mapping []*yaml.Node

func (m *mapping) add(key string, value *yaml.Node) { *m = append(*m, textNode(key), value) }

// block writes the mapping with a line for each field.
func (m *mapping) block() *yaml.Node { return &yaml.Node{Kind: yaml.MappingNode, Content: *m} }

// inline writes the mapping on one line.
func (m *mapping) inline() *yaml.Node {
	return &yaml.Node{Kind: yaml.MappingNode, Style: yaml.FlowStyle, Content: *m}
}

func textNode(text string) *yaml.Node {
	n := &yaml.Node{Kind: yaml.ScalarNode, Tag: tagText, Value: text}
	// Left plain, these would be booleans or a merge to some YAML readers.
	if slices.Contains([]string{"y", "n", "yes", "no", "on", "off", "<<"}, strings.ToLower(text)) || strings.Contains(text, ":") {
		n.Style = yaml.DoubleQuotedStyle
	}
	return n
}

func plainNode(literal string) *yaml.Node { return &yaml.Node{Kind: yaml.ScalarNode, Value: literal} }

func textOrNull(text string) *yaml.Node {
	if text == "" {
		return plainNode("null")
	}
	return textNode(text)
}

func flagNode(flag bool) *yaml.Node { return plainNode(strconv.FormatBool(flag)) }

// blockList writes a list with a line or more for each row.
func blockList[R any](rows []R, write func(R) *yaml.Node) *yaml.Node {
	return &yaml.Node{Kind: yaml.SequenceNode, Content: mapEach(rows, write)}
}

// inlineList writes a list on one line.
func inlineList(texts []string) *yaml.Node {
	return &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle, Content: mapEach(texts, textNode)}
}

// nameList writes the rows' names in order: on one line if they are few.
func nameList[R any](rows []R, nameOf func(R) string) *yaml.Node {
	const mostOnOneLine = 10
	names := mapEach(sortedBy(rows, nameOf), nameOf)
	if len(names) > mostOnOneLine {
		return blockList(names, textNode)
	}
	return inlineList(names)
}

type labelled[R any] struct {
	label string
	row   R
}

func (l labelled[R]) Label() string { return l.label }

// sortedBy returns the rows in the natural order of their labels. Ids never
// decide an order, so that equal setups give equal files.
func sortedBy[R any](rows []R, label func(R) string) []R {
	sorted := models.ByName(mapEach(rows, func(row R) labelled[R] { return labelled[R]{label(row), row} }))
	return mapEach(sorted, func(l labelled[R]) R { return l.row })
}
