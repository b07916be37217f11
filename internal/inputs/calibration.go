package inputs

import (
	"errors"
	"fmt"
	"slices"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/replay"
)

// Calibrate fits the model to the trips of some logs. A trip that cannot be used is set aside with a warning, and stops nothing.
func (f *Trips) Calibrate(c Console, paths []string) (*report.Calibration, error) {
	if err := f.load(c); err != nil {
		return nil, err
	}
	var g gathered
	for _, path := range paths {
		if err := f.gather(c, path, &g); err != nil {
			return nil, err
		}
	}
	fit, err := g.Fit()
	if err != nil {
		return nil, errors.Join(append([]error{err}, g.unused...)...)
	}
	for _, reason := range g.unused {
		g.warnings = append(g.warnings, "left out "+reason.Error())
	}
	calibration := report.OfCalibration(fit, g.sources)
	calibration.Warnings = slices.Insert(calibration.Warnings, 0, g.warnings...)
	return calibration, nil
}

// gathered is the trips for a fit, with a source for each.
type gathered struct {
	replay.Calibrator
	sources, warnings []string
	unused            []error
}

func (f *Trips) gather(c Console, path string, g *gathered) error {
	logged, err := f.all(c, path)
	if err == nil {
		logged, err = f.narrow(path, logged)
	}
	if err != nil {
		return err
	}
	inFile := map[string]int{}
	for _, t := range logged {
		inFile[t.Path]++
	}
	for i, t := range logged {
		source := t.Path
		if inFile[t.Path] > 1 {
			source = fmt.Sprintf("%s, trip %d", t.Path, i+1)
		}
		made, err := f.Train(&t)
		if err != nil {
			return err
		}
		placed, err := f.place(c, t)
		if option.IsUsage(err) {
			return err
		} else if err != nil {
			g.unused = append(g.unused, err)
		}
		for _, p := range placed {
			if err := g.Add(p.Recorded(), p.Route, made.Consist); err != nil {
				g.unused = append(g.unused, Named(source, err))
				continue
			}
			g.sources = append(g.sources, source)
			for _, warning := range slices.Concat(made.Warnings, p.Warnings) {
				g.warnings = append(g.warnings, source+": "+warning)
			}
		}
	}
	return nil
}
