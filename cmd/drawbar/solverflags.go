package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// solverFlags are the settings of the coupler model.
type solverFlags struct{ threshold, step option.Number }

func (f *solverFlags) register(command *cobra.Command) {
	f.threshold, f.step = option.Within(train.Range{Least: 1, Most: 1e5, Unit: "kN"}), option.Between(0.05, 10)
	command.Flags().Var(&f.threshold, "impact-kn",
		fmt.Sprintf("the least force of an impact that is a finding (default %.0f)", replay.DefaultImpactThreshold/train.Kilonewton))
	command.Flags().Var(&f.step, "step-ms", "cap the solver's time step, to check that the forces do not depend on it")
}

func (f *solverFlags) options() replay.Options {
	return replay.Options{ImpactThreshold: f.threshold.Value * train.Kilonewton, LongestStep: f.step.Value / 1e3}
}
