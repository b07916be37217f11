package triplog

import (
	"fmt"
	"slices"

	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/ingest/internal/layout"
	"github.com/drawbar-rail/drawbar/ingest/internal/table"
	"github.com/drawbar-rail/drawbar/train"
)

func mappingOf(columns map[string]string) (heading.Mapping, error) {
	return vocabulary.Map(columns, "time_s", "position_m", "position_km", "position_mi", "speed_kmh", "speed_mph", "speed_m_s")
}

func layoutOf(sheet *table.Sheet, m heading.Mapping) (*layout.Layout, error) {
	l, err := layout.Of(sheet, m)
	if err != nil {
		return l, err
	}
	if date, clock := l.Columns[dateTerm], l.Columns[timeTerm]; sheet.Separator == ' ' && l.Has(dateTerm) && l.Has(timeTerm) &&
		max(date.Index, clock.Index)-min(date.Index, clock.Index) == 1 {
		// Such rows come with date and time as one cell.
		l.Headings = slices.Delete(l.Headings, date.Index, date.Index+1)
		delete(l.Columns, dateTerm)
		for term, column := range l.Columns {
			if column.Index > date.Index {
				column.Index--
				l.Columns[term] = column
			}
		}
	}
	for _, n := range m.Named {
		if column, found := l.Columns[n.Term]; n.Heading != "" && (!found || !m.Numbered() && heading.Key(column.Heading) != heading.Key(n.Heading)) {
			return l, fmt.Errorf("--column: there is no heading %q; %s", n.Heading, l.Listing())
		}
	}
	if m.Names(distanceTerm) && !m.Names(positionTerm) {
		delete(l.Columns, positionTerm)
	}
	return l, nil
}

func controlNeeds(l *layout.Layout) error {
	if !l.Has(timeTerm) && !l.Has(dateTerm) {
		return fmt.Errorf("there is no time column (time or time_s); %s. Name it with --column time=HEADING", l.Listing())
	}
	return nil
}

func tripNeeds(l *layout.Layout) error {
	if err := controlNeeds(l); err != nil {
		return err
	}
	if !l.Has(positionTerm) && !l.Has(distanceTerm) && !l.Has(speedTerm) && !hasCoordinates(l) {
		return fmt.Errorf("there is no position or speed column; %s. Name them with --column position_km=HEADING --column speed_kmh=HEADING",
			l.Listing())
	}
	return nil
}

func hasCoordinates(l *layout.Layout) bool {
	return l.Has(channelTerms[train.Latitude]) && l.Has(channelTerms[train.Longitude])
}
