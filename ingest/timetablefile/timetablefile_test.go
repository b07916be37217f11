package timetablefile_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"

	"github.com/drawbar-rail/drawbar/ingest/timetablefile"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/train"
)

const threeStations = `
end_m: 300000
gradients: [{from_m: 0, permille: 0}]
speed_limits: [{from_m: 0, kmh: 100}]
stations: [{name: Alder, at_m: 0}, {name: Birch, at_m: 100000}, {name: Cedar, at_m: 200000}]`

func read(t *testing.T, file string) (*train.Timetable, error) {
	return timetablefile.Read(strings.NewReader(file), Route(t, threeStations))
}

// workbook writes a timetable whose times are numbers of days, as a spreadsheet stores them. They are the departure
// from Alder, the arrival at and departure from Birch, and the arrival at Cedar.
func workbook(t *testing.T, days [4]float64) string {
	book := excelize.NewFile()
	for i, row := range [][]any{{"Station", "Arrival", "Departure"}, {"Alder", nil, days[0]},
		{"Birch", days[1], days[2]}, {"Cedar", days[3]}} {
		Check(t, book.SetSheetRow("Sheet1", "A"+strconv.Itoa(i+1), &row))
	}
	return Must(book.WriteToBuffer())(t).String()
}

func TestAWorkbooksTimesAreThoseItShows(t *testing.T) {
	const (
		hour = 1.0 / 24 // days
		date = 45707    // 19 February 2025, as a spreadsheet stores it
	)
	for times, days := range map[string][4]float64{
		"10:00 12:00 13:00 18:00": {10 * hour, 0.5, 13 * hour, 0.75},
		"22:00 0:00 1:00 6:00":    {22 * hour, 0, hour, 0.25},
		"22:00 0:00 1:00 3:00":    {22 * hour, 1, 25 * hour, 27 * hour},
		"22:00 0:00 1:00 4:00":    {date + 22*hour, date + 1, date + 25*hour, date + 28*hour},
	} {
		at := strings.Fields(times)
		text := fmt.Sprintf("station,arrive,depart\nAlder,,%s\nBirch,%s,%s\nCedar,%s,\n", at[0], at[1], at[2], at[3])
		want := Must(read(t, text))(t)
		if got, err := read(t, workbook(t, days)); err != nil || !cmp.Equal(got, want) {
			t.Errorf("%s is read as %+v, error %v", times, got, err)
		}
	}
}

func TestHoursWithAPointAreNotAFractionOfADay(t *testing.T) {
	_, err := read(t, workbook(t, [4]float64{1.15, 1.45, 1.5, 1.55}))
	Refused(t, err, `"1.15" is not a time`)
	_, err = read(t, "station,arrive,depart\nAlder,,00.25\nCedar,0.50,\n")
	Refused(t, err, `"00.25" is not a time`)
}

func TestAStationInACodePageIsExplained(t *testing.T) {
	_, err := read(t, "station,arrive,depart\nAlder,,8:00\nS\xfcd,9:00,\n")
	Refused(t, err, `no station "Süd"`, "taken as Windows-1252")
}
