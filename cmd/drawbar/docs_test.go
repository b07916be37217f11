package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

// These tests run the commands that the manual shows, and follow its links.

// pagesOfTheManual gives the text of each page by its absolute path.
func pagesOfTheManual(t *testing.T) map[string]string {
	pages := map[string]string{}
	for _, path := range append(Must(filepath.Glob("../../docs/*/*.md"))(t), "../../docs/glossary.md",
		"../../README.md") {
		pages[Must(filepath.Abs(path))(t)] = string(Must(os.ReadFile(path))(t))
	}
	return pages
}

// The commands of a page run in order, if they use the example files, or the trips that the page has ingested from them.
// Of a command that never ends, or needs a file or a server of the reader's own, only the flags are checked.
func TestCommandsInTheManualRun(t *testing.T) {
	NeedsServices(t)
	commandPattern := regexp.MustCompile(`(?m)^(?:    )?drawbar (.*?)(?: +[#>].*)?$`) // less any comment or redirection
	ran := 0
	for path, page := range pagesOfTheManual(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			chdirBesideExamples(t)
			for _, line := range commandPattern.FindAllStringSubmatch(codeOf(page), -1) {
				args := strings.Fields(line[1])
				usesExamples := strings.Contains(line[1], "examples/")
				namesFileOrServer := strings.ContainsAny(line[1], ".:/")
				usesIngestedTrips := !namesFileOrServer && strings.Contains(page, "drawbar ingest examples/")
				needsShell := strings.ContainsAny(line[1], `|<"'`)
				if (!usesExamples && !usesIngestedTrips) || slices.Contains(endlessCommands, args[0]) || needsShell {
					args = append(args, "--help")
				} else {
					ran++
				}
				if _, stderr, status := drawbar(args...); status != 0 {
					t.Errorf("drawbar %s ended with status %d: %s", line[1], status, stderr)
				}
			}
		})
	}
	if ran < 10 {
		t.Errorf("only %d commands were run", ran)
	}
}

// codeOf gives the lines of the code blocks in a page of Markdown.
func codeOf(page string) (code string) {
	fenced := false
	for line := range strings.Lines(strings.ReplaceAll(page, "\\\n", "")) {
		if strings.HasPrefix(line, "```") {
			fenced = !fenced
		} else if fenced || strings.HasPrefix(line, "    ") {
			code += line
		}
	}
	return code
}

// anchorsOf gives the names by which links reach a page's headings.
func anchorsOf(page string) (anchors []string) {
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)$`).FindAllStringSubmatch(page, -1) {
		words := regexp.MustCompile(`[^\w -]`).ReplaceAllString(strings.ToLower(heading[1]), "")
		anchors = append(anchors, strings.ReplaceAll(words, " ", "-"))
	}
	return anchors
}

func TestLinksInTheManualLeadSomewhere(t *testing.T) {
	pages := pagesOfTheManual(t)
	for path, page := range pages {
		for _, link := range regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]*))?\)`).FindAllStringSubmatch(page, -1) {
			target := path
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(path), link[1])
			}
			_, err := os.Stat(target)
			if err != nil || (link[2] != "" && !slices.Contains(anchorsOf(pages[target]), link[2])) {
				t.Errorf("%s: %s leads nowhere", filepath.Base(path), link[0])
			}
		}
		readme := Must(filepath.Abs("../../README.md"))(t)
		name := filepath.ToSlash(Must(filepath.Rel(filepath.Dir(readme), path))(t))
		if path != readme && !strings.Contains(pages[readme], name) {
			t.Errorf("the README does not list %s", name)
		}
	}
}
