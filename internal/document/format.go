package document

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

// Format writes a value as YAML, with the keys of its json tags. A list or mapping of plain values is written on one
// line. Numbers keep ten significant digits, which hides the rounding errors of a conversion of units.
func Format(value any) ([]byte, error) {
	encoded, err := json.Marshal(value)
	if err != nil {
		return nil, err
	}
	var root yaml.Node
	if err := yaml.Unmarshal(escapeControls(encoded), &root); err != nil {
		return nil, err
	}
	restyle(root.Content[0])
	var text []byte
	for keyAndValue := range slices.Chunk(root.Content[0].Content, 2) {
		written, err := formatEntry(keyAndValue[0], keyAndValue[1])
		if err != nil {
			return nil, err
		}
		text = append(text, written...)
	}
	return text, nil
}

// formatEntry writes one top-level key with its value.
// Package yaml needs kilobytes of memory for each row that it is writing, so a long list is written in parts.
func formatEntry(key, value *yaml.Node) (text []byte, err error) {
	const rowsAtOnce = 1000
	parts := [][]*yaml.Node{value.Content}
	if value.Kind == yaml.SequenceNode && value.Style == blockStyle {
		parts = slices.Collect(slices.Chunk(value.Content, rowsAtOnce))
	}
	for i, part := range parts {
		value.Content = part
		var written bytes.Buffer
		writer := yaml.NewEncoder(&written)
		writer.SetIndent(2)
		encodeErr := writer.Encode(&yaml.Node{Kind: yaml.MappingNode, Content: []*yaml.Node{key, value}})
		if err := errors.Join(encodeErr, writer.Close()); err != nil {
			return nil, err
		}
		if i > 0 {
			_, _ = written.ReadBytes('\n') // drop the key's line, which the first part has written
		}
		text = append(text, written.Bytes()...)
	}
	return text, nil
}

// escapeControls escapes the characters that JSON allows unescaped but YAML does not.
func escapeControls(text []byte) []byte {
	escaped := make([]byte, 0, len(text))
	for _, r := range string(text) {
		if r >= 0x7f && r <= 0x9f || r == 0xfffe || r == 0xffff {
			escaped = fmt.Appendf(escaped, `\u%04x`, r)
		} else {
			escaped = utf8.AppendRune(escaped, r)
		}
	}
	return escaped
}

// blockStyle writes a list or a mapping with an item on each line, and a text with no quotes unless it needs them.
const blockStyle yaml.Style = 0

// restyle turns nodes that were parsed from JSON into plain YAML. Only innermost lists and mappings stay on one line.
func restyle(node *yaml.Node) {
	const digits = 10 // the significant digits that a number keeps
	nested := slices.ContainsFunc(node.Content, func(n *yaml.Node) bool { return n.Kind != yaml.ScalarNode })
	if nested || node.Kind == yaml.ScalarNode {
		node.Style = blockStyle
	}
	number, err := strconv.ParseFloat(node.Value, 64)
	if err == nil && node.Tag == "!!float" {
		number, _ = strconv.ParseFloat(strconv.FormatFloat(number, 'g', digits, 64), 64)
		node.Value = strconv.FormatFloat(number, 'f', -1, 64)
		node.Tag = "" // it may have become whole, and the tag would then be written out
	}
	if node.Value == "-0" && node.Tag != "!!str" {
		node.Value = "0"
	}
	for _, child := range node.Content {
		restyle(child)
	}
}
