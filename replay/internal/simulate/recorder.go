package simulate

// Keeping what a driven run did: its points, for the result, and its log, as an onboard recorder would write it.

import (
	"github.com/drawbar-rail/drawbar/replay/internal/estimate"
	"github.com/drawbar-rail/drawbar/replay/internal/model/chain"
	"github.com/drawbar-rail/drawbar/train"
)

// addPoint keeps the present state, with the work since the last point and the command that led to it.
func (d *Driven) addPoint(command *chain.Command) {
	state := HeadState(d.Chain, d.Time)
	last := &d.Points[len(d.Points)-1]
	state.Along = min(max(state.Along, last.Along), d.Body.Track.End())
	d.Points = append(d.Points, estimate.Point{
		State:          state,
		Controls:       estimate.ControlsOf(command, d.Body.Consist),
		Work:           d.Chain.Work,
		NeededTraction: d.Chain.Work.Traction,
	})
	d.Chain.Work = train.Work{}
}

// addRow logs the last point, with the command that holds from it.
func (d *Driven) addRow(command *chain.Command) {
	point, log := &d.Points[len(d.Points)-1], &d.Log
	log.Time = append(log.Time, point.Time)
	log.Position = append(log.Position, d.Body.Track.Position(point.Along))
	log.Speed = append(log.Speed, point.Speed)

	add := func(channel train.Channel, value float64) {
		log.Channels[channel] = append(log.Channels[channel], value)
	}
	groups, brake := d.Body.Consist.Groups(), &d.Body.Consist.AirBrake
	for group := range groups {
		add(train.GroupNotch(group), command.NotchOf(group))
	}
	if command.Air.Emergency {
		add(train.BrakePipe, 0)
	} else {
		add(train.BrakePipe, brake.Charge-command.Air.Reduction)
	}
	add(train.BrakeCylinder, d.Cylinder(groups[0].First)*brake.FullCylinder)
}
