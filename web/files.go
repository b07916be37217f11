package web

// This file has the pages that commands save as files. Each holds its own style and script, and loads nothing.

import (
	"io"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/web/internal/pages"
)

// WriteTrip writes the trip page as one self-contained file.
func WriteTrip(w io.Writer, identity analytics.Identity, trip *report.Trip) error {
	return pages.WriteTrip(w, identity, trip)
}

// WriteIncident writes the report of an incident as one self-contained file. An incident is the minutes around one
// finding, such as a run-in, replayed in detail.
func WriteIncident(w io.Writer, identity analytics.Identity, incident *report.Incident) error {
	return pages.WriteIncident(w, identity, incident)
}

// WriteSheet writes a planning result, such as a timetable, as a page. Its charts are SVG, so that it prints sharply
// and needs no script.
func WriteSheet(w io.Writer, sheet *report.Sheet) error {
	return pages.WriteSheet(w, sheet)
}

// WriteHump writes the card that tells the driver in a hump yard how fast to push, and the time-distance chart of the
// rolling wagons, as one self-contained file. It needs no script.
func WriteHump(w io.Writer, plan *report.Hump) error {
	return pages.WriteHump(w, plan)
}
