package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/option"
)

// priceFlags turn energy into money and CO2.
type priceFlags struct {
	currency                                 string
	perKWh, perLitre, co2PerKWh, co2PerLitre option.Number
}

func (f *priceFlags) register(command *cobra.Command) {
	flags, usual := command.Flags(), report.DefaultPrices()
	f.perKWh, f.perLitre, f.co2PerKWh, f.co2PerLitre = option.Between(0, 1e9), option.Between(0, 1e9), option.Between(0, 10), option.Between(0, 10)
	flags.Var(&f.perKWh, "price-kwh", fmt.Sprintf("the price of a kWh from the line (default %g)", usual.PerKWh))
	flags.Var(&f.perLitre, "price-litre", fmt.Sprintf("the price of a litre of fuel (default %g)", usual.PerLitre))
	flags.Var(&f.co2PerKWh, "co2-kg-kwh", fmt.Sprintf("kg of CO2 for a kWh (default %g)", usual.CO2KgPerKWh))
	flags.Var(&f.co2PerLitre, "co2-kg-litre", fmt.Sprintf("kg of CO2 for a litre (default %g)", usual.CO2KgPerLitre))
	flags.StringVar(&f.currency, "currency", usual.Currency, "the `NAME` of the prices' currency")
}

func (f *priceFlags) prices() report.Prices {
	usual := report.DefaultPrices()
	return report.Prices{
		Currency: f.currency, PerKWh: f.perKWh.Or(usual.PerKWh), PerLitre: f.perLitre.Or(usual.PerLitre),
		CO2KgPerKWh: f.co2PerKWh.Or(usual.CO2KgPerKWh), CO2KgPerLitre: f.co2PerLitre.Or(usual.CO2KgPerLitre),
	}
}
