package schemas

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/drawbar-rail/drawbar/internal/document"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/schemas/ranges"
	"github.com/drawbar-rail/drawbar/train"
)

// The limits on a yard file. docs/planner/hump.md states them.
const (
	mostYardTracks     = 200
	highestTrackNumber = 9999
	mostYardRows       = 1000
)

// ParseYard reads a yard file in YAML or JSON, and fills in the defaults.
func ParseYard(data []byte) (*train.Yard, error) {
	var file yardFile
	if err := document.Fill(data, &file, ranges.Of); err != nil {
		return nil, err
	}
	if max(len(file.Gradients), len(file.Tracks), len(file.Switches), len(file.Curves), len(file.Retarders)) > mostYardRows {
		return nil, fmt.Errorf("a list has over %d rows, which is the limit", mostYardRows)
	}
	yard := &train.Yard{
		Name: file.Name, Rolling: file.Rolling.rolling(), Humping: file.Humping.humping(), Economics: file.Economics.economics(),
		Gradients: lists.Map(file.Gradients, gradientRow.gradient),
	}
	if err := errors.Join(file.layTracks(yard), file.addVehicles(yard, data)); err != nil {
		return nil, err
	}
	if err := file.layLadder(yard); err != nil {
		return nil, err
	}
	if err := yard.Validate(); err != nil {
		return nil, err
	}
	return yard, nil
}

func (f *yardFile) layTracks(yard *train.Yard) error {
	for i, row := range f.Tracks {
		numbers, err := trackSet(row.Tracks)
		if err != nil {
			return fmt.Errorf("tracks row %d: %w", i+1, err)
		}
		for _, number := range numbers {
			yard.Tracks = append(yard.Tracks, train.ClassificationTrack{Number: number, From: row.FromM, Standing: or(row.StandingM, row.EndM), End: row.EndM})
		}
		if len(yard.Tracks) > mostYardTracks {
			return fmt.Errorf("tracks row %d: the yard has over %d tracks, which is the limit", i+1, mostYardTracks)
		}
	}
	return nil
}

func (f *yardFile) layLadder(yard *train.Yard) error {
	var faults []error
	all := yard.TrackNumbers()
	known := func(list string, row int, text string) train.TrackSet {
		set, err := trackSet(cmp.Or(text, all.String()))
		if i := slices.IndexFunc(set, func(track int) bool { return !all.Has(track) }); i >= 0 {
			err = fmt.Errorf("there is no track %d; the yard has %s", set[i], cmp.Or(all.String(), "none"))
		}
		if err != nil && len(faults) < document.MostFaults {
			faults = append(faults, fmt.Errorf("%s row %d: %w", list, row+1, err))
		}
		return set
	}
	for i, s := range f.Switches {
		yard.Switches = append(yard.Switches, train.Switch{
			Name: s.Name, Left: known("switches", i, s.Left), Right: known("switches", i, s.Right),
			CircuitFrom: s.CircuitFromM, CircuitTo: s.CircuitToM, Fouling: or(s.FoulingM, s.CircuitToM),
		})
	}
	for i, c := range f.Curves {
		yard.Curves = append(yard.Curves, train.YardCurve{Curve: train.Curve{From: c.FromM, To: c.ToM, Radius: c.RadiusM}, Tracks: known("curves", i, c.Tracks)})
	}
	for i, r := range f.Retarders {
		yard.Retarders = append(yard.Retarders, train.Retarder{
			Tracks: known("retarders", i, r.Tracks), From: r.FromM, To: r.ToM, EnergyHeight: r.EnergyHeightM, ExitSpeed: r.ExitSpeed,
		})
	}
	slices.SortStableFunc(yard.Switches, func(a, b train.Switch) int { return cmp.Compare(a.CircuitFrom, b.CircuitFrom) })
	slices.SortStableFunc(yard.Retarders, func(a, b train.Retarder) int { return cmp.Compare(a.From, b.From) })
	return errors.Join(faults...)
}

