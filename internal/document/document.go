// Package document reads and writes YAML and JSON documents.
package document

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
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

// mostValues is checked before parsing, which takes some hundreds of bytes for each, and again with aliases expanded.
const mostValues = 2_000_000

// Read reads no more of a file than [Parse] needs to take it, or to refuse it as too large.
func Read(file io.Reader) ([]byte, error) { return io.ReadAll(io.LimitReader(file, MaxBytes+1)) }

// Warnings warns that a document's encoding is a guess, if it is.
func Warnings(data []byte) []string {
	if set := charset.Detect(data); set.Guessed {
		return []string{charset.Warning(set.Name)}
	}
	return nil
}

// Parse reads one document, in any usual encoding.
func Parse(data []byte) (*yaml.Node, error) {
	if len(data) > MaxBytes {
		return nil, fmt.Errorf("the file is over the limit of %d MB", MaxBytes>>20)
	}
	text := charset.Decode(data)
	if bytes.Count(text, []byte(","))+bytes.Count(text, []byte("\n")) > mostValues {
		return nil, fmt.Errorf("the file holds over %d million values, which is the limit", mostValues/1_000_000)
	}
	text = bytes.TrimRight(text, "\x1a\x00") // end marks of old editors
	if damaged := bytes.IndexRune(text, utf8.RuneError); damaged >= 0 && !utf8.Valid(text) {
		return nil, fmt.Errorf("line %d has a character that is not UTF-8, as the rest is; type it again", 1+bytes.Count(text[:damaged], []byte("\n")))
	}
	// Text pasted from a web page has no-break spaces, and a Mac may write an accent apart from its letter.
	text = norm.NFC.Bytes(bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" ")))
	if json.Valid(text) {
		return fromJSON(string(text)), nil
	}
	return fromYAML(text)
}

func fromYAML(text []byte) (*yaml.Node, error) {
	text = bytes.Replace(text, []byte("%YAML 1.2"), []byte("#YAML 1.2"), 1) // the library refuses the directive, though it reads such files
	var root, extra yaml.Node
	reader := yaml.NewDecoder(bytes.NewReader(joinSurrogates(text)))
	if err := reader.Decode(&root); errors.Is(err, io.EOF) {
		return nil, errors.New("the file is empty")
	} else if err != nil {
		return nil, fmt.Errorf("it is not valid YAML or JSON: %s%s", strings.TrimPrefix(err.Error(), "yaml: "), hint(text))
	}
	if err := reader.Decode(&extra); !errors.Is(err, io.EOF) && (err != nil || extra.Content[0].Tag != "!!null") {
		return nil, errors.New("there is more after the end of the document; a file holds only one")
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
