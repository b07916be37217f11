package report

import (
	"fmt"
	"math"
	"strconv"
)

// Number writes a figure for people: with thousands marked, and a decimal only if it is small.
func Number(x float64) string {
	if math.Abs(x) < 99.95 {
		return strconv.FormatFloat(round(x, 1), 'f', 1, 64)
	}
	digits := strconv.FormatFloat(math.Abs(x), 'f', 0, 64)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	if x < 0 {
		return "-" + digits
	}
	return digits
}

// Percent writes a share that may not exist.
func Percent(share *float64) string {
	if share == nil {
		return "–"
	}
	return Number(*share) + " %"
}

// Clock writes seconds as h:mm:ss.
func Clock(seconds float64) string {
	whole := int(math.Round(seconds))
	return fmt.Sprintf("%d:%02d:%02d", whole/3600, whole/60%60, whole%60)
}

// Verdict says the saving in plain words.
func (a *Analysis) Verdict() string {
	if a.AsDrivenKM > 0.05*a.ComparedKM {
		return fmt.Sprintf("%s Unexplained slow running, %s km of it, was taken as not the driver's choice.", a.verdict(), Number(a.AsDrivenKM))
	}
	return a.verdict()
}

// On runs that follow the plan the method itself shows up to this much; see docs/validation.md.
const indistinctSaving = 1.5 // per cent

func (a *Analysis) verdict() string {
	over := fmt.Sprintf("over the %s km compared", Number(a.ComparedKM))
	switch {
	case a.ComparedKM == 0:
		return "No leg of this trip could be compared with a plan."
	case a.SavingPercent == nil && a.SavingKWh > 0:
		return fmt.Sprintf("The train drew no net energy %s. It could have returned %s kWh more.", over, Number(a.SavingKWh))
	case a.SavingPercent == nil:
		return fmt.Sprintf("The train drew no net energy %s, so there was none to save.", over)
	case *a.SavingPercent < -indistinctSaving:
		return fmt.Sprintf("No saving was possible within the limits: the plan needs %s kWh more than the train drew %s.", Number(-a.SavingKWh), over)
	case *a.SavingPercent <= indistinctSaving:
		return fmt.Sprintf("This trip was driven as economically as its times allowed, as near as can be told %s.", over)
	}
	return fmt.Sprintf("About %s kWh, or %.0f %% of the %s kWh drawn %s, could have been saved without arriving later.",
		Number(a.SavingKWh), *a.SavingPercent, Number(a.ComparedEnergyKWh), over)
}
