package replay_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

func TestEachStepOfAReplayImportsOnlyThoseBeforeIt(t *testing.T) {
	const prefix = "github.com/drawbar-rail/drawbar/replay/internal/"
	order := []string{"model", "clean", "estimate", "simulate", "detect", "diagnose"}
	// rankOf is −1 for a package that is in no step.
	rankOf := func(path string) int {
		folder, _, _ := strings.Cut(strings.TrimPrefix(path, prefix), "/")
		return slices.Index(order, folder)
	}
	list := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, prefix+"...")
	listed := strings.Split(strings.TrimSpace(string(Must(list.Output())(t))), "\n")
	if len(listed) < len(order) {
		t.Fatalf("go list gave only %q", listed)
	}
	for _, line := range listed {
		paths := strings.Fields(line)
		rank := rankOf(paths[0])
		if rank < 0 {
			t.Errorf("%s belongs to no step", paths[0])
		}
		for _, imported := range paths[1:] {
			if rankOf(imported) > rank {
				t.Errorf("%s imports %s, which comes after it", paths[0], imported)
			}
		}
	}
}
