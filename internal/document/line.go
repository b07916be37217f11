package document

import (
	"strconv"

	"go.yaml.in/yaml/v3"
)

// Line follows a path of keys from a parsed document's top node, and returns the line of the value there, or zero.
// An item of a list has its index as its key.
func Line(node *yaml.Node, path []string) int {
	for _, key := range path {
		node = child(node, key)
		if node == nil {
			return 0
		}
	}
	return node.Line
}

// child returns the value under a key of a mapping or a list, or nil.
func child(node *yaml.Node, key string) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	if node.Kind == yaml.MappingNode {
		// The method entries lists the mapping's keys, with those that YAML's "<<" merges in.
		// The decoder is a throwaway, since the faults that it notes are not wanted here.
		for _, e := range new(decoder).entries(node, 0) {
			if e.key.Value == key {
				return e.value
			}
		}
	}
	index, err := strconv.Atoi(key)
	if node.Kind == yaml.SequenceNode && err == nil && index >= 0 && index < len(node.Content) {
		return node.Content[index]
	}
	return nil
}
