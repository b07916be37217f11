package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/cmd/drawbar/internal/planning"
	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/train"
)

func cardCommand(c *console) *cobra.Command {
	var run runFlags
	var live bool
	var columns option.Columns
	hold, delay := option.Between(1, 600), option.Between(-1e5, 1e5)
	command := &cobra.Command{
		Use:     "card --route FILE --train FILE --time SECONDS",
		Short:   "Write a regime card: the plan as a few controller positions by kilometre",
		Example: "  drawbar card --route examples/route.yaml --train examples/vl8.yaml --from-m 1500 --to-m 21500 --time 1500 --html card.html",
		Args:    cobra.NoArgs,
		RunE: run.action(c, func(body *train.Body, request optimizer.Request) (planning.Result, error) {
			options := planning.CardOptions{LeastHold: hold.Or(30), Delay: delay.Value, Prices: run.prices()}
			switch {
			case delay.Given && !run.time.Given:
				return nil, option.Usagef("--delay-s needs --time")
			case live && (run.page != "" || run.entry.Given) || !live && columns != nil:
				return nil, option.Usagef("--column goes with --live, and --html and --start-kmh do not")
			case live:
				c.warn(run.warnings)
				run.warnings = nil
				return nil, followLive(c, &planning.LiveCard{Body: body, Request: request, Options: options}, columns, run.departure)
			}
			card, err := planning.WriteCard(context.Background(), body, request, options)
			if err == nil {
				err = card.Simulate(context.Background(), body)
			}
			return card, err
		}),
	}
	run.register(command)
	flags := command.Flags()
	flags.Var(&hold, "hold-s", "the least time in one position (default 30)")
	flags.Var(&delay, "delay-s", "how late the train is at the start, to be made up from --time")
	flags.BoolVar(&live, "live", false, "follow a recorder's stream on standard input, and give each instruction as it falls due")
	flags.Var(&columns, "column", "with --live: map a heading that is not recognised (repeatable)")
	return command
}

// followLive counts timestamps from the departure, or else from the first.
func followLive(c *console, card *planning.LiveCard, columns option.Columns, departure time.Time) error {
	track := card.Body.Track
	reader, err := triplog.NewLive(triplog.Options{Columns: columns}, track.Route)
	if err != nil {
		return err
	}
	lines, cues := bufio.NewScanner(c.Stdin), 0
	for row := 1; lines.Scan(); row++ {
		sample, err := reader.Line(lines.Bytes())
		var cue *planning.Cue
		if err == nil && sample != nil && len(sample.Position) > 0 && len(sample.Speed) > 0 {
			now := train.State{Time: sample.Time[0], Along: track.Along(sample.Position[0]), Speed: sample.Speed[0]}
			if departure.IsZero() {
				departure = sample.At
			}
			if !sample.At.IsZero() {
				now.Time = sample.At.Sub(departure).Seconds()
			}
			cue, err = card.Follow(context.Background(), now)
		}
		if err != nil {
			c.tell("warning: line %d: %v", row, err)
		}
		if cue != nil {
			cues++
			if err := c.result(cue, func(s *summary) { s.cue(cue) }); err != nil {
				return err
			}
		}
	}
	if lines.Err() == nil && cues == 0 {
		return errNoCue
	}
	return lines.Err()
}

var errNoCue = errors.New("the stream gave no time, position and speed on this run from which a card could be written")

func (s *summary) cue(cue *planning.Cue) {
	next := ""
	if cue.Next != nil {
		next = fmt.Sprintf("; next %s at km %.2f", cue.Next.Controller, cue.Next.PostKM)
	}
	s.line("%s  km %.2f  %s%s (to arrive %s)", phrase.Clock(max(cue.TimeS, 0)), cue.PositionM/train.Kilometre, cue.Now.Text, next, cue.Arrival())
}
