package query

// This file has the sentences of a driver's lessons.

import (
	"fmt"
	"strings"

	"github.com/drawbar-rail/drawbar/analytics/internal/tables"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/phrase"
)

func describeForce(finding report.Finding, causeInferred bool) string {
	words := fmt.Sprintf("%s kN (%s), set off by %s", phrase.Number(finding.ForceKN), finding.Kind, finding.CauseInWords())
	if causeInferred {
		words += ", as inferred from the motion"
	}
	return words
}

func coastingAdvice(trip *tables.Digest, advice report.Advice) string {
	return fmt.Sprintf("Coast from km %.1f, at about %.0f km/h, to km %.1f.",
		trip.PostKM(advice.FromM), advice.SpeedKMH, trip.PostKM(advice.ToM))
}

func coastingEvidence(occasions int, drawn report.Cost) string {
	var amounts []string
	if drawn.ElectricKWh > 0 {
		amounts = append(amounts, phrase.Number(drawn.ElectricKWh)+" kWh")
	}
	if drawn.FuelL > 0 {
		amounts = append(amounts, phrase.Number(drawn.FuelL)+" litres")
	}
	return fmt.Sprintf("The train was under power there %s, and drew %s, where the plan coasts and keeps the same time.",
		howOften(occasions), strings.Join(amounts, " and "))
}

func evidenceOfWorst(occasions int, worst string) string {
	if occasions == 1 {
		return "Seen once: " + worst + "."
	}
	return fmt.Sprintf("Seen %s. The worst: %s.", howOften(occasions), worst)
}

func howOften(occasions int) string {
	switch occasions {
	case 1:
		return "once"
	case 2:
		return "twice"
	}
	return fmt.Sprint(occasions, " times")
}
