package main

import (
	"cmp"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/internal/inputs"
	"github.com/drawbar-rail/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
	"github.com/drawbar-rail/drawbar/web"
)

type incidentFlags struct {
	inputs.Trips
	solver           solverFlags
	at               string
	kilometre        option.Number
	before, after    option.Duration
	page, table      string
	controls, trains []string
}

func incidentCommand(c *console) *cobra.Command {
	f := &incidentFlags{kilometre: option.Within(train.Range{Least: -2e4, Most: 2e4, Unit: "km"}), before: option.Duration(2 * time.Minute), after: option.Duration(time.Minute)}
	command := &cobra.Command{
		Use:   "incident LOG --route FILE --train FILE [--at TIME | --at-km KM]",
		Short: "Examine the minutes around one moment of a trip, and try what else could have been done",
		Long: "Examine the minutes around a time or a kilometre; by default, around the gravest finding of force.\n" +
			"The same moves made by the book are always tried beside it.",
		Example: "  drawbar incident examples/trip.csv --route examples/route.yaml --train examples/train.yaml --html incident.html --csv incident.csv\n" +
			"  drawbar incident examples/trip.csv --route examples/route.yaml --train examples/train.yaml --at-km 39.7 --what-if-train examples/mixed-train.yaml",
		Args: cobra.ExactArgs(1),
		RunE: action(func(args []string) error { return f.run(c, args[0]) }),
	}
	f.Register(command.Flags())
	f.solver.register(command)
	flags := command.Flags()
	flags.StringVar(&f.at, "at", "", "the `TIME`: seconds or h:mm:ss from the trip's start, as findings give it, or a date and time")
	flags.Var(&f.kilometre, "at-km", "where the head was, by the kilometre posts")
	flags.Var(&f.before, "before", "how much to show before that")
	flags.Var(&f.after, "after", "and after it")
	flags.StringVar(&f.page, "html", "", "write the printable report, with an animation, as one self-contained `FILE`")
	flags.StringVar(&f.table, "csv", "", "write every coupler's force, five times a second, to a `FILE`")
	flags.StringArrayVar(&f.controls, "what-if-controls", nil, "try a `FILE` of other controls, with time_s from the trip's start (repeatable)")
	flags.StringArrayVar(&f.trains, "what-if-train", nil, "try the `FILE` of another make-up (repeatable)")
	command.MarkFlagsMutuallyExclusive("at", "at-km")
	return command
}

func (f *incidentFlags) run(c *console, path string) error {
	const longest = 30 * time.Minute
	if time.Duration(f.before) > longest-time.Duration(f.after) {
		return option.Usagef("--before and --after may cover %.0f minutes together", longest.Minutes())
	}
	if f.page != "" && filepath.Clean(f.page) == filepath.Clean(f.table) {
		return option.Usagef("--html and --csv name the same file")
	}
	paths := slices.Concat([]string{path}, f.Paths(), f.controls, f.trains)
	if err := cmp.Or(spareInputs(f.page, paths), spareInputs(f.table, paths)); err != nil {
		return err
	}
	t, consist, err := f.One(c.Console, path)
	if err != nil {
		return err
	}
	focus, err := f.focus(t)
	if err != nil {
		return err
	}
	examined, err := replay.Examine(t.Recorded(), t.Route, consist, focus, f.solver.options())
	if err != nil {
		return inputs.Named(t.Path, err)
	}
	incident := report.OfIncident(examined)
	incident.Warnings = slices.Insert(incident.Warnings, 0, t.Warnings...)
	if err := f.tryWhatIfs(c, examined, incident); err != nil {
		return err
	}
	c.warn(incident.Warnings)
	identity := identityOf(t, incident.StartTime)
	if err := errors.Join(
		c.save(f.page, func(w io.Writer) error { return web.WriteIncident(w, identity, incident) }), c.save(f.table, incident.WriteCSV),
	); err != nil {
		return err
	}
	return c.result(incident, func(s *summary) { s.incident(incident) })
}

func (f *incidentFlags) focus(t inputs.Trip) (replay.Focus, error) {
	focus := replay.Focus{Before: time.Duration(f.before).Seconds(), After: time.Duration(f.after).Seconds()}
	if f.kilometre.Given {
		focus.Position = new(t.Route.AtPost(f.kilometre.Value * train.Kilometre))
	}
	if f.at == "" {
		return focus, nil
	}
	if seconds, ok := option.Elapsed(f.at); ok {
		focus.Time = &seconds
		return focus, nil
	}
	instant, err := option.Instant("--at", f.at, t.Start.Location())
	if err != nil {
		return focus, option.Usagef("--at: %q is neither a time from the trip's start, such as 430 or 0:07:10, nor one such as 2025-02-19T08:00:30", f.at)
	}
	outline, err := replay.OutlineTrip(t.Recorded(), t.Route)
	if err == nil && outline.Start.IsZero() {
		err = errors.New("the log has no timestamps; give --at in seconds from its start, or date it with --start")
	}
	focus.Time = new(instant.Sub(outline.Start).Seconds())
	return focus, inputs.Named(t.Path, err)
}

func (f *incidentFlags) tryWhatIfs(c *console, examined *replay.Incident, incident *report.Incident) error {
	try := func(name string, change replay.WhatIf, warnings []string) error {
		take, err := examined.Try(change)
		if err == nil {
			incident.AddWhatIf(name, take)
		}
		for _, warning := range warnings {
			incident.Warnings = append(incident.Warnings, name+": "+warning)
		}
		return err
	}
	faults := []error{try("By the book", replay.WhatIf{Eased: true}, nil)}
	for _, path := range f.controls {
		faults = append(faults, c.Open(path, func(file io.Reader) error {
			table, warnings, err := triplog.ReadControls(file, triplog.Options{})
			if err != nil {
				return err
			}
			return try("Controls of "+filepath.Base(path), replay.WhatIf{Controls: table}, warnings)
		}))
	}
	for _, path := range f.trains {
		other, err := f.ReadTrain(c.Console, path)
		if err == nil {
			err = inputs.Named(path, try("Train of "+filepath.Base(path), replay.WhatIf{Consist: other.Consist}, other.Warnings))
		}
		faults = append(faults, err)
	}
	return errors.Join(faults...)
}

func (s *summary) incident(i *report.Incident) {
	s.line("Window\t%s to %s, around km %.2f at %s", phrase.Clock(i.FromS), phrase.Clock(i.ToS), cmp.Or(i.PostM, i.PositionM)/train.Kilometre, phrase.Clock(i.TimeS))
	s.line("Nearest a limit\t%s", i.Limit)
	s.line("Confidence\tforces %s: %s", i.Quality.Forces, i.Quality.Basis())
	s.findings(i.Findings)
	s.line("\nRun\tDraft, kN\tBuff, kN\tOf the limit\tFindings\tEnds at")
	for _, take := range i.Takes() {
		share := "–"
		if take.Limit != nil {
			share = phrase.Percent(&take.Limit.Percent)
		}
		s.line("%s\t%s\t%s\t%s\t%d\t%.0f km/h", take.Name, phrase.Number(take.MaxDraftKN), phrase.Number(take.MaxBuffKN), share, len(take.Findings), take.EndSpeedKMH)
	}
}
