package analytics

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/drawbar-rail/drawbar/analytics/handling"
	"github.com/drawbar-rail/drawbar/internal/document"
)

// ReadSettings is ParseSettings on a file that is still to be read.
func ReadSettings(file io.Reader) (Settings, error) {
	data, err := io.ReadAll(io.LimitReader(file, document.MaxBytes+1))
	if err != nil {
		return Settings{}, err
	}
	return ParseSettings(data)
}

// ParseSettings reads a YAML or JSON file. What it leaves out has its default, and what a depot's thresholds leave out has the file's.
func ParseSettings(file []byte) (Settings, error) {
	settings := DefaultSettings()
	root, err := document.Parse(file)
	if err != nil {
		return settings, err
	}
	// The first pass finds the thresholds that the depots' start from.
	for range 2 {
		if err := fill(root, reflect.ValueOf(&settings).Elem(), "the file", settings.Thresholds); err != nil {
			return settings, err
		}
	}
	if p, usual := settings.Prices, DefaultSettings().Prices; p.Currency != usual.Currency && p.PerKWh == usual.PerKWh && p.PerLitre == usual.PerLitre {
		return settings, fmt.Errorf("prices: the default ones are in %s; give per_kwh and per_litre in %s", usual.Currency, p.Currency)
	}
	return settings, settings.check()
}

// fill decodes a node over what a value already holds, by its json tags.
func fill(node *yaml.Node, value reflect.Value, name string, base handling.Thresholds) error {
	if node.Alias != nil {
		node = node.Alias
	}
	switch kind := value.Kind(); {
	case node.Tag == "!!null":
		return nil
	case kind == reflect.Struct || kind == reflect.Map:
		return fillEntries(node, value, name, base)
	case node.Kind != yaml.ScalarNode:
		return fmt.Errorf("line %d: give %s as a single value", node.Line, name)
	case kind == reflect.String:
		value.SetString(node.Value)
		return nil
	}
	number, err := strconv.ParseFloat(node.Value, 64)
	switch {
	case err != nil || !(math.Abs(number) < 1e18):
		return fmt.Errorf("line %d: %s is %.50q; write a plain number, with a point for decimals and no unit", node.Line, name, node.Value)
	case value.CanInt() && number != math.Trunc(number):
		return fmt.Errorf("line %d: give %s as a whole number", node.Line, name)
	}
	value.Set(reflect.ValueOf(number).Convert(value.Type()))
	return nil
}

func fillEntries(node *yaml.Node, value reflect.Value, name string, base handling.Thresholds) error {
	if node.Kind != yaml.MappingNode {
		return fmt.Errorf("line %d: %s must hold keys and values; drawbar settings shows them all", node.Line, name)
	}
	fields, seen := map[string]reflect.Value{}, map[string]bool{}
	for i := 0; value.Kind() == reflect.Struct && i < value.NumField(); i++ {
		fields[value.Type().Field(i).Tag.Get("json")] = value.Field(i)
	}
	var faults []error
	for entry := range slices.Chunk(node.Content, 2) {
		key := entry[0].Value
		switch field, known := fields[key]; {
		case seen[key]:
			faults = append(faults, fmt.Errorf("line %d: %.50q is given twice", entry[0].Line, key))
		case known:
			faults = append(faults, fill(entry[1], field, key, base))
		case value.Kind() == reflect.Map:
			element := reflect.New(value.Type().Elem())
			if thresholds, ok := element.Interface().(*handling.Thresholds); ok {
				*thresholds = base
			}
			faults = append(faults, fill(entry[1], element.Elem(), key, base))
			value.SetMapIndex(reflect.ValueOf(key), element.Elem())
		default:
			faults = append(faults, fmt.Errorf("line %d: %s has no key %.50q; it has %s", entry[0].Line, name, key, strings.Join(slices.Sorted(maps.Keys(fields)), ", ")))
		}
		seen[key] = true
	}
	return errors.Join(faults...)
}
