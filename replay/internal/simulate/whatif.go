package simulate

// Changing the commands of an earlier run, to see what other handling would have done.

import (
	"cmp"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/replay/internal/model/chain"
	"github.com/drawbar-rail/drawbar/train"
)

// Change alters the command of one tick, a twentieth of a second. now is the state of the leading vehicle.
// It keeps state of its own, so it must be called once for each tick, in order.
type Change func(command *chain.Command, now train.State)

// ChangeByTable replaces the controls that a table has columns for: the notches, the brakes or both.
// It does so from the time of the table's first row.
// The table is one for [TableDriver].
func ChangeByTable(table *train.Samples, consist *train.Consist) (Change, error) {
	driver, err := TableDriver(table, consist)
	if err != nil {
		return nil, err
	}
	hasLead := table.Has(train.Notch) || table.Has(train.Effort)
	hasBrakes := table.Has(train.BrakePipe) || table.Has(train.BrakeCylinder)
	locomotiveCylinder := 0.0
	return func(command *chain.Command, now train.State) {
		if now.Time < table.Time[0] {
			return
		}
		handles := driver(now)
		if hasLead {
			command.Notch = handles.Notch
		}
		if hasLead || handles.Remotes != nil {
			command.Remotes = handles.Remotes
		}
		if hasBrakes {
			locomotiveCylinder = followHandle(locomotiveCylinder, handles.LocomotiveBrake)
			command.Air = handles.command(consist, locomotiveCylinder).Air
			command.AirSurplus = 0
			command.Brake = 0
		}
	}, nil
}

// What common handling rules ask of a driver.
const (
	// IdlePause is the time in idle between power and dynamic brake, in s.
	IdlePause = 10.0

	notchPause         = 3.0                   // s between two notches
	firstReduction     = 50 * train.Kilopascal // with which an application of the air brake starts
	firstReductionTime = 20.0                  // s for which that is held
)

// ChangeToRules makes the same moves as were made, but no faster than handling rules allow.
// An emergency application is left alone. first is the command that says where the notches stand at the start.
// groups is the number of groups of locomotives, the lead included.
func ChangeToRules(first *chain.Command, groups int) Change {
	limiter := &moveLimiter{movedAt: slices.Repeat([]float64{math.Inf(-1)}, groups), releasedAt: math.Inf(-1)}
	for group := range groups {
		limiter.notches = append(limiter.notches, first.NotchOf(group))
	}
	return func(command *chain.Command, now train.State) {
		limiter.limitNotches(command, now.Time)
		limiter.limitReduction(command, now.Time)
	}
}

// moveLimiter is where the controls stand under the rules.
type moveLimiter struct {
	notches    []float64 // by group
	movedAt    []float64 // s, by group: when its notch last changed
	releasedAt float64   // s: the last time at which the air brake was released
}

// limitNotches moves each group one notch toward the command's, if it has paused long enough.
func (m *moveLimiter) limitNotches(command *chain.Command, time float64) {
	const halfNotch = 0.5 // a smaller difference is no move
	for group, notch := range m.notches {
		wanted := command.NotchOf(group)
		pause := notchPause
		if notch == 0 {
			pause = IdlePause
		}
		switch {
		case command.Air.Emergency:
			m.notches[group] = wanted
		case math.Abs(wanted-notch) >= halfNotch && time-m.movedAt[group] >= pause:
			m.notches[group] = math.Round(notch) + float64(cmp.Compare(wanted, notch))
			m.movedAt[group] = time
		}
	}
	command.Notch = m.notches[0]
	command.Remotes = slices.Clone(m.notches[1:])
}

// limitReduction holds each application to the first reduction for its first seconds.
func (m *moveLimiter) limitReduction(command *chain.Command, time float64) {
	if command.Air.Reduction < firstReduction/2 {
		m.releasedAt = time
	} else if time-m.releasedAt < firstReductionTime {
		command.Air.Reduction = min(command.Air.Reduction, firstReduction)
	}
}
