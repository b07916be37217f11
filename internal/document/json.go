package document

import (
	"encoding/json"
	"strings"

	"go.yaml.in/yaml/v3"
)

// fromJSON parses a JSON text, which must be valid, into the same nodes as the YAML library would give.
// It is several times quicker than the library. Numbers get no YAML tag, since the library works that out when asked.
func fromJSON(text string) *yaml.Node {
	scanner := &jsonScanner{text: text, line: 1}
	return scanner.next()
}

// jsonScanner reads valid JSON, and so checks nothing.
type jsonScanner struct {
	text   string
	offset int // of the next byte to read
	line   int // from 1
}

// next reads the next value or key. It returns nil at the end of a list or an object.
func (s *jsonScanner) next() *yaml.Node {
	s.skipSeparators()
	start := s.offset
	s.offset++
	if s.text[start] == ']' || s.text[start] == '}' {
		return nil
	}
	node := &yaml.Node{Kind: yaml.ScalarNode, Line: s.line}
	switch s.text[start] {
	case '[':
		node.Kind, node.Tag = yaml.SequenceNode, "!!seq"
		node.Content = s.children()
	case '{':
		node.Kind, node.Tag = yaml.MappingNode, "!!map"
		node.Content = s.children()
	case '"':
		node.Style, node.Tag = yaml.DoubleQuotedStyle, "!!str"
		node.Value = s.quoted(start)
	default: // a number, true, false or null
		for s.offset < len(s.text) && strings.IndexByte(",]} \t\r\n", s.text[s.offset]) < 0 {
			s.offset++
		}
		node.Value = s.text[start:s.offset]
		if node.Value == "null" {
			node.Tag = nullTag
		}
	}
	return node
}

// skipSeparators passes over white space, commas and colons, and counts the lines.
func (s *jsonScanner) skipSeparators() {
	for ; strings.IndexByte(" \t\r\n,:", s.text[s.offset]) >= 0; s.offset++ {
		c := s.text[s.offset]
		if c == '\n' || c == '\r' && s.text[s.offset+1] != '\n' {
			s.line++
		}
	}
}

// children reads the items of a list, or the keys and values of an object, up to its end.
func (s *jsonScanner) children() []*yaml.Node {
	nodes := make([]*yaml.Node, 0, 2)
	for node := s.next(); node != nil; node = s.next() {
		nodes = append(nodes, node)
	}
	return nodes
}

// quoted reads the rest of the string whose opening quote is at start.
func (s *jsonScanner) quoted(start int) string {
	hasEscapes := false
	for ; s.text[s.offset] != '"'; s.offset++ {
		if s.text[s.offset] == '\\' {
			hasEscapes = true
			s.offset++
		}
	}
	s.offset++
	if !hasEscapes {
		return s.text[start+1 : s.offset-1]
	}
	var unescaped string
	_ = json.Unmarshal([]byte(s.text[start:s.offset]), &unescaped) // the text is known to be valid
	return unescaped
}