// trackSet reads numbers and ranges, such as "1-8, 12".
func trackSet(text string) (set train.TrackSet, err error) {
	for part := range strings.SplitSeq(strings.ReplaceAll(text, "–", "-"), ",") {
		from, to, ranged := strings.Cut(part, "-")
		if !ranged {
			to = from
		}
		first, firstErr := strconv.Atoi(strings.TrimSpace(from))
		last, lastErr := strconv.Atoi(strings.TrimSpace(to))
		if firstErr != nil || lastErr != nil || first > last || last > highestTrackNumber {
			return nil, fmt.Errorf("%.40q is not track numbers up to %d, such as 7 or \"1-8, 12\"", text, highestTrackNumber)
		}
		if len(set)+last-first >= mostYardTracks {
			return nil, fmt.Errorf("%.40q is over %d tracks, which is the limit", text, mostYardTracks)
		}
		for track := first; track <= last; track++ {
			set = append(set, track)
		}
	}
	slices.Sort(set)
	return slices.Compact(set), nil
}

// addVehicles reads the locomotives and the wagon as a train file would, so that they get the same library and defaults.
func (f *yardFile) addVehicles(yard *train.Yard, data []byte) error {
	read := func(key string, groups ...vehicleGroup) (*train.Consist, error) {
		consist, err := (&trainFile{Vehicles: groups, Types: f.Types, CurveResistance: f.CurveResistance}).consist(source{data: data, list: key})
		if err != nil {
			return nil, fmt.Errorf("%s: %w", key, err)
		}
		return consist, nil
	}
	wagon, err := read("wagon", or(f.Wagon, vehicleGroup{Type: "gondola", vehicleType: vehicleType{MassT: new(80.0)}}))
	if err != nil {
		return err
	}
	yard.Wagon = wagon.Vehicles[0]
	yard.Pusher, err = read("locomotives", f.Locomotives...)
	return err
}

func (e rollingEntry) rolling() train.Rolling {
	const kgfPerTonne = train.Permille
	return train.Rolling{
		Good: or(e.Good, 1) * kgfPerTonne, Bad: or(e.Bad, 5) * kgfPerTonne, Spread: or(e.Spread, 0.5) * kgfPerTonne,
		Headwind: e.Headwind, Temperature: or(e.TemperatureC, 15) + train.Freezing, Cold: or(e.Cold, 0.02) * kgfPerTonne,
		LeadingDrag: or(e.LeadingDrag, 11.5), TrailingDrag: or(e.TrailingDrag, 2),
		SwitchLoss: or(e.SwitchLoss, 0.00056), Overhang: or(e.OverhangM, 1.7),
	}
}

func (e humpingEntry) humping() train.Humping {
	return train.Humping{
		MinSpeed: or(e.MinSpeed, 0.5), MaxSpeed: or(e.MaxSpeed, 3), MaxAcceleration: or(e.MaxAcceleration, 0.05),
		ThrowTime: or(e.ThrowTimeS, 1), MinGap: or(e.MinGapM, 1), ExitTolerance: or(e.ExitTolerance, 0.3),
		CouplingSpeed: or(e.CouplingSpeed, 1.2), MaxCouplingSpeed: or(e.MaxCouplingSpeed, 1.4),
	}
}

func (e economicsEntry) economics() train.YardEconomics {
	const minute, hour = 60, 3600
	return train.YardEconomics{
		Currency: e.Currency, TrainsPerDay: or(e.TrainsPerDay, 40),
		WorkingTime: or(e.HoursPerDay, 22) * hour, BetweenTrains: or(e.BetweenTrainsMin, 8) * minute,
		LocomotiveRate: e.LocomotiveHour / hour, WagonRate: e.WagonHour / hour,
		FixedCosts: e.FixedCosts, Investment: e.Investment, Upkeep: or(e.UpkeepPercent, 10) / 100,
	}
}
