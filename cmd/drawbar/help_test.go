package main

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

// endlessCommands lists the commands that run until they are stopped. They have tests of their own.
var endlessCommands = []string{"demo", "drive", "serve"}

// chdirBesideExamples moves to a new folder that has the examples, and puts the data folder inside it.
func chdirBesideExamples(t *testing.T) {
	folder := t.TempDir()
	if err := os.CopyFS(folder+"/examples", os.DirFS(examples)); err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)
	t.Setenv("DRAWBAR_DATA", "data")
}

func TestEveryCommandHasAnExampleThatRuns(t *testing.T) {
	NeedsServices(t)
	chdirBesideExamples(t)
	overview, _, _ := drawbar("--help")
	_, list, _ := strings.Cut(overview, "To look round:")
	names := []string{"ingest"} // the examples of other commands name its trip
	for _, match := range regexp.MustCompile(`(?m)^  ([a-z]+) `).FindAllStringSubmatch(list, -1) {
		names = append(names, match[1])
	}
	if len(names) < 35 {
		t.Fatalf("the help lists only %q", names)
	}
	for _, name := range names {
		if name == "help" || name == "completion" {
			continue
		}
		help, _, _ := drawbar(name, "--help")
		_, section, _ := strings.Cut(help, "Examples:\n")
		section, _, _ = strings.Cut(section, "\n\n")
		for line := range strings.SplitSeq(section, "\n") {
			args := strings.Fields(line)
			if !slices.Contains(args, name) {
				t.Errorf("%s has no example", name)
			} else if !slices.Contains(endlessCommands, name) {
				if _, stderr, status := drawbar(args[1:]...); status != 0 {
					t.Errorf("%s ended with status %d: %s", line, status, stderr)
				}
			}
		}
	}
}

func TestVersionAndCompletion(t *testing.T) {
	for args, says := range map[string]string{
		"--version":                        "drawbar version ",
		"completion bash":                  "__start_drawbar",
		"__complete analyze --ht":          "--html",
		"__complete analyze --direction f": "falling",
	} {
		stdout, _, _ := drawbar(strings.Fields(args)...)
		Says(t, []string{stdout}, says)
	}
}
