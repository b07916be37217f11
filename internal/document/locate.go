package document

import (
	"strconv"

	"go.yaml.in/yaml/v3"
)

// Line gives the line of the value that a path of keys leads to from a parsed document's root, or zero if there is none.
// An item of a list has its index as its key.
func Line(node *yaml.Node, path []string) int {
	for _, key := range path {
		if node = child(node, key); node == nil {
			return 0
		}
	}
	return node.Line
}

func child(node *yaml.Node, key string) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	if node.Kind == yaml.MappingNode {
		for _, entry := range (&decoder{}).entries(node, 0) {
			if entry[0].Value == key {
				return entry[1]
			}
		}
	}
	index, err := strconv.Atoi(key)
	if node.Kind == yaml.SequenceNode && err == nil && index >= 0 && index < len(node.Content) {
		return node.Content[index]
	}
	return nil
}
