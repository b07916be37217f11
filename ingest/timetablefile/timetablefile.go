// Package timetablefile reads a timetable: drawbar's own file, or a table in CSV or XLSX with a row for each call.
// A call is a station at which the train stops, or which it passes at a set time. Start at [Read].
package timetablefile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/ingest/internal/layout"
	"github.com/drawbar-rail/drawbar/ingest/internal/sniff"
	"github.com/drawbar-rail/drawbar/ingest/internal/table"
	"github.com/drawbar-rail/drawbar/internal/charset"
	"github.com/drawbar-rail/drawbar/internal/document"
	"github.com/drawbar-rail/drawbar/schemas"
	"github.com/drawbar-rail/drawbar/train"
)

// The columns of a table. Each term's name is also the key for it in a timetable file.
var (
	stationTerm = &heading.Term{
		Name: "station", Main: true,
		Phrases: "place,stop,location,станция,пункт,bahnhof,betriebsstelle,gare,estación,estação,车站",
	}
	passTerm  = &heading.Term{Name: "pass", Phrases: "passing,проследование,durchfahrt"}
	timeTerms = []*heading.Term{
		{Name: "arrive", Main: true, Phrases: "arrival,arr,прибытие,ankunft,arrivée,llegada,chegada,到达"},
		{Name: "depart", Main: true, Phrases: "departure,dep,отправление,abfahrt,départ,salida,partida,出发"},
		{Name: "earliest"}, {Name: "latest"},
	}
	vocabulary = &heading.Vocabulary{Terms: append([]*heading.Term{stationTerm, passTerm}, timeTerms...),
		Fillers: "time name время"}
)

// Read reads a file, whose format is told by its content. Its stations must be on the route.
func Read(file io.Reader, route *train.Route) (*train.Timetable, error) {
	data, warnings, err := asDocument(file)
	if err != nil {
		return nil, err
	}
	timetable, err := schemas.ParseTimetable(data, route)
	if err != nil && warnings != nil {
		err = fmt.Errorf("%w (%s)", err, warnings[0]) // a wrongly guessed encoding may be why a station is unknown
	}
	return timetable, err
}

// asDocument returns a timetable file as it is, and rewrites a table as such a file, so that both get the same checks.
// The warnings say that the encoding was guessed.
func asDocument(file io.Reader) (data []byte, warnings []string, err error) {
	start, content := sniff.Document(file)
	if start != nil {
		data, err = document.Read(content)
		return data, document.Warnings(data), err
	}
	var calls []map[string]any
	mapping := heading.Mapping{Vocabulary: vocabulary}
	err = table.All(content, table.Options{Headings: mapping}, func(sheet *table.Sheet) error {
		l, _ := layout.Of(sheet, mapping) // its errors are about empty sheets and units, and neither matters here
		if !l.Has(stationTerm) {
			return nil
		}
		if calls != nil {
			return errors.New("it is a second timetable; keep one in a file")
		}
		if sheet.CodePage != "" {
			warnings = []string{charset.Warning(sheet.CodePage)}
		}
		calls, err = callsOf(sheet, l)
		return err
	})
	if err == nil && calls == nil {
		err = errors.New("it is neither a timetable file, which has the key calls, " +
			"nor a table with the columns station, arrive and depart")
	}
	if err != nil {
		return nil, nil, err
	}
	data, err = json.Marshal(map[string]any{"calls": calls})
	return data, warnings, err
}

// callsOf gives each row of a table as the keys and values of a call in a timetable file.
func callsOf(sheet *table.Sheet, l *layout.Layout) (calls []map[string]any, err error) {
	if headings := slices.DeleteFunc(slices.Clone(l.Headings), cell.Blank); len(headings) > len(l.Columns) {
		return nil, fmt.Errorf("a timetable's columns are station, arrive, depart, pass, earliest and latest, "+
			"and this has others; %s", l.ListHeadings())
	}
	rows, err := layout.AllRows(sheet)
	for _, row := range rows[min(l.FirstRow, len(rows)):] {
		call := map[string]any{"station": l.Text(row, stationTerm)}
		switch mark := heading.Key(l.Text(row, passTerm)); {
		case slices.Contains([]string{"yes", "y", "true", "1", "x", "pass", "да", "ja"}, mark):
			call["pass"] = true
		case !slices.Contains([]string{"", "no", "n", "false", "0", "нет", "nein"}, mark):
			return nil, fmt.Errorf("%s: pass is %q; write yes or no", call["station"], mark)
		}
		for _, term := range timeTerms {
			if text := l.Text(row, term); !cell.Blank(text) {
				call[term.Name] = timeOfDay(text, sheet.Format == table.Workbook)
			}
		}
		// Every call has the key "station", so this skips only a row with no station, no time and no pass.
		if len(call) > 1 || call["station"] != "" {
			calls = append(calls, call)
		}
	}
	return calls, err
}

// timeOfDay turns a spreadsheet's time, which is a number of days, into text. Any other text stays as it is.
// So does a number that may have been typed for hours and minutes, such as 1.15.
func timeOfDay(text string, inWorkbook bool) string {
	const secondsPerDay = 86400
	days, err := strconv.ParseFloat(text, 64)
	_, decimals, _ := strings.Cut(text, ".")
	// Typed minutes have at most two decimals, so a number with more is in days.
	tooExactForMinutes := len(decimals) > 2 && days < 2 // up to two days, for a run past midnight
	workbookTime := inWorkbook && (days <= 1 || cell.IsSerial(days))
	if err == nil && days >= 0 && (tooExactForMinutes || workbookTime) {
		return time.Unix(int64(math.Round(days*secondsPerDay)), 0).UTC().Format(time.TimeOnly)
	}
	return text
}
