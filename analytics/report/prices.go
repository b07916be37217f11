package report

// This file has the types that turn energy into money and CO2.

import (
	"github.com/drawbar-rail/drawbar/analytics/internal/result"
	"github.com/drawbar-rail/drawbar/train"
)

type (
	// Supply says whether a train's energy comes from the overhead line, from diesel fuel, or from both.
	Supply = result.Supply
	// Prices are the money and the CO2 of a kilowatt-hour and of a litre of fuel.
	Prices = result.Prices
	// Cost is an amount of electricity and fuel, with its money and CO2.
	Cost = result.Cost
	// PricedAnalysis is an analysis with the money and CO2 of its saving.
	PricedAnalysis = result.PricedAnalysis
)

// SupplyOf says where the energy of a train comes from.
func SupplyOf(body *train.Body) Supply { return result.SupplyOf(body) }

// DefaultPrices are round figures with no checked source, for a railway to replace with its own.
func DefaultPrices() Prices { return result.DefaultPrices() }
