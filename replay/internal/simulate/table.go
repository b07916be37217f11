package simulate

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/drawbar-rail/drawbar/replay/internal/estimate/channels"
	"github.com/drawbar-rail/drawbar/train"
)

// TableDriver drives by a table of time and controls, in which a row holds until the next.
// Before the first row the controls are off. Once the last row is reached, the run ends when the train is at rest.
func TableDriver(table *train.Samples, consist *train.Consist) (Driver, error) {
	if err := checkTable(table, consist); err != nil {
		return nil, err
	}
	rows := make([]Handles, table.Len())
	setNotches(rows, table, consist)
	setBrakePipe(rows, table, &consist.AirBrake)
	setBrakeCylinder(rows, table, &consist.AirBrake)
	rows[len(rows)-1].Done = true
	// The notch that gives an effort depends on the speed, so it is found only while driving.
	var effort []float64
	if !table.Has(train.Notch) && table.Has(train.Effort) {
		effort = channels.Filled(table.Channels[train.Effort], 0)
	}
	return func(now train.State) Handles {
		row := sort.Search(table.Len(), func(i int) bool { return table.Time[i] > now.Time }) - 1
		if row < 0 {
			return Handles{}
		}
		handles := rows[row]
		if effort != nil {
			handles.Notch, _ = consist.NotchFor(effort[row], now.Speed)
		}
		return handles
	}, nil
}

func setNotches(rows []Handles, table *train.Samples, consist *train.Consist) {
	lead := make([]float64, table.Len())
	if table.Has(train.Notch) {
		lead = channels.Filled(table.Channels[train.Notch], 0)
	}
	remotes := channels.RemoteNotches(table, consist, lead)
	for row := range rows {
		rows[row].Notch = lead[row]
		for _, notches := range remotes {
			rows[row].Remotes = append(rows[row].Remotes, notches[row])
		}
	}
}

// setBrakePipe takes the table's highest pressure as that of the released brake.
// If even the highest is too low for a charged pipe, the charged pressure in the train's file is used instead.
func setBrakePipe(rows []Handles, table *train.Samples, brake *train.AirBrake) {
	if !table.Has(train.BrakePipe) {
		return
	}
	charge := slices.Max(channels.Filled(table.Channels[train.BrakePipe], 0))
	if charge < channels.LeastCharge {
		charge = brake.Charge
	}
	for row, pipe := range channels.Filled(table.Channels[train.BrakePipe], charge) {
		rows[row].Brake = (charge - pipe) / brake.FullReduction
		rows[row].Emergency = pipe < channels.EmergencyShare*charge
	}
}

// setBrakeCylinder reads the table's cylinder pressures. If the table also has the brake pipe, they set the
// locomotives' own brake. Otherwise they set the whole train's brake.
func setBrakeCylinder(rows []Handles, table *train.Samples, brake *train.AirBrake) {
	if !table.Has(train.BrakeCylinder) {
		return
	}
	hasPipe := table.Has(train.BrakePipe)
	for row, cylinder := range channels.Filled(table.Channels[train.BrakeCylinder], 0) {
		if hasPipe {
			rows[row].LocomotiveBrake = cylinder / brake.FullCylinder
			rows[row].BailOff = true
		} else {
			rows[row].Brake = cylinder / brake.FullCylinder
		}
	}
}

// checkTable refuses a table that has no control, a column for a remote group or a notch that the train lacks, or a
// time that is missing, goes back, or is past LongestRun.
func checkTable(table *train.Samples, consist *train.Consist) error {
	controls := []train.Channel{train.Notch, train.RemoteNotch, train.Effort, train.BrakePipe, train.BrakeCylinder}
	if !slices.ContainsFunc(controls, table.Has) {
		return errors.New("there is no control: add a column notch, effort_kn, brake_pipe_kpa or brake_cylinder_kpa")
	}
	groups := max(len(consist.Groups()), 2) // allows one remote column even for a train with no remote group
	if surplus := channels.SurplusRemotes(table, groups); len(surplus) > 0 {
		return fmt.Errorf("the train has no group of locomotives for %s", strings.Join(surplus, ", "))
	}
	lowest, highest := consist.Notches()
	for i, time := range table.Time {
		if math.IsNaN(time) || time > LongestRun || i > 0 && time < table.Time[i-1] {
			return fmt.Errorf("row %d: the time is %g s; times must rise, and end within a week", i+1, time)
		}
		for group := range groups {
			notches := table.Channels[train.GroupNotch(group)]
			if notches != nil && (notches[i] < float64(lowest) || notches[i] > float64(highest)) {
				return fmt.Errorf("at %g s: there is no notch %g; this train has %d to %d",
					time, notches[i], lowest, highest)
			}
		}
	}
	return nil
}
