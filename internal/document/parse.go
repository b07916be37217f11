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

// mostValues is the most values that a document may hold. Each takes some hundreds of bytes of memory.
// It is checked before parsing, and again while aliases are expanded.
const mostValues = 2_000_000

// Read reads a file for [Parse]. It stops just past [MaxBytes], which is enough for Parse to refuse the file.
func Read(file io.Reader) ([]byte, error) { return io.ReadAll(io.LimitReader(file, MaxBytes+1)) }

// Warnings returns a warning if a document's encoding has to be guessed.
func Warnings(data []byte) []string {
	if set := charset.Detect(data); set.Guessed {
		return []string{charset.Warning(set.Name)}
	}
	return nil
}

// Parse reads one YAML or JSON document, in any usual encoding, and returns its top node.
func Parse(data []byte) (*yaml.Node, error) {
	if len(data) > MaxBytes {
		return nil, fmt.Errorf("the file is over the limit of %d MB", MaxBytes>>20)
	}
	text := charset.Decode(data)
	// Commas and line ends give a rough count of the values, without parsing.
	if bytes.Count(text, []byte(","))+bytes.Count(text, []byte("\n")) > mostValues {
		return nil, fmt.Errorf("the file holds over %d million values, which is the limit", mostValues/1_000_000)
	}
	text = bytes.TrimRight(text, "\x1a\x00") // end marks of old editors
	// A search for RuneError finds the first invalid byte, but also a U+FFFD that is validly encoded.
	damagedAt := bytes.IndexRune(text, utf8.RuneError)
	if damagedAt >= 0 && !utf8.Valid(text) {
		line := 1 + bytes.Count(text[:damagedAt], []byte("\n"))
		return nil, fmt.Errorf("line %d has a character that is not UTF-8, as the rest is; type it again", line)
	}
	// Text pasted from a web page has no-break spaces, and a Mac may write an accent apart from its letter.
	text = norm.NFC.Bytes(bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" ")))
	if json.Valid(text) {
		return fromJSON(string(text)), nil
	}
	return fromYAML(text)
}

func fromYAML(text []byte) (*yaml.Node, error) {
	// Package yaml refuses the directive "%YAML 1.2", though it can read such files. So that line is made a comment.
	text = bytes.Replace(text, []byte("%YAML 1.2"), []byte("#YAML 1.2"), 1)
	reader := yaml.NewDecoder(bytes.NewReader(joinSurrogates(text)))
	var first yaml.Node
	err := reader.Decode(&first)
	if errors.Is(err, io.EOF) {
		return nil, errors.New("the file is empty")
	}
	if err != nil {
		reason := strings.TrimPrefix(err.Error(), "yaml: ")
		return nil, fmt.Errorf("it is not valid YAML or JSON: %s%s", reason, syntaxHint(text))
	}
	// A last line of "---" starts an empty second document, which does no harm.
	var second yaml.Node
	err = reader.Decode(&second)
	nothingFollows := errors.Is(err, io.EOF) || err == nil && second.Content[0].Tag == nullTag
	if !nothingFollows {
		return nil, errors.New("there is more after the end of the document; a file holds only one")
	}
	return first.Content[0], nil
}

// nullTag marks a node that has no value.
const nullTag = "!!null"

// syntaxHint names usual mistakes that package yaml reports only as a character out of place.
// The hint starts with a semicolon, to follow that report. It is "" if none applies.
func syntaxHint(text []byte) string {
	start := bytes.TrimSpace(text)
	looksLikeJSON := bytes.HasPrefix(start, []byte("{"))
	switch {
	case bytes.HasPrefix(start, []byte("```")):
		return "; remove the ``` lines around it"
	case bytes.Contains(text, []byte("//")) && (looksLikeJSON || bytes.HasPrefix(start, []byte("//"))):

		return "; a comment starts with #, not //"
	case bytes.Contains(text, []byte("\n\t")) && !looksLikeJSON:
		return "; indent with spaces, not tabs"
	}
	return ""
}

// Decode fills target by its yaml tags, and ignores keys that target lacks. It is for other programs' formats.
func Decode(data []byte, target any) error {
	node, err := Parse(data)
	if err != nil {
		return err
	}
	return node.Decode(target)
}

// joinSurrogates replaces each escaped surrogate pair, such as \ud83d\ude82, by the character that it stands for.
// Such pairs are the one part of JSON that is not valid YAML.
func joinSurrogates(text []byte) []byte {
	if !bytes.Contains(text, []byte(`\ud`)) && !bytes.Contains(text, []byte(`\uD`)) {
		return text
	}
	escapedPair := regexp.MustCompile(`(?i)\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}`)
	return escapedPair.ReplaceAllFunc(text, func(pair []byte) []byte {
		high, _ := strconv.ParseUint(string(pair[2:6]), 16, 16)
		low, _ := strconv.ParseUint(string(pair[8:]), 16, 16)
		return []byte(string(utf16.DecodeRune(rune(high), rune(low))))
	})
}
