package planning

import (
	"context"
	"math"

	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/train"
)

// LiveCard follows a train on its way, and writes the card anew whenever the train has strayed from it.
type LiveCard struct {
	Body *train.Body
	// Request is the whole run as timetabled. The times of the states that follow count from its start.
	Request optimizer.Request
	Options CardOptions

	card          *RegimeCard
	written, last train.State
	tried         float64
	shown         int
}

// Cue is what the driver is told.
type Cue struct {
	TimeS      float64          `json:"time_s"`
	PositionM  float64          `json:"position_m"`
	Recomputed bool             `json:"recomputed"`
	LateS      float64          `json:"late_s"`
	Now        CardInstruction  `json:"now"`
	Next       *CardInstruction `json:"next,omitempty"`
}

// Follow takes the train's next state, and gives a cue if there is anything new to say.
// After an error the card in hand stays in use.
func (l *LiveCard) Follow(ctx context.Context, now train.State) (*Cue, error) {
	const offSpeed, offTime, seldom, arriving = 3 * train.KMH, 10.0, 20.0, 50.0                           // m/s, s, s, m
	onRun := now.Along >= l.Request.From-arriving && now.Along <= l.Request.To-arriving && now.Speed >= 0 // false for a missing value
	if !onRun || l.card != nil && now.Time <= l.last.Time {
		return nil, nil
	}
	strayed := true
	if l.card != nil {
		if now.Along > l.last.Along {
			step := optimizer.Trajectory{{State: l.last}, {State: now}}
			if heat := optimizer.HeatOf(l.Body, step, l.Request.MotorRise); heat.Limit > 0 {
				l.Request.MotorRise = min(heat.Rise[1], heat.Limit)
			}
		}
		planned := l.card.card.Run.At(now.Along)
		strayed = math.Abs(now.Speed-planned.Speed) > offSpeed || math.Abs(now.Time-l.written.Time-planned.Time) > offTime
	}
	l.last, strayed = now, strayed && (l.tried == 0 || now.Time >= l.tried)
	if strayed {
		request, options := l.Request, l.Options
		request.From, request.EntrySpeed, l.tried = now.Along, min(now.Speed, l.Body.Limit(now.Along)), now.Time+seldom
		options.Delay += now.Time
		card, err := WriteCard(ctx, l.Body, request, options)
		if err != nil {
			return nil, err
		}
		l.card, l.written, l.shown = card, now, -1
	}
	if l.card == nil {
		return nil, nil
	}
	current, all := 0, l.card.Instructions
	for current+1 < len(all) && l.Body.Track.Along(all[current+1].PositionM) <= now.Along {
		current++
	}
	if current == l.shown {
		return nil, nil
	}
	cue := &Cue{TimeS: rounded.To(now.Time, 1), PositionM: metres(l.Body, now.Along), Recomputed: strayed, LateS: l.card.LateS, Now: all[current]}
	if l.shown = current; current+1 < len(all) {
		cue.Next = &all[current+1]
	}
	return cue, nil
}

// Arrival says how the card in hand will arrive.
func (c *Cue) Arrival() string { return lateness(c.LateS) }
