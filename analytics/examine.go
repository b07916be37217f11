package analytics

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// Examination is the minutes around a finding.
type Examination struct {
	Finding Finding `json:"finding"`
	// Moments are a fifth of a second apart. Without an Incident they are the points of the trip's grid, and have no controls or forces.
	Moments []Moment `json:"moments"`
	// Incident is nil where no force was computed, as for a train of one body. It is shared, so it must not be changed.
	Incident *report.Incident `json:"incident"`
}

// Moment is the train at one time. Height and limit are those at its head.
type Moment struct {
	Time      time.Time `json:"time"`
	TimeS     float64   `json:"time_s"`
	PositionM float64   `json:"position_m"`
	HeightM   float64   `json:"height_m"`
	SpeedKMH  float64   `json:"speed_kmh"`
	LimitKMH  float64   `json:"limit_kmh"`

	Notch        float64 `json:"notch"`
	RemoteNotch  float64 `json:"remote_notch"`
	BrakePercent float64 `json:"brake_percent"`
	// DraftKN and BuffKN are the greatest in the train, both positive. ForcesKN has each coupler's from the head, with draft positive.
	DraftKN  float64   `json:"draft_kn"`
	BuffKN   float64   `json:"buff_kn"`
	ForcesKN []float32 `json:"forces_kn"`
}

const secondsBefore, secondsAfter = 90, 45

// Examine replays a finding's trip to show the minutes around it. That takes longer on a longer trip,
// so the last few are kept, and callers that ask for the same one at once share the work.
func (s *Store) Examine(ctx context.Context, id string) (Examination, error) {
	f, err := s.Finding(ctx, id)
	if err != nil {
		return Examination{}, err
	}
	row, err := s.find(ctx, f.Trip.ID)
	if err != nil {
		return Examination{}, err
	}
	e, err := s.films.get(fmt.Sprint(id, "@", row.Revision), func() (Examination, error) {
		// Others may be waiting for it after this caller has gone.
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Minute)
		defer cancel()
		return s.film(ctx, row, f.TimeS)
	})
	e.Finding = f
	return e, err
}

func (s *Store) film(ctx context.Context, row tripRow, peak float64) (e Examination, err error) {
	trip, err := s.lifeOf(ctx, row)
	if err != nil {
		return e, err
	}
	recorded, _, err := s.recorded(ctx, trip)
	if err != nil {
		return e, err
	}
	stored, err := s.stored(ctx, row)
	if err != nil {
		return e, err
	}
	description := trip.Description()
	take, noForces := replay.ReplayWindowContext(ctx, recorded, description.Route.Model(), description.Consist.Model(), peak, secondsBefore, secondsAfter)
	if ctx.Err() != nil {
		return e, fmt.Errorf("replay the trip: %w", ctx.Err())
	}
	if noForces == nil {
		e.Incident, e.Moments = stored.Analysis.Filmed(take, peak), momentsOf(take)
	} else {
		e.Moments = gridMoments(stored, peak)
	}
	start := row.identity().StartTime
	for i := range e.Moments {
		e.Moments[i].Time = start.Add(time.Duration(math.Round(1e3*e.Moments[i].TimeS)) * time.Millisecond)
	}
	return e, err
}

func momentsOf(take *replay.Window) (moments []Moment) {
	for _, f := range take.Frames {
		m := Moment{
			TimeS: f.Time, PositionM: take.Body.Track.Position(f.Along), HeightM: take.Body.Track.Height(f.Along),
			SpeedKMH: f.Speed / train.KMH, LimitKMH: take.Body.Limit(f.Along) / train.KMH, Notch: f.Notch, RemoteNotch: f.RemoteNotch, BrakePercent: 100 * f.Brake,
		}
		for _, force := range f.Forces {
			kn := force / train.Kilonewton
			m.ForcesKN, m.DraftKN, m.BuffKN = append(m.ForcesKN, kn), max(m.DraftKN, float64(kn)), max(m.BuffKN, -float64(kn))
		}
		moments = append(moments, m)
	}
	return moments
}

func gridMoments(trip *report.Trip, peak float64) (moments []Moment) {
	for _, p := range trip.Grid {
		if time := p.Recorded.TimeS; time >= peak-secondsBefore && time <= peak+secondsAfter {
			moments = append(moments, Moment{TimeS: time, PositionM: p.PositionM, HeightM: p.HeightM, SpeedKMH: p.Recorded.SpeedKMH, LimitKMH: p.LimitKMH})
		}
	}
	return moments
}

// films keeps the latest examinations.
type films struct {
	lock sync.Mutex
	kept []*film
}

type film struct {
	key  string
	take func() (Examination, error)
}

func (f *films) get(key string, take func() (Examination, error)) (Examination, error) {
	const most = 16
	f.lock.Lock()
	wanted := &film{key, sync.OnceValues(take)}
	if i := slices.IndexFunc(f.kept, func(k *film) bool { return k.key == key }); i >= 0 {
		wanted = f.kept[i]
	} else {
		f.kept = append([]*film{wanted}, f.kept[:min(len(f.kept), most-1)]...)
	}
	f.lock.Unlock()
	e, err := wanted.take()
	if err != nil {
		f.lock.Lock()
		defer f.lock.Unlock()
		f.kept = slices.DeleteFunc(f.kept, func(k *film) bool { return k == wanted })
	}
	return e, err
}
