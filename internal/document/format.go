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

// Format writes a value as YAML by its json tags, with each innermost row on one line.
// Numbers keep ten digits, which hides the last bits of a conversion of units.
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
	// The library holds all that it writes, at kilobytes a row, so a long list is written in parts.
	const rowsAtOnce = 1000
	var text []byte
	for entry := range slices.Chunk(root.Content[0].Content, 2) {
		parts := [][]*yaml.Node{entry[1].Content}
		if entry[1].Kind == yaml.SequenceNode && entry[1].Style == 0 {
			parts = slices.Collect(slices.Chunk(entry[1].Content, rowsAtOnce))
		}
		for i, part := range parts {
			entry[1].Content = part
			var written bytes.Buffer
			writer := yaml.NewEncoder(&written)
			writer.SetIndent(2)
			if err := errors.Join(writer.Encode(&yaml.Node{Kind: yaml.MappingNode, Content: entry}), writer.Close()); err != nil {
				return nil, err
			}
			if i > 0 {
				_, _ = written.ReadBytes('\n') // the key
			}
			text = append(text, written.Bytes()...)
		}
	}
	return text, nil
}

// escapeControls rewrites the characters that JSON may hold as they are, and YAML may not.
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

func restyle(node *yaml.Node) {
	nested := slices.ContainsFunc(node.Content, func(n *yaml.Node) bool { return n.Kind != yaml.ScalarNode })
	if nested || node.Kind == yaml.ScalarNode {
		node.Style = 0
	}
	if number, err := strconv.ParseFloat(node.Value, 64); err == nil && node.Tag == "!!float" {
		number, _ = strconv.ParseFloat(strconv.FormatFloat(number, 'g', 10, 64), 64)
		node.Value, node.Tag = strconv.FormatFloat(number, 'f', -1, 64), ""
	}
	if node.Value == "-0" && node.Tag != "!!str" {
		node.Value = "0"
	}
	for _, child := range node.Content {
		restyle(child)
	}
}
