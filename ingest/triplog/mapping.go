package triplog

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"

	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/internal/charset"
)

// Mapping is what must be said of one recorder's files, kept by name so that it is said once.
type Mapping struct {
	// Columns, DateOrder and Encoding are as in [Options].
	Columns map[string]string `yaml:"columns,omitempty"`
	// Timezone is a name such as "Europe/Berlin", or an offset such as "+05:30".
	Timezone  string `yaml:"timezone,omitempty"`
	DateOrder string `yaml:"date_order,omitempty"`
	Encoding  string `yaml:"encoding,omitempty"`
}

// mappingPath takes a name with a .yaml ending as a file of its own, which can be shared.
func mappingPath(name string) (string, error) {
	if strings.HasSuffix(name, ".yaml") {
		return name, nil
	}
	if name == "" || strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '-' && r != '_' }) {
		return "", fmt.Errorf("%q will not do as a mapping's name; use letters, digits and dashes, or the path of a .yaml file", name)
	}
	folder, err := os.UserConfigDir()
	return filepath.Join(folder, "drawbar", "mappings", name+".yaml"), err
}

// Save stores the mapping in the user's configuration folder, and returns its path. A name that ends in .yaml is itself the path.
func (m Mapping) Save(name string) (string, error) {
	path, err := mappingPath(name)
	if err != nil {
		return "", err
	}
	text, err := yaml.Marshal(m)
	if err == nil {
		err = os.MkdirAll(filepath.Dir(path), 0o755)
	}
	if err == nil {
		err = os.WriteFile(path, text, 0o644)
	}
	return path, err
}

// Over returns a saved mapping with what this one says laid over it.
func (m Mapping) Over(name string) (Mapping, error) {
	path, err := mappingPath(name)
	if err != nil {
		return m, err
	}
	text, err := os.ReadFile(path)
	if errors.Is(err, os.ErrNotExist) {
		return m, fmt.Errorf("there is no mapping %q in %s; save one with drawbar inspect --save-mapping", name, filepath.Dir(path))
	}
	var saved Mapping
	reader := yaml.NewDecoder(bytes.NewReader(charset.Decode(text)))
	reader.KnownFields(true)
	if err := cmp.Or(err, reader.Decode(&saved)); err != nil {
		return m, fmt.Errorf("%s: %w", path, err)
	}
	termOf := func(name string) *heading.Term {
		match, _ := vocabulary.Match(name)
		return match.Term
	}
	columns := map[string]string{}
	maps.Copy(columns, saved.Columns)
	for given := range m.Columns {
		maps.DeleteFunc(columns, func(name, _ string) bool { return termOf(name) == termOf(given) })
	}
	maps.Copy(columns, m.Columns)
	return Mapping{columns, cmp.Or(m.Timezone, saved.Timezone), cmp.Or(m.DateOrder, saved.DateOrder), cmp.Or(m.Encoding, saved.Encoding)}, nil
}
