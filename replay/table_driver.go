package replay

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/drawbar-rail/drawbar/train"
)

// TableDriver drives by a table of time and controls, in which a row holds until the next. Before the first row the controls are off.
//
// The brake pipe's highest pressure in the table is its released one, and under 45 % of that is an emergency.
// A cylinder pressure beside a pipe is the locomotives' own; alone, it is what the train's brake is applied to.
func TableDriver(table *train.Samples, consist *train.Consist) (Driver, error) {
	if err := checkTable(table, consist); err != nil {
		return nil, err
	}
	handles := make([]Handles, table.Len())
	setNotches(handles, table, consist)
	setBrakes(handles, table, &consist.AirBrake)
	handles[len(handles)-1].Done = true
	var effort []float64
	if !table.Has(train.Notch) && table.Has(train.Effort) {
		effort = filled(table.Channels[train.Effort], 0)
	}
	return func(now train.State) Handles {
		row := sort.Search(table.Len(), func(i int) bool { return table.Time[i] > now.Time }) - 1
		if row < 0 {
			return Handles{}
		}
		h := handles[row]
		if effort != nil {
			h.Notch, _ = consist.NotchFor(effort[row], now.Speed)
		}
		return h
	}, nil
}

func setNotches(handles []Handles, table *train.Samples, consist *train.Consist) {
	lead := make([]float64, table.Len())
	if table.Has(train.Notch) {
		lead = filled(table.Channels[train.Notch], 0)
	}
	remotes := remoteNotches(table, consist, lead)
	for row := range handles {
		handles[row].Notch = lead[row]
		for _, notches := range remotes {
			handles[row].Remotes = append(handles[row].Remotes, notches[row])
		}
	}
}

func setBrakes(handles []Handles, table *train.Samples, brake *train.AirBrake) {
	if table.Has(train.BrakePipe) {
		charge := slices.Max(filled(table.Channels[train.BrakePipe], 0))
		if charge < leastCharge {
			charge = brake.Charge
		}
		for row, pipe := range filled(table.Channels[train.BrakePipe], charge) {
			handles[row].Brake, handles[row].Emergency = (charge-pipe)/brake.FullReduction, pipe < ventedShare*charge
		}
	}
	if !table.Has(train.BrakeCylinder) {
		return
	}
	beside := table.Has(train.BrakePipe)
	for row, cylinder := range filled(table.Channels[train.BrakeCylinder], 0) {
		if h := &handles[row]; beside {
			h.LocomotiveBrake, h.BailOff = cylinder/brake.FullCylinder, true
		} else {
			h.Brake = cylinder / brake.FullCylinder
		}
	}
}

func checkTable(table *train.Samples, consist *train.Consist) error {
	if !slices.ContainsFunc([]train.Channel{train.Notch, train.RemoteNotch, train.Effort, train.BrakePipe, train.BrakeCylinder}, table.Has) {
		return errors.New("there is no control: add a column notch, effort_kn, brake_pipe_kpa or brake_cylinder_kpa")
	}
	lowest, highest := consist.Notches()
	groups := max(len(consist.Groups()), 2)
	if spare := spareRemotes(table, groups); len(spare) > 0 {
		return fmt.Errorf("the train has no group of locomotives for %s", strings.Join(spare, ", "))
	}
	for i, time := range table.Time {
		if math.IsNaN(time) || time > longestSimulation || i > 0 && time < table.Time[i-1] {
			return fmt.Errorf("row %d: the time is %g s; times must rise, and end within a week", i+1, time)
		}
		for group := range groups {
			if notch := table.Channels[train.GroupNotch(group)]; notch != nil && (notch[i] < float64(lowest) || notch[i] > float64(highest)) {
				return fmt.Errorf("at %g s: there is no notch %g; this train has %d to %d", time, notch[i], lowest, highest)
			}
		}
	}
	return nil
}
