package triplog

import (
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/internal/charset"
)

// labels is a column of text, in which few values repeat many times. Code 0 is for rows above the first value.
type labels struct {
	index int
	names []string
	codes []int32
	known map[string]int32
}

// mostLabels bounds the memory of a column. One with more holds something else, and is left out.
const mostLabels = 100_000

// add lets a blank repeat the label above it.
func (l *labels) add(text string) {
	code := int32(0)
	if len(l.codes) > 0 {
		code = l.codes[len(l.codes)-1]
	}
	if text != l.names[code] && !cell.Blank(text) && len(l.names) <= mostLabels {
		const longest = 200 // bytes
		text = text[:min(len(text), longest)]
		var known bool
		if code, known = l.known[text]; !known {
			code, text = int32(len(l.names)), strings.Clone(text)
			l.names, l.known[text] = append(l.names, text), code
		}
	}
	l.codes = append(l.codes, code)
}

// tidyLabels leaves out columns that are no labels, and gives each name one spelling.
func (r *reading) tidyLabels() {
	const mostDirections = 4 // forward, neutral, reverse, and the blank
	codePage := ""
	for _, term := range []*heading.Term{signalTerm, driverTerm, locomotiveTerm, trainTerm, tripTerm, directionTerm} {
		l := r.labels[term]
		switch {
		case l == nil:
			continue
		case term == directionTerm && len(l.names) > mostDirections: // a bearing
			r.leaveOut(term)
		case len(l.names) > mostLabels || term != signalTerm && len(l.names) > 10+r.rows/10:
			r.warn("column %q changes too often to be the %s, and was left out", r.Columns[term].Heading, term.Name)
			r.leaveOut(term)
		}
		for i, name := range l.names {
			if !utf8.ValidString(name) { // the start of the file, by which its encoding was told, had only ASCII
				set := charset.Detect([]byte(name + " "))
				codePage, name = set.Name, strings.TrimSpace(string(set.Decode([]byte(name))))
			} else if !charset.IsASCII(name) && r.sheet.CodePage != "" {
				codePage = r.sheet.CodePage
			}
			l.names[i] = strings.TrimPrefix(norm.NFC.String(strings.ToValidUTF8(name, "\uFFFD")), "'")
		}
	}
	if codePage != "" {
		r.warn("%s, or give --encoding", charset.Warning(codePage))
	}
}

// commonest gives the label that most of the rows have.
func (r *reading) commonest(term *heading.Term, rows []int) string {
	l := r.labels[term]
	if l == nil {
		return ""
	}
	counts, best := map[int32]int{}, int32(0)
	for _, row := range rows {
		if code := l.codes[row]; code != 0 {
			if counts[code]++; counts[code] > counts[best] {
				best = code
			}
		}
	}
	if term == driverTerm && len(counts) > 1 {
		r.warn("a trip has %d drivers, and is put down to %q, who has most of its rows", len(counts), l.names[best])
	}
	return l.names[best]
}

// group collects the rows of each label where labels alternate. Otherwise it cuts at each change, if asked to.
func (l *labels) group(rows []int, cut bool) [][]int {
	var runs [][]int
	distinct, first := map[int32]bool{}, 0
	for i, row := range rows {
		if i+1 == len(rows) || l.codes[rows[i+1]] != l.codes[row] && l.codes[row] != 0 {
			runs, first, distinct[l.codes[row]] = append(runs, rows[first:i+1]), i+1, true
		}
	}
	alternating := len(runs) > 10 && len(rows) <= 20*len(runs) && len(runs) >= 3*len(distinct)
	if !alternating && !cut {
		return [][]int{rows}
	}
	var groups [][]int
	place := map[int32]int{}
	for i := 0; i < len(runs); i++ {
		code := l.last(runs[i])
		if _, seen := place[code]; !seen || !alternating {
			place[code], groups = len(groups), append(groups, nil)
		}
		groups[place[code]] = append(groups[place[code]], runs[i]...)
		// A row or two with another label, in the middle of a run, are a fault of those rows.
		for ; !alternating && i+2 < len(runs) && len(runs[i+1]) < 3 && l.last(runs[i+2]) == code; i += 2 {
			groups[place[code]] = append(groups[place[code]], slices.Concat(runs[i+1], runs[i+2])...)
		}
	}
	return groups
}

func (l *labels) last(run []int) int32 { return l.codes[run[len(run)-1]] }
