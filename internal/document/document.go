// Package document reads and writes YAML and JSON documents.
package document

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/unicode/norm"

	"github.com/drawbar-rail/drawbar/internal/charset"
)

// MaxBytes is the largest document that is read.
const MaxBytes = 16 << 20

// mostValues is checked before parsing, which takes some hundreds of bytes for each.
const mostValues = 2_000_000

// ErrTooLarge is the error for a document over MaxBytes.
var ErrTooLarge = fmt.Errorf("the file is over the limit of %d MB", MaxBytes>>20)

// Parse reads one document, in any usual encoding.
func Parse(data []byte) (*yaml.Node, error) {
	if len(data) > MaxBytes {
		return nil, ErrTooLarge
	}
	text, err := charset.Decode(data)
	if err != nil {
		return nil, err
	}
	if bytes.Count(text, []byte(","))+bytes.Count(text, []byte("\n")) > mostValues {
		return nil, fmt.Errorf("the file holds over %d million values, which is the limit", mostValues/1_000_000)
	}
	text = bytes.TrimRight(text, "\x1a\x00") // end marks of old editors
	if damaged := bytes.IndexRune(text, utf8.RuneError); damaged >= 0 && !utf8.Valid(text) {
		return nil, fmt.Errorf("line %d has a character that is not UTF-8, as the rest is; type it again", 1+bytes.Count(text[:damaged], []byte("\n")))
	}
	// Text pasted from a web page has no-break spaces, and a Mac may write an accent apart from its letter.
	text = norm.NFC.Bytes(bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" ")))
	text = bytes.Replace(text, []byte("%YAML 1.2"), []byte("#YAML 1.2"), 1) // the library refuses the directive, though it reads such files
	var root, extra yaml.Node
	reader := yaml.NewDecoder(bytes.NewReader(joinSurrogates(text)))
	if err := reader.Decode(&root); errors.Is(err, io.EOF) {
		return nil, errors.New("the file is empty")
	} else if err != nil {
		return nil, fmt.Errorf("it is not valid YAML or JSON: %s%s", strings.TrimPrefix(err.Error(), "yaml: "), hint(text))
	}
	if err := reader.Decode(&extra); !errors.Is(err, io.EOF) && (err != nil || extra.Content[0].Tag != "!!null") {
		return nil, errors.New("there is more after the end of the document; keep one route or train in a file")
	}
	return root.Content[0], nil
}

// hint names what the library reports only as a character out of place.
func hint(text []byte) string {
	switch start := bytes.TrimSpace(text); {
	case bytes.HasPrefix(start, []byte("```")):
		return "; remove the ``` lines around it"
	case bytes.Contains(text, []byte("//")) && (bytes.HasPrefix(start, []byte("{")) || bytes.HasPrefix(start, []byte("//"))):
		return "; a comment starts with #, not //"
	case bytes.Contains(text, []byte("\n\t")) && !bytes.HasPrefix(start, []byte("{")):
		return "; indent with spaces, not tabs"
	}
	return ""
}

// Decode fills target by its yaml tags, and passes over keys that it does not have. It is for other programs' formats.
func Decode(data []byte, target any) error {
	node, err := Parse(data)
	if err != nil {
		return err
	}
	return node.Decode(target)
}

// joinSurrogates rewrites JSON's escaped surrogate pairs, the one part of JSON that is not YAML.
func joinSurrogates(text []byte) []byte {
	if !bytes.Contains(text, []byte(`\ud`)) && !bytes.Contains(text, []byte(`\uD`)) {
		return text
	}
	return regexp.MustCompile(`(?i)\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}`).ReplaceAllFunc(text, func(pair []byte) []byte {
		high, _ := strconv.ParseUint(string(pair[2:6]), 16, 16)
		low, _ := strconv.ParseUint(string(pair[8:]), 16, 16)
		return []byte(string(utf16.DecodeRune(rune(high), rune(low))))
	})
}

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

// Sniff gives the start of a file as text if it looks like a document, and otherwise nil.
func Sniff(head []byte) []byte {
	text, _ := charset.Decode(head) // it may end in the middle of a character
	if start := bytes.TrimSpace(text); bytes.HasPrefix(start, []byte("{")) || bytes.HasPrefix(start, []byte("%YAML")) {
		return text
	}
	for line := range bytes.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
		key, _, found := bytes.Cut(bytes.Trim(line, ` "'`), []byte(":"))
		if found && slices.Contains([]string{"end_m", "gradients", "speed_limits", "vehicles", "types", "paths", "trains", "calls"}, string(bytes.Trim(key, ` "'`))) {
			return text
		}
	}
	return nil
}
