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
	mostYardRows       = 1000 // in any one of the lists of gradients, tracks, switches, curves and retarders
)

// ParseYard reads the file of a hump yard, in YAML or JSON, and fills in the defaults.
func ParseYard(data []byte) (*train.Yard, error) {
	var file yardFile
	if err := document.Fill(data, &file, ranges.Of); err != nil {
		return nil, err
	}
	longest := max(len(file.Gradients), len(file.Tracks), len(file.Switches), len(file.Curves), len(file.Retarders))
	if longest > mostYardRows {
		return nil, fmt.Errorf("a list has over %d rows, which is the limit", mostYardRows)
	}
	yard := &train.Yard{
		Name:      file.Name,
		Gradients: lists.Map(file.Gradients, gradientRow.gradient),
		Rolling:   file.Rolling.rolling(),
		Humping:   file.Humping.humping(),
		Economics: file.Economics.economics(),
	}
	tracksErr := file.addTracks(yard)
	vehiclesErr := file.addVehicles(yard, data)
	if err := errors.Join(tracksErr, vehiclesErr); err != nil {
		return nil, err
	}
	if err := file.addSwitchesCurvesAndRetarders(yard); err != nil {
		return nil, err
	}
	if err := yard.Validate(); err != nil {
		return nil, err
	}
	return yard, nil
}

// addTracks adds a classification track for each number that a row names.
func (f *yardFile) addTracks(yard *train.Yard) error {
	for i, row := range f.Tracks {
		numbers, err := parseTrackSet(row.Tracks)
		if err != nil {
			return fmt.Errorf("tracks row %d: %w", i+1, err)
		}
		for _, number := range numbers {
			yard.Tracks = append(yard.Tracks, train.ClassificationTrack{
				Number:   number,
				From:     row.FromM,
				Standing: valueOr(row.StandingM, row.EndM),
				End:      row.EndM,
			})
		}
		if len(yard.Tracks) > mostYardTracks {
			return fmt.Errorf("tracks row %d: the yard has over %d tracks, which is the limit", i+1, mostYardTracks)
		}
	}
	return nil
}

// addSwitchesCurvesAndRetarders adds what lies on the way to the classification tracks. The yard must already have
// those tracks.
func (f *yardFile) addSwitchesCurvesAndRetarders(yard *train.Yard) error {
	var faults []error
	all := yard.TrackNumbers()
	// tracksOf reads the tracks that a row of a list names, and notes any fault. An empty text means all the tracks.
	tracksOf := func(list string, row int, text string) train.TrackSet {
		set, err := parseTrackSet(cmp.Or(text, all.String()))
		if i := slices.IndexFunc(set, func(track int) bool { return !all.Has(track) }); i >= 0 {
			err = fmt.Errorf("there is no track %d; the yard has %s", set[i], cmp.Or(all.String(), "none"))
		}
		if err != nil && len(faults) < document.MostFaults {
			faults = append(faults, fmt.Errorf("%s row %d: %w", list, row+1, err))
		}
		return set
	}
	for i, row := range f.Switches {
		yard.Switches = append(yard.Switches, train.Switch{
			Name:        row.Name,
			Left:        tracksOf("switches", i, row.Left),
			Right:       tracksOf("switches", i, row.Right),
			CircuitFrom: row.CircuitFromM,
			CircuitTo:   row.CircuitToM,
			Fouling:     valueOr(row.FoulingM, row.CircuitToM),
		})
	}
	for i, row := range f.Curves {
		yard.Curves = append(yard.Curves, train.YardCurve{
			Curve:  train.Curve{From: row.FromM, To: row.ToM, Radius: row.RadiusM},
			Tracks: tracksOf("curves", i, row.Tracks),
		})
	}
	for i, row := range f.Retarders {
		yard.Retarders = append(yard.Retarders, train.Retarder{
			Tracks:       tracksOf("retarders", i, row.Tracks),
			From:         row.FromM,
			To:           row.ToM,
			EnergyHeight: row.EnergyHeightM,
			ExitSpeed:    row.ExitSpeed,
		})
	}
	slices.SortStableFunc(yard.Switches, func(a, b train.Switch) int {
		return cmp.Compare(a.CircuitFrom, b.CircuitFrom)
	})
	slices.SortStableFunc(yard.Retarders, func(a, b train.Retarder) int { return cmp.Compare(a.From, b.From) })
	return errors.Join(faults...)
}

