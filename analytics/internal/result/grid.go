package result

import (
	"context"
	"math"

	"github.com/drawbar-rail/drawbar/analytics/internal/savings"
	"github.com/drawbar-rail/drawbar/internal/interrupt"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/train"
)

// GridPoint holds the recorded and the recommended run at one place. Each leg has a point at both of its ends,
// and at the round positions between. Times and energies count from the trip's start.
type GridPoint struct {
	Leg       int     `json:"leg"`
	PositionM float64 `json:"position_m"`
	HeightM   float64 `json:"height_m"`
	LimitKMH  float64 `json:"limit_kmh"`
	Recorded  Passing `json:"recorded"`
	// Recommended repeats Recorded's steps in a leg that was left out, and Regime is empty there.
	Recommended Passing `json:"recommended"`
	Regime      string  `json:"regime"`
}

// Passing is how a run passes a place.
type Passing struct {
	TimeS     float64 `json:"time_s"`
	SpeedKMH  float64 `json:"speed_kmh"`
	EnergyKWh float64 `json:"energy_kwh"`
}

func gridOf(ctx context.Context, body *train.Body, legs []savings.Leg) ([]GridPoint, error) {
	spacing := gridSpacing(legs)
	var grid []GridPoint
	recorded, recommended := &walker{body: body}, &walker{body: body}
	for i, leg := range legs {
		recorded.start(leg.Recorded)
		recommended.start(leg.Recommended)
		if leg.Recommended == nil {
			recommended.start(leg.Recorded)
		}
		add := func(along float64) {
			from, to := leg.Recorded[0].Along, leg.Recorded[len(leg.Recorded)-1].Along
			place := min(max(along, from), to)
			p := GridPoint{
				Leg: i, PositionM: body.Track.Position(place), HeightM: rounded.To(body.Track.Height(place), 2), LimitKMH: rounded.KMH(body.Limit(place)),
				Recorded: recorded.at(along), Recommended: recommended.at(along),
			}
			if leg.Recommended != nil {
				p.Regime = string(recommended.steps[recommended.next].Regime)
			}
			grid = append(grid, p)
		}
		add(math.Inf(-1))
		// The count is an integer, since at a large enough distance adding one to a float changes nothing.
		first := math.Floor(leg.Recorded[0].Along/spacing) + 1
		for k := range int(math.Ceil(leg.Recorded[len(leg.Recorded)-1].Along/spacing) - first) {
			if err := interrupt.Poll(ctx, k); err != nil {
				return nil, err
			}
			add((first + float64(k)) * spacing)
		}
		add(math.Inf(1))
	}
	return grid, nil
}

// gridSpacing is a divisor of 100 m, so that all trips on a line share their points at every 100 m.
func gridSpacing(legs []savings.Leg) float64 {
	const mostPoints = 3000
	distance := 0.0
	for _, leg := range legs {
		distance += leg.Recorded[len(leg.Recorded)-1].Along - leg.Recorded[0].Along
	}
	for _, spacing := range []float64{10, 20, 50} {
		if distance/spacing <= mostPoints {
			return spacing
		}
	}
	return 100
}

// walker reads runs off at rising distances, keeping the total of their source energy.
type walker struct {
	body   *train.Body
	steps  []savings.Step
	next   int     // the step that holds the last distance asked for
	energy float64 // up to the start of that step
}

func (w *walker) stepEnergy() float64 {
	return w.body.SourceEnergy(w.steps[w.next].Work, w.steps[w.next].Time-w.steps[w.next-1].Time)
}

// start moves on to another run.
func (w *walker) start(steps []savings.Step) { w.steps, w.next = steps, 1 }

// at gives the run's first state for −Inf. For +Inf it gives the last, and the run is then finished.
func (w *walker) at(along float64) Passing {
	for w.next < len(w.steps)-1 && w.steps[w.next].Along < along {
		w.energy += w.stepEnergy()
		w.next++
	}
	a, b := w.steps[w.next-1], w.steps[w.next]
	share := min(max((along-a.Along)/max(b.Along-a.Along, 1e-9), 0), 1)
	energy := w.energy + share*w.stepEnergy()
	if math.IsInf(along, 1) {
		w.energy = energy
	}
	// At a stop the square may be a hair below zero, where the processor fuses a product with a sum.
	speed := math.Sqrt(max(a.Speed*a.Speed+share*(b.Speed*b.Speed-a.Speed*a.Speed), 0))
	if a.Speed+speed > 0 {
		share *= (a.Speed + b.Speed) / (a.Speed + speed) // from a share of the distance to one of the time
	}
	return Passing{TimeS: rounded.To(a.Time+share*(b.Time-a.Time), 2), SpeedKMH: rounded.KMH(speed), EnergyKWh: energy / train.KWh}
}
