package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/ingest/cutlist"
	"github.com/drawbar-rail/drawbar/internal/document"
	"github.com/drawbar-rail/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/schemas"
	"github.com/drawbar-rail/drawbar/train"
	"github.com/drawbar-rail/drawbar/web"
)

func humpCommand(c *console) *cobra.Command {
	var columns option.Columns
	var page string
	speed := option.Within(train.Range{Least: 0.1, Most: 10, Unit: "m/s"})
	headwind := option.Within(train.Range{Least: -40, Most: 40, Unit: "m/s"})
	temperature := option.Within(train.Range{Least: -70, Most: 60, Unit: "°C"})
	command := &cobra.Command{
		Use:   "hump YARD CUTS",
		Short: "Find the fastest safe humping speed for each cut of a train",
		Long: "Plan the speed at which each cut goes over the hump, and check it by rolling them all. YARD is a yard file.\n" +
			"CUTS is a table of wagons, mass_t, resistance_kgf_t and track, in the order of humping. Findings do not change the exit status.",
		Example: "  drawbar hump examples/hump/yard.yaml examples/hump/cuts.csv --html card.html",
		Args:    cobra.ExactArgs(2),
		RunE: action(func(args []string) error {
			if err := spareInputs(page, args); err != nil {
				return err
			}
			yard, doubts, err := c.yard(args[0])
			if err != nil {
				return err
			}
			yard.Rolling.Headwind = headwind.Or(yard.Rolling.Headwind)
			if temperature.Given {
				yard.Rolling.Temperature = temperature.Value + train.Freezing
			}
			var plan *report.Hump
			err = c.Open(args[1], func(file io.Reader) error {
				cuts, warnings, err := cutlist.Read(file, columns)
				if err != nil {
					return err
				}
				if plan, err = report.PlanHump(yard, cuts, speed.Value); err == nil {
					plan.Warnings = append(append(plan.Warnings, doubts...), warnings...)
				}
				return err
			})
			if err != nil {
				return err
			}
			c.warn(plan.Warnings)
			if err := c.save(page, func(w io.Writer) error { return web.WriteHump(w, plan) }); err != nil {
				return err
			}
			return c.result(plan, func(s *summary) { s.hump(plan) })
		}),
	}
	flags := command.Flags()
	flags.StringVar(&page, "html", "", "also write the driver's card and the time-distance picture, as one self-contained `FILE`")
	flags.Var(&columns, "column", "name a column of the cut list that is not recognised, as in track=Gleis (repeatable)")
	flags.Var(&speed, "speed-m-s", "check this one speed for the whole train, in place of a plan")
	flags.Var(&headwind, "headwind-m-s", "the wind against the cuts, negative from behind (default: the yard file's)")
	flags.Var(&temperature, "temperature-c", "the air's temperature (default: the yard file's)")
	return command
}

func (c *console) yard(path string) (yard *train.Yard, doubts []string, err error) {
	err = c.Open(path, func(file io.Reader) error {
		data, err := document.Read(file)
		if doubts = document.Warnings(data); err == nil {
			yard, err = schemas.ParseYard(data)
		}
		return err
	})
	return yard, doubts, err
}

func (s *summary) hump(h *report.Hump) {
	s.line("Train\t%s, %s, %s t", phrase.Count(len(h.Cuts), "cut"), phrase.Count(h.Wagons, "wagon"), phrase.Number(h.MassT))
	s.line("Mean speed\t%.2f m/s, against %.2f m/s at the best constant speed", h.MeanSpeed, h.ConstantSpeed)
	s.line("Humping time\t%s against %s: %.0f s saved", phrase.Clock(h.TimeS), phrase.Clock(h.ConstantTimeS), h.TimeSavedS)
	s.line("Capacity\t%s wagons a day against %s, with trains like this", phrase.Number(h.Capacity), phrase.Number(h.ConstantCapacity))
	s.line("Saving\t%s", h.Worth())
	s.line("\nCut\tWagons\tTrack\tAt\tkm/h\tm/s\tMax m/s\tLimited by\tCoupling")
	for _, c := range h.Cuts {
		s.line("%s\t%d\t%d\t%s\t%.1f\t%.2f\t%.2f\t%s\t%s", c.Cut, c.Wagons, c.Track, phrase.Clock(c.TimeS), c.SpeedKMH, c.Speed, c.MaxSpeed, c.LimitedBy, c.Coupling())
	}
	s.line("\n%s", h.Verdict())
	for _, f := range h.Findings {
		s.line("  %s", f.Text)
	}
}
