package analytics

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/handling"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// figuresRow is a trip as the dashboards add it up. migrations/ says what the columns hold.
type figuresRow struct {
	ID             string    `ch:"id"`
	Revision       uint64    `ch:"revision"`
	Counted        bool      `ch:"counted"`
	StartTime      time.Time `ch:"start_time"`
	Depot          string    `ch:"depot"`
	Line           string    `ch:"line"`
	Locomotive     string    `ch:"locomotive"`
	Driver         string    `ch:"driver"`
	Direction      string    `ch:"direction"`
	Simulated      bool      `ch:"simulated"`
	Likeness       uint64    `ch:"likeness"`
	MassT          float64   `ch:"mass_t"`
	DistanceKM     float64   `ch:"distance_km"`
	DieselShare    float64   `ch:"diesel_share"`
	EnergyKWh      float64   `ch:"energy_kwh"`
	MeteredKWh     float64   `ch:"metered_kwh"`
	ComparedKM     float64   `ch:"compared_km"`
	ComparedKWh    float64   `ch:"compared_kwh"`
	SavingKWh      float64   `ch:"saving_kwh"`
	EnergySure     bool      `ch:"energy_sure"`
	ForcesSure     bool      `ch:"forces_sure"`
	ImpactsScored  bool      `ch:"impacts_scored"`
	FirstKM        int32     `ch:"first_km"`
	ExcessKWh      []float32 `ch:"excess_kwh"`
	Worst          []float64 `ch:"worst"`
	FindingKey     []uint64  `ch:"finding_key"`
	FindingKind    []uint8   `ch:"finding_kind"`
	FindingGravity []uint32  `ch:"finding_gravity"`
	FindingSecond  []uint32  `ch:"finding_second"`
	RunInKey       []uint64  `ch:"run_in_key"`
	RunInKM        []int32   `ch:"run_in_km"`
	SevereKey      []uint64  `ch:"severe_key"`
	RunOutKey      []uint64  `ch:"run_out_key"`
	OverspeedKey   []uint64  `ch:"overspeed_key"`
	OverspeedKMH   []float64 `ch:"overspeed_kmh"`
}

// The order of these is stored.
var (
	kinds      = []replay.Kind{replay.RunIn, replay.RunOut, replay.OverLimit, replay.Overspeed}
	severities = []replay.Severity{replay.Minor, replay.Moderate, replay.Major, replay.Severe}
)

const gravityPerSeverity, gravityOfSure = 1_000_000, 200_000

func newFiguresRow(row *tripRow, trip *report.Trip, consist *train.Consist) figuresRow {
	a := &trip.Analysis
	f := figuresRow{
		ID: row.ID, Revision: row.Revision, Counted: true, StartTime: row.StartTime, Simulated: row.Simulated,
		Depot: row.Depot, Line: row.Route, Locomotive: row.Locomotive, Driver: row.Driver, Direction: a.Direction, Likeness: likenessOf(trip, consist),
		MassT: a.MassT, DistanceKM: a.DistanceKM, DieselShare: a.DieselShare, EnergyKWh: a.EnergyKWh, MeteredKWh: trip.Conduct.MeteredKWh,
		ComparedKM: a.ComparedKM, ComparedKWh: a.ComparedEnergyKWh, SavingKWh: a.SavingKWh,
		EnergySure: a.Quality.Energy != report.Low, ForcesSure: a.Quality.Forces != report.Low && len(a.Couplers) > 0,
	}
	f.ImpactsScored = f.ForcesSure && !a.Quality.ControlsInferred()
	f.addKilometres(trip.Grid)
	for _, finding := range a.Findings {
		f.addFinding(finding)
	}
	for _, rule := range handling.Rules() {
		worst := math.NaN()
		if episodes, assessed := trip.Conduct.Handling[rule]; assessed {
			worst = math.Inf(-1)
			for _, e := range episodes {
				worst = max(worst, rule.Badness(e.Size))
			}
		}
		f.Worst = append(f.Worst, worst)
	}
	for _, e := range trip.Conduct.Handling[handling.Overspeed] {
		f.OverspeedKey, f.OverspeedKMH = append(f.OverspeedKey, hashOf(findingID(f.ID, replay.Overspeed, e.TimeS))), append(f.OverspeedKMH, e.Size)
	}
	return f
}

func likenessOf(trip *report.Trip, consist *train.Consist) uint64 {
	var locomotives []string
	for _, v := range consist.Vehicles {
		if v.Powered() {
			locomotives = append(locomotives, v.Type)
		}
	}
	slices.Sort(locomotives)
	end := func(p report.GridPoint) int { return int(math.Round(p.PositionM / (10 * train.Kilometre))) }
	a := &trip.Analysis
	return hashOf(fmt.Sprintf("%q %s %d %d %q", a.Route, a.Direction, end(trip.Grid[0]), end(trip.Grid[len(trip.Grid)-1]), slices.Compact(locomotives)))
}

func kilometreOf(position float64) int32 { return int32(math.Floor(position / train.Kilometre)) }

// addKilometres relies on the grid's having a point at every whole kilometre.
func (f *figuresRow) addKilometres(grid []report.GridPoint) {
	byPosition := func(a, b report.GridPoint) int { return cmp.Compare(a.PositionM, b.PositionM) }
	f.FirstKM = kilometreOf(slices.MinFunc(grid, byPosition).PositionM)
	excess := make([]float64, kilometreOf(slices.MaxFunc(grid, byPosition).PositionM)-f.FirstKM+1)
	for i := 1; i < len(grid); i++ {
		if a, b := grid[i-1], grid[i]; a.Leg == b.Leg && b.Regime != "" {
			excess[kilometreOf((a.PositionM+b.PositionM)/2)-f.FirstKM] += b.Recorded.EnergyKWh - a.Recorded.EnergyKWh - (b.Recommended.EnergyKWh - a.Recommended.EnergyKWh)
		}
	}
	for _, kwh := range excess {
		f.ExcessKWh = append(f.ExcessKWh, float32(kwh))
	}
}

func (f *figuresRow) addFinding(finding report.Finding) {
	key, sure := hashOf(findingID(f.ID, finding.Kind, finding.TimeS)), finding.Confidence != report.Low
	// Within a severity, what is sure comes before what is not, and then the order is that of report.ByGravity.
	gravity := gravityPerSeverity*slices.Index(severities, finding.Severity) + 100_000*min(finding.Coupler, 1) + int(min(10*finding.LimitPercent, 99_999))
	if sure {
		gravity += gravityOfSure
	}
	f.FindingKey, f.FindingKind = append(f.FindingKey, key), append(f.FindingKind, uint8(slices.Index(kinds, finding.Kind)))
	f.FindingGravity, f.FindingSecond = append(f.FindingGravity, uint32(gravity)), append(f.FindingSecond, secondOf(finding.TimeS))
	switch {
	case !sure:
	case finding.Kind == replay.RunOut:
		f.RunOutKey = append(f.RunOutKey, key)
	case finding.Kind == replay.RunIn:
		last := f.FirstKM + int32(len(f.ExcessKWh)) - 1
		f.RunInKey, f.RunInKM = append(f.RunInKey, key), append(f.RunInKM, min(max(kilometreOf(finding.PositionM), f.FirstKM), last))
		if finding.Severity == replay.Severe {
			f.SevereKey = append(f.SevereKey, key)
		}
	}
}
