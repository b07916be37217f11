package result

import (
	"fmt"

	"github.com/drawbar-rail/drawbar/internal/phrase"
)

// Verdict says the saving in plain words.
func (a *Analysis) Verdict() string {
	if a.Impossible() != nil {
		return "The declared train cannot have made this trip, so no saving can be told."
	}
	if a.AsDrivenKM > 0.05*a.ComparedKM {
		return fmt.Sprintf("%s Unexplained slow running, %s km of it, was taken as not the driver's choice.", a.verdict(), phrase.Number(a.AsDrivenKM))
	}
	return a.verdict()
}

// On runs that follow the plan the method itself shows up to this much; see docs/investigator/validation.md.
const indistinctSaving = 1.5 // per cent

func (a *Analysis) verdict() string {
	over := fmt.Sprintf("over the %s km compared", phrase.Number(a.ComparedKM))
	switch {
	case a.ComparedKM == 0:
		return "No leg of this trip could be compared with a plan."
	case a.SavingPercent == nil && a.SavingKWh > 0:
		return fmt.Sprintf("The train drew no net energy %s. It could have returned %s kWh more.", over, phrase.Number(a.SavingKWh))
	case a.SavingPercent == nil:
		return fmt.Sprintf("The train drew no net energy %s, so there was none to save.", over)
	case *a.SavingPercent < -indistinctSaving:
		return fmt.Sprintf("No saving was possible within the limits: the plan needs %s kWh more than the train drew %s.", phrase.Number(-a.SavingKWh), over)
	case *a.SavingPercent <= indistinctSaving:
		return fmt.Sprintf("This trip was driven as economically as its times allowed, as near as can be told %s.", over)
	}
	return fmt.Sprintf("About %s kWh, or %.0f %% of the %s kWh drawn %s, could have been saved without arriving later.",
		phrase.Number(a.SavingKWh), *a.SavingPercent, phrase.Number(a.ComparedEnergyKWh), over)
}
