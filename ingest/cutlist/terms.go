// This file lists the headings and units by which a cut list is understood. [heading.Term] explains the lists of
// phrases and stems, and [heading.Vocabulary] the fillers and vetoes.

package cutlist

import (
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/train"
)

// resistanceUnits convert a specific resistance to a share of the wagon's weight. A tonne weighs 1000 kgf, so 1 kgf/t
// is one per mille. A short ton weighs 2000 lbf.
var resistanceUnits = heading.NewUnits(
	heading.Definition{Spellings: "kgf/t kg/t kp/t N/kN ‰ permille кгс/т кг/т Н/кН", Factor: train.Permille},
	heading.Definition{Spellings: "N/t Н/т", Factor: train.Permille / train.Gravity},
	heading.Definition{Spellings: "daN/t", Factor: 10 * train.Permille / train.Gravity},
	heading.Definition{Spellings: "lb/ton lbs/ton lbf/ton", Factor: 1.0 / 2000},
)

var (
	cutTerm = &heading.Term{
		Name:    "cut",
		Phrases: "cut id,cut name,отцеп,отцепа,ablauf,abteilung,coupe,corte,钩序,钩号",
	}

	wagonsTerm = &heading.Term{
		Name: "wagons",
		Phrases: "cars,vehicles,count,wagon count,car count,quantity,qty,вагонов,вагоны,число вагонов," +
			"количество вагонов,кол-во вагонов,количество,кол-во,wagenzahl,wagenanzahl,anzahl wagen,anzahl," +
			"nombre de wagons,vagones,vagões,辆数,车数",
		Stems: "wagons cars вагонов",
	}
	massTerm = &heading.Term{
		Name: "mass", Main: true, Units: heading.Mass,
		Phrases: "gross,gross mass,gross weight,weight,tonnage,tonnes=t,tons=tons,масса,вес,брутто," +
			"масса брутто,вес брутто,gewicht,bruttogewicht,brutto,masse,masse brute,poids,peso,peso bruto,masa," +
			"massa,总重,重量",
		Stems: "gross brut брутто",
	}
	resistanceTerm = &heading.Term{
		Name: "resistance", Units: resistanceUnits,
		Phrases: "rolling resistance,specific resistance,basic resistance,rollability,w0,сопротивление," +
			"удельное сопротивление,основное удельное сопротивление,widerstand,laufwiderstand,rollwiderstand," +
			"resistencia,阻力,基本阻力,单位阻力",
	}
	trackTerm = &heading.Term{
		Name: "track", Main: true,
		Phrases: "to track,destination track,classification track,class track,путь,пути,путь назначения,gleis," +
			"richtungsgleis,zielgleis,voie,vía,linha,股道",
	}
	lengthTerm = &heading.Term{
		Name: "length", Units: heading.Length,
		Phrases: "длина,länge,longueur,longitud,comprimento,长度",
	}

	vocabulary = &heading.Vocabulary{
		Terms:   []*heading.Term{cutTerm, wagonsTerm, massTerm, resistanceTerm, trackTerm, lengthTerm},
		Fillers: "no nr number num n of the in total cut wagon car номер отцепа отцепе вагона в de du do número",
		Vetoes:  "max limit capacity axle brake",
	}
)
