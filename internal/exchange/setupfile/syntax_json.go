package setupfile

import (
	"bytes"
	"encoding/json"
	"fmt"

	"go.yaml.in/yaml/v3"
)

// jsonTree reads valid JSON into the tree that YAML gives. The YAML library
// refuses some JSON, such as the surrogate pairs that many encoders write.
func jsonTree(source []byte) (*yaml.Node, error) {
	r := jsonReader{source: source, tokens: json.NewDecoder(bytes.NewReader(source)), line: 1}
	r.tokens.UseNumber()
	root := r.value()
	return root, r.err
}

type jsonReader struct {
	firstFault
	source []byte
	tokens *json.Decoder
	// line is the line at offset, where the last token ended.
	line   int
	offset int64
}

func (r *jsonReader) next() json.Token {
	token, err := r.tokens.Token()
	end := r.tokens.InputOffset()
	r.line += bytes.Count(r.source[r.offset:end], []byte("\n"))
	r.offset = end
	if err != nil {
		r.failf(r.line, "This is not valid JSON.")
	}
	return token
}

func (r *jsonReader) value() *yaml.Node {
	token := r.next()
	n := &yaml.Node{Kind: yaml.ScalarNode, Tag: tagText, Line: r.line}
	switch token {
	case nil:
		n.Tag, n.Value = tagNull, "null"
		return n
	case json.Delim('{'):
		n.Kind, n.Tag = yaml.MappingNode, ""
	case json.Delim('['):
		n.Kind, n.Tag = yaml.SequenceNode, ""
	default:
		n.Value = fmt.Sprint(token)
		return n
	}
	for r.err == nil && r.tokens.More() {
		n.Content = append(n.Content, r.value())
	}
	r.next()
	return n
}
