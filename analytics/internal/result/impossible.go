package result

import (
	"errors"
	"fmt"
	"slices"

	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// The bounds beyond which the declared train cannot have made a trip. docs/depot/ranges.md says how far honest trips stay from them.
const (
	// mostOverload is the work that the motion needs, over the most that the locomotives can do.
	// An assumed make-up may lack a helper or two, and its energy is right all the same.
	mostOverload = 5.0
	// leastShortfall is a height by which the missing work would lift the train. Noise in a short log stays below it.
	leastShortfall = 5.0 // m
	// mostSpecific leaves out what climbing takes. Freight trains draw 10 to 100, and a diesel railcar some hundreds.
	mostSpecific = 5000.0 // kWh per 1,000 gross tonne-km
	// shortestRated is the least distance over which energy is spread, since one start may be all of a short move.
	shortestRated = train.Kilometre // m
)

// Impossible says why the declared train cannot have made this trip, by a wide margin. It is nil if it can have.
// The figures of an impossible trip belong in no total.
func (f *Forces) Impossible() error {
	if f.Impossibility == "" {
		return nil
	}
	return errors.New(f.Impossibility)
}

// judgeMotion marks a replay that is impossible. It comes before the findings, which take their confidence from the quality.
func (f *Forces) judgeMotion(r *replay.Result) {
	if simulated := r.Log != nil; simulated {
		return
	}
	if f.Impossibility = demandOf(r).impossibility(); f.Impossibility != "" {
		f.Quality.Forces, f.Quality.Energy = Low, Low
		f.Warnings = slices.Insert(f.Warnings, 0, f.Impossibility)
	}
}

// demand is what a trip's motion asks of the declared train.
type demand struct {
	// needed is the work at the wheels that the motion needs, with or without recorded controls.
	// available is what full power would have done in the steps that need any. Both are in joules.
	needed, available float64
	// specific is the source energy of the running train, less what its climbs take, in kWh per 1,000 gross tonne-km.
	specific float64
	mass     float64
	powered  bool
}

func demandOf(r *replay.Result) demand {
	body := r.Body
	_, topNotch := body.Consist.Notches()
	d := demand{mass: body.Consist.Mass(), powered: topNotch > 0}
	var distance, runningTime, traction, climbing float64
	for _, run := range r.Runs {
		if len(run) == 0 {
			continue
		}
		first, last := &run[0], &run[len(run)-1]
		distance += last.Along - first.Along
		runningTime += last.Time - first.Time
		for k := 1; k < len(run); k++ {
			from, to := &run[k-1], &run[k]
			traction += to.Work.Traction
			if to.NeededTraction > 0 {
				force, _ := body.MaxTraction((from.Speed + to.Speed) / 2)
				d.needed += to.NeededTraction
				d.available += force * (to.Along - from.Along)
			}
		}
		climbing += climbOf(body, first.Along, last.Along)
	}
	beyondClimbs := train.Work{Traction: max(traction, d.needed) - climbing}
	thousandTonneKM := d.mass / train.Tonne * max(distance, shortestRated) / train.Kilometre / 1000
	d.specific = body.SourceEnergy(beyondClimbs, runningTime) / train.KWh / thousandTonneKM
	return d
}

// climbOf is the work against gradients and curves between two distances, on the stretches where they resist.
func climbOf(body *train.Body, from, to float64) (work float64) {
	const stretches = 100
	before := body.TrackWork(from)
	for i := 1; i <= stretches; i++ {
		after := body.TrackWork(from + (to-from)*float64(i)/stretches)
		work += max(after-before, 0)
		before = after
	}
	return work
}

func (d demand) impossibility() string {
	const verdict = "the declared train cannot have made this trip: "
	shortfall := (d.needed - d.available) / (d.mass * train.Gravity)
	switch {
	case d.powered && d.needed > mostOverload*d.available && shortfall > leastShortfall:
		return fmt.Sprintf(verdict+"moving its %s t takes %s kWh at the wheels, and its locomotives could give at most %s kWh; "+
			"check the train's masses and locomotives, the gradients, and the units of the log",
			phrase.Number(d.mass/train.Tonne), phrase.Number(d.needed/train.KWh), phrase.Number(d.available/train.KWh))
	case d.specific > mostSpecific:
		return fmt.Sprintf(verdict+"it would draw %s kWh per 1,000 gross tonne-km beyond its climbs, and no train draws %s; "+
			"check the train's resistance, efficiency and auxiliary_kw, and the units of the log",
			phrase.Number(d.specific), phrase.Number(mostSpecific))
	}
	return ""
}
