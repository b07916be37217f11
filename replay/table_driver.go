package replay

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/drawbar-rail/drawbar/train"
)

// What a full service application is, where the brake is given as a pressure.
const (
	fullReduction = 150 * train.Kilopascal
	fullCylinder  = 380 * train.Kilopascal
)

// TableDriver drives by a table of time and controls, in which a row holds until the next.
// Before the first row the controls are off. The brake pipe's highest pressure in the table is its released one.
func TableDriver(table *train.Samples, consist *train.Consist) (Driver, error) {
	if err := checkTable(table, consist); err != nil {
		return nil, err
	}
	column := func(channel train.Channel) []float64 {
		if !table.Has(channel) {
			return make([]float64, table.Len())
		}
		return filled(table.Channels[channel])
	}
	notch, remoteNotch, effort := column(train.Notch), column(train.RemoteNotch), column(train.Effort)
	pipe, cylinder := column(train.BrakePipe), column(train.BrakeCylinder)
	released := slices.Max(pipe)
	byEffort, remotesApart := !table.Has(train.Notch) && table.Has(train.Effort), table.Has(train.RemoteNotch)
	firstPipe := slices.IndexFunc(pipe, func(p float64) bool { return p > 0 })

	return func(now train.State) Handles {
		row := sort.Search(table.Len(), func(i int) bool { return table.Time[i] > now.Time }) - 1
		if row < 0 {
			return Handles{}
		}
		h := Handles{Notch: notch[row], Brake: cylinder[row] / fullCylinder, Done: row == table.Len()-1}
		if row >= firstPipe {
			h.Brake = max(h.Brake, (released-pipe[row])/fullReduction)
		}
		if byEffort {
			h.Notch, _ = notchFor(consist, effort[row], now.Speed)
		}
		h.RemoteNotch = h.Notch
		if remotesApart {
			h.RemoteNotch = remoteNotch[row]
		}
		return h
	}, nil
}

func checkTable(table *train.Samples, consist *train.Consist) error {
	if !slices.ContainsFunc([]train.Channel{train.Notch, train.RemoteNotch, train.Effort, train.BrakePipe, train.BrakeCylinder}, table.Has) {
		return errors.New("there is no control: add a column notch, effort_kn, brake_pipe_kpa or brake_cylinder_kpa")
	}
	lowest, highest := consist.Notches()
	for i, time := range table.Time {
		if math.IsNaN(time) || time > longestSimulation || i > 0 && time < table.Time[i-1] {
			return fmt.Errorf("row %d: the time is %g s; times must rise, and end within a week", i+1, time)
		}
		for _, channel := range []train.Channel{train.Notch, train.RemoteNotch} {
			if notch := table.Channels[channel]; notch != nil && (notch[i] < float64(lowest) || notch[i] > float64(highest)) {
				return fmt.Errorf("at %g s: there is no notch %g; this train has %d to %d", time, notch[i], lowest, highest)
			}
		}
	}
	return nil
}
