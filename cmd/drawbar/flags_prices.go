package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/cmd/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/train"
)

// priceFlags turn energy into money and CO2.
type priceFlags struct {
	// registered is false for a command that prices nothing, and so has none of these flags.
	registered             bool
	currency               string
	perKWh, perLitre       option.Number // in the currency
	co2PerKWh, co2PerLitre option.Number // kg
}

func (f *priceFlags) register(command *cobra.Command) {
	f.registered = true
	f.perKWh = option.Between(0, 1e9)
	f.perLitre = option.Between(0, 1e9)
	f.co2PerKWh = option.Within(train.Range{Most: 10, Unit: "kg"})
	f.co2PerLitre = option.Within(train.Range{Most: 10, Unit: "kg"})
	defaults := report.DefaultPrices()
	flags := command.Flags()
	flags.Var(&f.perKWh, "price-kwh", fmt.Sprintf("the price of a kWh from the line (default %g)", defaults.PerKWh))
	flags.Var(&f.perLitre, "price-litre", fmt.Sprintf("the price of a litre of fuel (default %g)", defaults.PerLitre))
	flags.Var(&f.co2PerKWh, "co2-kg-kwh", fmt.Sprintf("kg of CO2 for a kWh (default %g)", defaults.CO2KgPerKWh))
	flags.Var(&f.co2PerLitre, "co2-kg-litre", fmt.Sprintf("kg of CO2 for a litre (default %g)", defaults.CO2KgPerLitre))
	flags.StringVar(&f.currency, "currency", defaults.Currency,
		"the `NAME` of the prices' currency; with any but the default, give the price that the train needs")
}

// checkPrices fails if the user has chosen another currency and has left out a price that this train needs. The default
// prices cannot stand in, since they are in the default currency.
func (f *priceFlags) checkPrices(supply report.Supply) error {
	if !f.registered || f.prices().InDefaultCurrency() {
		return nil
	}
	var missing []string
	// DieselShare is 0 for an electric train and 1 for a diesel one. A train with both kinds needs both prices.
	if supply.DieselShare < 1 && !f.perKWh.Given {
		missing = append(missing, "--price-kwh")
	}
	if supply.DieselShare > 0 && !f.perLitre.Given {
		missing = append(missing, "--price-litre")
	}
	if missing == nil {
		return nil
	}
	return option.Usagef("the default prices are in %s, and this train is %s; give %s in %s",
		report.DefaultPrices().Currency, supply.EnergySource, strings.Join(missing, " and "), f.currency)
}

// prices gives the prices of the flags, with defaults for those that were not given. In any currency but the default
// one, a price that was not given is zero.
func (f *priceFlags) prices() report.Prices {
	prices := report.DefaultPrices()
	prices.Currency = f.currency
	if !prices.InDefaultCurrency() {
		prices.PerKWh = 0
		prices.PerLitre = 0
	}
	prices.PerKWh = f.perKWh.Or(prices.PerKWh)
	prices.PerLitre = f.perLitre.Or(prices.PerLitre)
	prices.CO2KgPerKWh = f.co2PerKWh.Or(prices.CO2KgPerKWh)
	prices.CO2KgPerLitre = f.co2PerLitre.Or(prices.CO2KgPerLitre)
	return prices
}
