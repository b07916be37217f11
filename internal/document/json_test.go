package document

import (
	"fmt"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
)

// outline describes a node and all below it, a line for each, so that two trees can be compared.
func outline(node *yaml.Node) string {
	text := fmt.Sprintf("line %d: %d %s %q\n", node.Line, node.Kind, node.ShortTag(), node.Value)
	for _, child := range node.Content {
		text += outline(child)
	}
	return text
}

func TestJSONGivesTheNodesOfYAML(t *testing.T) {
	const object = `{"name": "A \"B\" \\", "é\u00e9\ud83d\ude82": "", "<<": "null",
		"rows": [[0, -1.5e3],

			[], {}, [true,false,null]],
		"last": {"a":12
		}}`
	withCRLF, withCR := strings.ReplaceAll(object, "\n", "\r\n"), strings.ReplaceAll(object, "\n", "\r")
	for _, text := range []string{object, withCRLF, withCR, "\n7", `"7"`, "null"} {
		node, err := fromYAML([]byte(text))
		if err != nil {
			t.Fatal(err)
		}
		if got, want := outline(fromJSON(text)), outline(node); got != want {
			t.Errorf("%s gives\n%swant\n%s", text, got, want)
		}
	}
}
