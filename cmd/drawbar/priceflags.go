package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/train"
)

// priceFlags turn energy into money and CO2.
type priceFlags struct {
	registered                               bool
	currency                                 string
	perKWh, perLitre, co2PerKWh, co2PerLitre option.Number
}

func (f *priceFlags) register(command *cobra.Command) {
	flags, usual := command.Flags(), report.DefaultPrices()
	price, co2 := option.Between(0, 1e9), option.Within(train.Range{Most: 10, Unit: "kg"})
	f.perKWh, f.perLitre = price, price
	f.co2PerKWh, f.co2PerLitre = co2, co2
	f.registered = true
	flags.Var(&f.perKWh, "price-kwh", fmt.Sprintf("the price of a kWh from the line (default %g)", usual.PerKWh))
	flags.Var(&f.perLitre, "price-litre", fmt.Sprintf("the price of a litre of fuel (default %g)", usual.PerLitre))
	flags.Var(&f.co2PerKWh, "co2-kg-kwh", fmt.Sprintf("kg of CO2 for a kWh (default %g)", usual.CO2KgPerKWh))
	flags.Var(&f.co2PerLitre, "co2-kg-litre", fmt.Sprintf("kg of CO2 for a litre (default %g)", usual.CO2KgPerLitre))
	flags.StringVar(&f.currency, "currency", usual.Currency, "the `NAME` of the prices' currency; with any but the default, give the price that the train needs")
}

// checkPrices asks for each price that a train needs, where the currency is not that of the defaults.
func (f *priceFlags) checkPrices(supply report.Supply) error {
	if !f.registered || f.prices().InDefaultCurrency() {
		return nil
	}
	var missing []string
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

// prices has the default ones only in their own currency.
func (f *priceFlags) prices() report.Prices {
	prices := report.DefaultPrices()
	if prices.Currency = f.currency; !prices.InDefaultCurrency() {
		prices.PerKWh, prices.PerLitre = 0, 0
	}
	prices.PerKWh = f.perKWh.Or(prices.PerKWh)
	prices.PerLitre = f.perLitre.Or(prices.PerLitre)
	prices.CO2KgPerKWh = f.co2PerKWh.Or(prices.CO2KgPerKWh)
	prices.CO2KgPerLitre = f.co2PerLitre.Or(prices.CO2KgPerLitre)
	return prices
}
