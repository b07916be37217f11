package triplog

import (
	"encoding/csv"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/train"
)

// writtenAs gives each channel's heading in drawbar's own log.
var writtenAs = map[train.Channel]string{
	train.Notch: "notch", train.RemoteNotch: "remote_notch", train.Effort: "effort_kn", train.BrakePipe: "brake_pipe_kpa",
	train.BrakeCylinder: "brake_cylinder_kpa", train.LineCurrent: "line_current_a", train.MotorCurrent: "motor_current_a",
	train.LineVoltage: "line_voltage_v", train.MeterEnergy: "energy_kwh", train.Fuel: "fuel_l", train.Latitude: "latitude", train.Longitude: "longitude",
}

type writtenColumn struct {
	heading string
	cell    func(row int) string
}

// Write writes a trip as CSV with drawbar's own headings, which [Read] takes without options.
func Write(w io.Writer, t Trip) error {
	columns := t.writtenColumns()
	file, cells := csv.NewWriter(w), make([]string, len(columns))
	for row := -1; row < t.Len(); row++ {
		if row >= 0 && math.IsNaN(t.Time[row]) {
			continue
		}
		for i, column := range columns {
			if cells[i] = column.heading; row >= 0 {
				cells[i] = column.cell(row)
			}
		}
		if err := file.Write(cells); err != nil {
			return err
		}
	}
	file.Flush()
	return file.Error()
}

func (t Trip) writtenColumns() (columns []writtenColumn) {
	numbers := func(name string, values []float64) {
		match, _ := vocabulary.Match(name)
		if known(values) {
			columns = append(columns, writtenColumn{name, func(row int) string { return written(values[row], match.Unit.Factor) }})
		}
	}
	if t.Start.IsZero() {
		numbers("time_s", t.Time)
	} else {
		columns = append(columns, writtenColumn{"time", func(row int) string {
			return t.Start.Add(time.Duration(math.Round(t.Time[row]*1e6)) * time.Microsecond).Format(time.RFC3339Nano)
		}})
	}
	if t.Basis == OnRoute {
		numbers("position_m", t.Position)
	} else {
		numbers("distance_m", t.Position)
	}
	numbers("speed_kmh", t.Speed)
	for _, channel := range slices.Sorted(maps.Keys(writtenAs)) {
		numbers(writtenAs[channel], t.Channels[channel])
	}
	for _, channel := range furtherRemotes {
		numbers(string(channel), t.Channels[channel])
	}
	if t.Signal != nil {
		columns = append(columns, writtenColumn{"signal", func(row int) string { return inert(t.Signal[row]) }})
	}
	for _, label := range [][2]string{{"driver", t.Driver}, {"locomotive", t.Locomotive}, {"train_number", t.TrainNumber}} {
		if label[1] != "" {
			columns = append(columns, writtenColumn{label[0], func(int) string { return inert(label[1]) }})
		}
	}
	return columns
}

// written keeps eight decimals, a millimetre of latitude, and so hides the last bits of a conversion of units.
func written(value, unit float64) string {
	switch {
	case math.IsNaN(value):
		return ""
	case value == 0:
		return "0" // not −0
	case unit != 0:
		value /= unit
	case value == train.SomeDynamicBrake:
		return "D"
	}
	return strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(value, 'f', 8, 64), "0"), ".")
}

// inert keeps a spreadsheet from running a text as a formula.
func inert(text string) string {
	if text != "" && strings.ContainsRune("=+-@\t\r", rune(text[0])) {
		return "'" + text
	}
	return text
}
