package analytics

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/schemas/events"
	"github.com/drawbar-rail/drawbar/train"
)

type startRow struct {
	TripID  string `ch:"trip_id"`
	Started string `ch:"started"`
}

type samplesRow struct {
	TripID        string      `ch:"trip_id"`
	FirstRow      uint64      `ch:"first_row"`
	Time          []float64   `ch:"time_s"`
	Position      []float64   `ch:"position_m"`
	Speed         []float64   `ch:"speed_m_s"`
	ChannelNames  []string    `ch:"channel_names"`
	ChannelValues [][]float64 `ch:"channel_values"`
	Signals       []string    `ch:"signals"`
}

func newSamplesRow(tripID string, e *events.SamplesRecorded) samplesRow {
	row := samplesRow{TripID: tripID, FirstRow: e.FirstRow, Time: e.TimeS, Position: e.PositionM, Speed: e.SpeedMS, Signals: e.Signals}
	for _, channel := range e.Channels {
		row.ChannelNames, row.ChannelValues = append(row.ChannelNames, channel.Name), append(row.ChannelValues, channel.Values)
	}
	return row
}

// joinSamples puts a trip's chunks together, and checks that they are all there.
func joinSamples(chunks []samplesRow, rows uint64) (train.Samples, error) {
	s := train.Samples{Channels: map[train.Channel][]float64{}}
	for _, chunk := range chunks {
		before, n := s.Len(), len(chunk.Time)
		if chunk.FirstRow != uint64(before) || len(chunk.Position) != n || len(chunk.Speed) != n {
			break
		}
		s.Time, s.Position, s.Speed = append(s.Time, chunk.Time...), append(s.Position, chunk.Position...), append(s.Speed, chunk.Speed...)
		for i, name := range chunk.ChannelNames {
			channel := train.Channel(name)
			s.Channels[channel] = append(padded(s.Channels[channel], before, math.NaN()), chunk.ChannelValues[i]...)
		}
		if len(chunk.Signals) > 0 {
			s.Signal = append(padded(s.Signal, before, ""), chunk.Signals...)
		}
	}
	if uint64(s.Len()) != rows {
		return s, fmt.Errorf("only the first %d of its %d rows are in the log", s.Len(), rows)
	}
	for channel, values := range s.Channels {
		s.Channels[channel] = padded(values, s.Len(), math.NaN())
	}
	if s.Signal != nil {
		s.Signal = padded(s.Signal, s.Len(), "")
	}
	return s, nil
}

func padded[T any](column []T, length int, blank T) []T {
	return append(column, slices.Repeat([]T{blank}, max(length-len(column), 0))...)[:length]
}

type pointRow struct {
	TripID          string  `ch:"trip_id"`
	Revision        uint64  `ch:"revision"`
	Point           uint32  `ch:"point"`
	Leg             uint32  `ch:"leg"`
	PositionM       float64 `ch:"position_m"`
	HeightM         float64 `ch:"height_m"`
	LimitKMH        float64 `ch:"limit_kmh"`
	RecordedTime    float64 `ch:"recorded_time_s"`
	RecordedKMH     float64 `ch:"recorded_kmh"`
	RecordedKWh     float64 `ch:"recorded_kwh"`
	RecommendedTime float64 `ch:"recommended_time_s"`
	RecommendedKMH  float64 `ch:"recommended_kmh"`
	RecommendedKWh  float64 `ch:"recommended_kwh"`
	Regime          string  `ch:"regime"`
}

func newPointRow(trip *tripRow, index int, p report.GridPoint) pointRow {
	return pointRow{
		trip.ID, trip.Revision, uint32(index), uint32(p.Leg), p.PositionM, p.HeightM, p.LimitKMH,
		p.Recorded.TimeS, p.Recorded.SpeedKMH, p.Recorded.EnergyKWh, p.Recommended.TimeS, p.Recommended.SpeedKMH, p.Recommended.EnergyKWh, p.Regime,
	}
}

func (p pointRow) gridPoint() report.GridPoint {
	return report.GridPoint{
		Leg: int(p.Leg), PositionM: p.PositionM, HeightM: p.HeightM, LimitKMH: p.LimitKMH, Regime: p.Regime,
		Recorded:    report.Passing{TimeS: p.RecordedTime, SpeedKMH: p.RecordedKMH, EnergyKWh: p.RecordedKWh},
		Recommended: report.Passing{TimeS: p.RecommendedTime, SpeedKMH: p.RecommendedKMH, EnergyKWh: p.RecommendedKWh},
	}
}

type reportRow struct {
	TripID   string `ch:"trip_id"`
	Revision uint64 `ch:"revision"`
	Report   string `ch:"report"`
}

type tripRow struct {
	ID              string    `ch:"id"`
	Revision        uint64    `ch:"revision"`
	ModelVersion    uint32    `ch:"model_version"`
	Failure         string    `ch:"failure"`
	RecordedRows    uint64    `ch:"recorded_rows"`
	StartTime       time.Time `ch:"start_time"`
	UTCOffset       int32     `ch:"utc_offset_s"`
	Driver          string    `ch:"driver"`
	Depot           string    `ch:"depot"`
	Locomotive      string    `ch:"locomotive"`
	TrainNumber     string    `ch:"train_number"`
	Route           string    `ch:"route"`
	Train           string    `ch:"train"`
	Source          string    `ch:"source"`
	Simulated       bool      `ch:"simulated"`
	DistanceKM      float64   `ch:"distance_km"`
	DurationS       float64   `ch:"duration_s"`
	MaxSpeedKMH     float64   `ch:"max_speed_kmh"`
	WheelEnergyKWh  float64   `ch:"wheel_energy_kwh"`
	EnergyKWh       float64   `ch:"energy_kwh"`
	MaxDraftKN      float64   `ch:"max_draft_kn"`
	MaxBuffKN       float64   `ch:"max_buff_kn"`
	RunIns          uint32    `ch:"run_ins"`
	RunOuts         uint32    `ch:"run_outs"`
	ForceConfidence string    `ch:"force_confidence"`
}

type checkpointRow struct {
	LogID    string `ch:"log_id"`
	Sequence uint64 `ch:"sequence"`
}
