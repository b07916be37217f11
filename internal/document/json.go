package document

import (
	"encoding/json"
	"strings"

	"go.yaml.in/yaml/v3"
)

// fromJSON gives the nodes of valid JSON, as the YAML library would in several times as long. Numbers are left for it to tag.
func fromJSON(text string) *yaml.Node {
	w := &jsonWalk{text: text, line: 1}
	return w.value()
}

type jsonWalk struct {
	text     string
	at, line int
}

// value gives the next value or key, or nil at the end of a list or an object.
func (w *jsonWalk) value() *yaml.Node {
	for ; strings.IndexByte(" \t\r\n,:", w.text[w.at]) >= 0; w.at++ {
		if c := w.text[w.at]; c == '\n' || c == '\r' && w.text[w.at+1] != '\n' {
			w.line++
		}
	}
	start := w.at
	if w.at++; w.text[start] == ']' || w.text[start] == '}' {
		return nil
	}
	node := &yaml.Node{Kind: yaml.ScalarNode, Line: w.line}
	switch w.text[start] {
	case '[':
		node.Kind, node.Tag, node.Content = yaml.SequenceNode, "!!seq", w.content()
	case '{':
		node.Kind, node.Tag, node.Content = yaml.MappingNode, "!!map", w.content()
	case '"':
		node.Style, node.Tag, node.Value = yaml.DoubleQuotedStyle, "!!str", w.quoted(start)
	default:
		for w.at < len(w.text) && strings.IndexByte(",]} \t\r\n", w.text[w.at]) < 0 {
			w.at++
		}
		if node.Value = w.text[start:w.at]; node.Value == "null" {
			node.Tag = "!!null"
		}
	}
	return node
}

func (w *jsonWalk) content() []*yaml.Node {
	nodes := make([]*yaml.Node, 0, 2)
	for node := w.value(); node != nil; node = w.value() {
		nodes = append(nodes, node)
	}
	return nodes
}

func (w *jsonWalk) quoted(start int) string {
	escapes := false
	for ; w.text[w.at] != '"'; w.at++ {
		if w.text[w.at] == '\\' {
			escapes, w.at = true, w.at+1
		}
	}
	if w.at++; !escapes {
		return w.text[start+1 : w.at-1]
	}
	var unescaped string
	_ = json.Unmarshal([]byte(w.text[start:w.at]), &unescaped) // it is valid
	return unescaped
}
