package query

// This file has the sentences of a driver's lessons.

import (
	"fmt"

	"github.com/drawbar-rail/drawbar/analytics/internal/tables"
	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/internal/phrase"
)

func describeForce(finding report.Finding, causeInferred bool) phrase.Sentence {
	force := phrase.KN.Number(finding.ForceKN)
	description := phrase.Format("%s (%s), set off by %s", force, finding.Kind, finding.CauseInWords())
	if causeInferred {
		return description.Add(", as inferred from the motion")
	}
	return description
}

func coastingAdvice(trip *tables.Digest, advice report.Advice) phrase.Sentence {
	from := phrase.Post.Fixed(trip.PostKM(advice.FromM), 1)
	to := phrase.Post.Fixed(trip.PostKM(advice.ToM), 1)
	return phrase.Format("Coast from %s, at about %s, to %s.", from, phrase.KMH.Fixed(advice.SpeedKMH, 0), to)
}

func coastingEvidence(occasions int, drawn report.Cost) phrase.Sentence {
	var amounts []phrase.Sentence
	if drawn.ElectricKWh > 0 {
		amounts = append(amounts, phrase.Format("%s kWh", phrase.Number(drawn.ElectricKWh)))
	}
	if drawn.FuelL > 0 {
		amounts = append(amounts, phrase.Format("%s", phrase.Litre.Number(drawn.FuelL)))
	}
	return phrase.Format(
		"The train was under power there %s, and drew %s, where the plan coasts and keeps the same time.",
		howOften(occasions), phrase.Join(amounts, " and "))
}

func evidenceOfWorst(occasions int, worst phrase.Sentence) phrase.Sentence {
	if occasions == 1 {
		return phrase.Format("Seen once: %s.", worst)
	}
	return phrase.Format("Seen %s. The worst: %s.", howOften(occasions), worst)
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