// parseTrackSet reads track numbers and ranges of them, such as "1-8, 12". An en dash may stand for the hyphen.
func parseTrackSet(text string) (set train.TrackSet, err error) {
	for part := range strings.SplitSeq(strings.ReplaceAll(text, "–", "-"), ",") {
		from, to, ranged := strings.Cut(part, "-")
		if !ranged {
			to = from
		}
		first, firstErr := strconv.Atoi(strings.TrimSpace(from))
		last, lastErr := strconv.Atoi(strings.TrimSpace(to))
		if firstErr != nil || lastErr != nil || first > last || last > highestTrackNumber {
			return nil, fmt.Errorf("%.40q is not track numbers up to %d, such as 7 or \"1-8, 12\"",
				text, highestTrackNumber)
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

// addVehicles reads the locomotives and the wagon as the vehicles of a train file,
// so that they get the same built-in types of vehicle and the same defaults.
func (f *yardFile) addVehicles(yard *train.Yard, data []byte) error {
	consistOf := func(key string, groups ...vehicleGroup) (*train.Consist, error) {
		file := trainFile{Vehicles: groups, Types: f.Types, CurveResistance: f.CurveResistance}
		consist, err := file.consist(vehicleSource{data: data, listKey: key})
		if err != nil {
			return nil, fmt.Errorf("%s: %w", key, err)
		}
		return consist, nil
	}
	const defaultWagonTonnes = 80.0 // a loaded gondola
	defaultWagon := vehicleGroup{Type: "gondola", vehicleType: vehicleType{MassT: new(defaultWagonTonnes)}}
	wagon, err := consistOf("wagon", valueOr(f.Wagon, defaultWagon))
	if err != nil {
		return err
	}
	yard.Wagon = wagon.Vehicles[0]
	yard.Pusher, err = consistOf("locomotives", f.Locomotives...)
	return err
}

// The defaults in the three functions below are in the units of their keys. docs/planner/hump.md lists them, and says
// which are only a judgement.

func (e rollingEntry) rolling() train.Rolling {
	const kgfPerTonne = train.Permille // the model keeps resistance as a share of the weight, and 1 kgf/t is 1/1000
	return train.Rolling{
		Good:         valueOr(e.Good, 1) * kgfPerTonne,
		Bad:          valueOr(e.Bad, 5) * kgfPerTonne,
		Spread:       valueOr(e.Spread, 0.5) * kgfPerTonne,
		Headwind:     e.Headwind,
		Temperature:  valueOr(e.TemperatureC, 15) + train.Freezing, // °C to kelvin
		Cold:         valueOr(e.Cold, 0.02) * kgfPerTonne,
		LeadingDrag:  valueOr(e.LeadingDrag, 11.5),
		TrailingDrag: valueOr(e.TrailingDrag, 2),
		SwitchLoss:   valueOr(e.SwitchLoss, 0.00056),
		Overhang:     valueOr(e.OverhangM, 1.7),
	}
}

func (e humpingEntry) humping() train.Humping {
	return train.Humping{
		MinSpeed:         valueOr(e.MinSpeed, 0.5),
		MaxSpeed:         valueOr(e.MaxSpeed, 3),
		MaxAcceleration:  valueOr(e.MaxAcceleration, 0.05),
		ThrowTime:        valueOr(e.ThrowTimeS, 1),
		MinGap:           valueOr(e.MinGapM, 1),
		ExitTolerance:    valueOr(e.ExitTolerance, 0.3),
		CouplingSpeed:    valueOr(e.CouplingSpeed, 1.2),
		MaxCouplingSpeed: valueOr(e.MaxCouplingSpeed, 1.4),
	}
}

func (e economicsEntry) economics() train.YardEconomics {
	return train.YardEconomics{
		Currency:       e.Currency,
		TrainsPerDay:   valueOr(e.TrainsPerDay, 40),
		WorkingTime:    valueOr(e.HoursPerDay, 22) * hour,
		BetweenTrains:  valueOr(e.BetweenTrainsMin, 8) * minute,
		LocomotiveRate: e.LocomotiveHour / hour,
		WagonRate:      e.WagonHour / hour,
		FixedCosts:     e.FixedCosts,
		Investment:     e.Investment,
		Upkeep:         valueOr(e.UpkeepPercent, 10) / 100,
	}
}
