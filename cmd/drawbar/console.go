package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/drawbar-rail/drawbar/internal/inputs"
)

// console is where a command speaks: results to out, and progress and warnings to err.
type console struct {
	inputs.Console
	out, err io.Writer
	json     bool
}

func newConsole(stdin io.Reader, stdout, stderr io.Writer) *console {
	c := &console{out: stdout, err: stderr}
	c.Console = inputs.Console{Stdin: stdin, Tell: c.tell}
	return c
}

// plain replaces the characters with which a name from a file could steer the terminal.
func plain(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

func (c *console) tell(format string, args ...any) {
	_, _ = fmt.Fprintln(c.err, plain(fmt.Sprintf(format, args...))) // there is nowhere left to report to
}

func (c *console) warn(warnings []string) {
	for _, warning := range warnings {
		c.tell("warning: %s", warning)
	}
}

// result prints a document as JSON, or else its summary.
func (c *console) result(document any, summarise func(*summary)) error {
	if c.json {
		return json.NewEncoder(c.out).Encode(document)
	}
	s := &summary{tabwriter.NewWriter(c.out, 0, 0, 2, ' ', 0)}
	summarise(s)
	return s.columns.Flush()
}

// summary is lines of text, in which tabs set columns off.
type summary struct{ columns *tabwriter.Writer }

func (s *summary) line(format string, args ...any) {
	_, _ = fmt.Fprintln(s.columns, plain(fmt.Sprintf(format, args...))) // Flush reports a fault
}

// progress shows a count of things done: as a bar on a terminal, and elsewhere as one line. A total of −1 is not known.
func (c *console) progress(what string, total int) (step, finish func()) {
	if file, ok := c.err.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		c.tell("%s...", what)
		return func() {}, func() {}
	}
	bar := progressbar.NewOptions(total, progressbar.OptionSetWriter(c.err), progressbar.OptionSetDescription(what),
		progressbar.OptionShowCount(), progressbar.OptionSetRenderBlankState(true), progressbar.OptionSetPredictTime(false))
	return func() { _ = bar.Add(1) }, func() { _ = bar.Exit(); c.tell("") }
}
