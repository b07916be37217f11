// Package planning gives the optimizer's plans and studies as the planning commands print them:
// priced, in the units of the interface, and each with a sheet for people.
package planning

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/phrase"
	"github.com/drawbar-rail/drawbar/internal/rounded"
	"github.com/drawbar-rail/drawbar/train"
)

// Planned is what every result has.
type Planned struct {
	report.Supply
	Currency     string        `json:"currency"`
	Warnings     []string      `json:"warnings"`
	ModelVersion int           `json:"model_version"`
	Sheet        *report.Sheet `json:"-"`

	prices report.Prices
}

func newPlanned(title string, body *train.Body, prices report.Prices) Planned {
	subject := fmt.Sprintf("%s · %s t in all · %s", cmp.Or(body.Consist.Name, "Train"), phrase.Number(body.Consist.Mass()/train.Tonne), cmp.Or(body.Track.Route.Name, "route"))
	return Planned{report.SupplyOf(body), prices.Currency, []string{}, report.ModelVersion, &report.Sheet{Title: title, Subject: subject}, prices}
}

// Result is any of this package's results.
type Result interface{ Common() *Planned }

// Common gives the part that every result has.
func (p *Planned) Common() *Planned { return p }

// SheetWithWarnings gives a copy of the sheet for a page, which has no standard error to warn on.
func (p *Planned) SheetWithWarnings() *report.Sheet {
	sheet := *p.Sheet
	sheet.Facts = slices.Clone(sheet.Facts)
	for _, warning := range p.Warnings {
		sheet.AddFact("Warning", "%s", warning)
	}
	return &sheet
}

// Amount is some energy from the source, and what it comes to.
type Amount struct {
	EnergyKWh float64 `json:"energy_kwh"`
	report.Cost
}

func (p *Planned) amount(joules float64) Amount {
	return Amount{rounded.KWh(joules), p.prices.Of(rounded.KWh(joules), p.Litres(rounded.KWh(joules)))}
}

// quantity writes an amount in the unit that the train's supply is bought in.
func (p *Planned) quantity(a Amount) string {
	if p.DieselShare == 1 {
		return phrase.Number(a.FuelL) + " l"
	}
	return phrase.Number(a.EnergyKWh) + " kWh"
}

func (p *Planned) inFull(a Amount) string {
	return fmt.Sprintf("%s, %s %s, %s kg CO2", p.quantity(a), phrase.Number(a.Money), p.Currency, phrase.Number(a.CO2Kg))
}

// Alternative is another way to make the same run, and what the best one saves against it.
type Alternative struct {
	Amount
	Saving        Amount   `json:"saving"`
	SavingPercent *float64 `json:"saving_percent"`
}

// alternative compares the energies of another run and the best, and puts the saving on the sheet.
func (p *Planned) alternative(name string, energy, best float64) *Alternative {
	a := &Alternative{Amount: p.amount(energy), Saving: p.amount(energy - best)}
	if energy > 0 {
		a.SavingPercent = new(rounded.To(100*(energy-best)/energy, 2))
	}
	p.Sheet.AddFact("Saving against "+name, "%s (%s)", p.inFull(a.Saving), phrase.Percent(a.SavingPercent))
	return a
}

// lateness says how far from its time an arrival is.
func lateness(seconds float64) string {
	switch {
	case math.Abs(seconds) < 1.5:
		return "on time"
	case seconds < 0:
		return fmt.Sprintf("%.0f s early", -seconds)
	}
	return fmt.Sprintf("%.0f s late", seconds)
}
