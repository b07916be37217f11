package analytics

import (
	"time"

	"github.com/drawbar-rail/drawbar/analytics/report"
)

// The rows of the tables of results. migrations/ says what the columns hold.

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
	Digest   string `ch:"digest"`
}

type tripRow struct {
	ID              string    `ch:"id"`
	Revision        uint64    `ch:"revision"`
	ModelVersion    uint32    `ch:"model_version"`
	Epoch           uint64    `ch:"epoch"`
	Partition       int32     `ch:"log_partition"`
	State           string    `ch:"state"`
	Reason          string    `ch:"reason"`
	MergedInto      string    `ch:"merged_into"`
	Finished        bool      `ch:"finished"`
	FirstS          float64   `ch:"first_s"`
	LastS           float64   `ch:"last_s"`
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
	TimedOutS       float64   `ch:"timed_out_s"`
}
