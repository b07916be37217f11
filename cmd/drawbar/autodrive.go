package main

import (
	"context"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/cmd/drawbar/internal/planning"
	"github.com/drawbar-rail/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/optimizer"
	"github.com/drawbar-rail/drawbar/train"
)

func autodriveCommand(c *console) *cobra.Command {
	var run runFlags
	var masses massesFlag
	var leastNotch uint8
	timeGain, speedGain, deadBand, punctuality := option.Between(0.1, 1000), option.Between(0.001, 100), option.Between(0.5, 10), option.Between(1, 3600)
	command := &cobra.Command{
		Use:   "autodrive --route FILE --train FILE --time SECONDS",
		Short: "Set the automatic driver up for a line and a histogram of train masses",
		Example: "  drawbar autodrive --route examples/route.yaml --train examples/2te116.yaml --from-m 1500 --to-m 21500 --time 1560 " +
			"--masses-t 2400:2,3200:5,4000:3 --least-notch 4",
		Args: cobra.NoArgs,
		RunE: run.action(c, func(body *train.Body, request optimizer.Request) (planning.Result, error) {
			if !run.time.Given {
				return nil, option.Usagef("give the running time with --time")
			}
			law := optimizer.Law{TimeGain: timeGain.Value / 60, SpeedGain: speedGain.Value / train.KMH, DeadBand: deadBand.Or(1), LeastNotch: int(leastNotch)}
			return planning.TuneDriver(context.Background(), body, request, masses, law, punctuality.Or(18), run.prices())
		}),
	}
	run.register(command, "motor-rise-k")
	flags := command.Flags()
	flags.Var(&masses, "masses-t", "masses of the wagons, each perhaps with its number of trains, as in 2400:2,3200:5 (default: the train's)")
	flags.Var(&timeGain, "time-gain", "notches for a minute late (default: tuned)")
	flags.Var(&speedGain, "speed-gain", "notches for a km/h slow (default: tuned)")
	flags.Var(&deadBand, "dead-band", "in notches (default 1)")
	flags.Var(&punctuality, "punctuality-s", "how far from its time a train may arrive (default 18)")
	flags.Uint8Var(&leastNotch, "least-notch", 1, "the lowest `NOTCH` that is economic")
	return command
}

// massesFlag is a histogram of masses in tonnes.
type massesFlag []planning.MassCount

func (f *massesFlag) Type() string   { return "LIST" }
func (f *massesFlag) String() string { return "" }
func (f *massesFlag) Set(text string) error {
	const most = 20
	for bar := range strings.SplitSeq(text, ",") {
		tonnes, trains, counted := strings.Cut(strings.TrimSpace(bar), ":")
		masses := train.Range{Least: 20, Most: 100_000, Unit: "t"}
		mass, count := option.Within(masses), option.Between(0.001, 1e9)
		if mass.Set(tonnes) != nil || counted && count.Set(trains) != nil || len(*f) == most {
			return errors.New("give up to 20 masses from 20 to 100000 t, as in 2400,3200 or 2400:2,3200:5" + masses.Hint(mass.Value))
		}
		*f = append(*f, planning.MassCount{Mass: mass.Value * train.Tonne, Count: count.Or(1)})
	}
	return nil
}
