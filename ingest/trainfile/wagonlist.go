package trainfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
	"github.com/drawbar-rail/drawbar/ingest/internal/heading"
	"github.com/drawbar-rail/drawbar/ingest/internal/layout"
	"github.com/drawbar-rail/drawbar/ingest/internal/table"
	"github.com/drawbar-rail/drawbar/train"
)

var (
	typeTerm  = &heading.Term{Name: "type", Key: true, Phrases: "kind,class,model,тип,род,серия,gattung,typ,bauart,baureihe,série,tipo,车种,车型"}
	countTerm = &heading.Term{Name: "count", Phrases: "quantity,qty,количество,кол-во,anzahl,quantité,cantidad,quantidade,辆数,数量"}
	grossTerm = &heading.Term{Name: "mass", Key: true, Units: heading.Mass, Phrases: "gross,gross mass,gross weight,weight,tons=tons,gross tons=tons,брутто,масса брутто,вес брутто,масса,вес," +
		"brutto,bruttogewicht,gesamtgewicht,gewicht,masse brute,masse totale,poids brut,masse,poids,peso bruto,masa bruta,bruto,peso,masa,massa,总重"}
	tareTerm = &heading.Term{Name: "tare", Key: true, Units: heading.Mass, Phrases: "tare mass,tare weight,empty weight,тара,масса тары,eigengewicht,eigenmasse,leergewicht,tara,自重"}
	loadTerm = &heading.Term{Name: "load", Units: heading.Mass, Phrases: "net,net weight,load weight,payload,lading,нетто,масса груза,вес груза,netto,ladung,ladungsgewicht," +
		"charge,masse nette,carga,peso neto,peso líquido,载重"}
	lengthTerm = &heading.Term{Name: "length", Units: heading.Length, Phrases: "length over buffers,длина,länge,lüp,länge über puffer,longueur,longitud,comprimento,长度,车长"}
	axlesTerm  = &heading.Term{Name: "axles", Phrases: "оси,осей,число осей,achsen,achszahl,essieux,ejes,eixos,轴数"}

	vocabulary = &heading.Vocabulary{
		Terms:   []*heading.Term{typeTerm, countTerm, grossTerm, tareTerm, loadTerm, lengthTerm, axlesTerm},
		Fillers: "wagon car vehicle total of no вагона wagen de du do vagón vagão",
	}
)

func fromWagonList(name string, file io.Reader, options Options) (*Train, error) {
	mapping, err := vocabulary.Map(options.Columns, "mass_t", "mass_kg", "tare_t", "load_t", "length_m")
	if err != nil {
		return nil, err
	}
	d := &draft{Name: name}
	if err := d.addLocomotives(options.Locomotives); err != nil {
		return nil, err
	}
	var faults []error
	lists, listing := 0, "it has no rows"
	err = table.Each(file, table.Options{Score: mapping.Score}, func(sheet *table.Sheet) error {
		l, err := layout.Of(sheet, mapping)
		if !l.Has(grossTerm) && !l.Has(tareTerm) && !l.Has(loadTerm) {
			if len(sheet.Head) > 0 {
				listing = l.Listing()
			}
			return nil
		}
		if lists++; lists > 1 {
			return errors.New("it is a second wagon list; keep one train in a file")
		}
		return cmp.Or(err, d.addList(sheet, l))
	}, func(fault *table.MemberError) { faults = append(faults, fault) })
	if err := cmp.Or(err, errors.Join(faults...)); err != nil {
		return nil, err
	}
	if lists == 0 {
		return nil, fmt.Errorf("it is neither a train file, which has the key vehicles, nor a wagon list with a column of weights; %s. "+
			"Name the column with --train-column mass_t=HEADING", listing)
	}
	library := train.Library()
	if !slices.ContainsFunc(d.Vehicles, func(g group) bool { return library[g.Type].Traction != nil }) {
		return nil, errors.New("the wagon list has no locomotive that the library knows; add them with, say, --locomotives 2xvl10")
	}
	return d.finish()
}

func (d *draft) addList(sheet *table.Sheet, l *layout.Layout) error {
	numeric := map[*heading.Term]layout.Special{countTerm: nil, grossTerm: nil, tareTerm: nil, loadTerm: empty, lengthTerm: nil, axlesTerm: nil}
	body, err := l.ReadBody(sheet, numeric, func(row table.Row) bool { return libraryType(l.Text(row, typeTerm)) != "" })
	if err != nil {
		return err
	}
	settleUnits(body)
	library := train.Library()
	var unknown []string
	vehicles := 0
	for i, row := range body.Rows {
		written := body.Text(row, typeTerm)
		g := group{Type: cmp.Or(libraryType(written), usualWagon), Count: 1}
		if libraryType(written) == "" && written != "" && !slices.Contains(unknown, cell.Shorten(written)) {
			unknown = append(unknown, cell.Shorten(written))
		}
		if err := g.fill(body, i, library[g.Type]); err != nil {
			return fmt.Errorf("line %d: %w", row.Line, err)
		}
		if vehicles += g.Count; vehicles > train.MaxVehicles {
			return fmt.Errorf("line %d: the train has over %d vehicles, which is the limit", row.Line, train.MaxVehicles)
		}
		if g.Count > 0 {
			d.add(g)
		}
	}
	if unknown != nil {
		d.warnings = append(d.warnings, fmt.Sprintf("types that the library lacks were taken as unpowered wagons: %q", unknown[:min(len(unknown), 8)]))
	}
	return nil
}

func empty(text string) (float64, string, bool) {
	return 0, "", slices.Contains([]string{"empty", "mt", "порожнии", "пор", "leer", "vide", "vacio", "vazio", "空"}, heading.Key(text))
}

// settleUnits goes by size: no vehicle weighs 1,000 t, or is 1,000 m long.
func settleUnits(body *layout.Body) {
	for term, c := range body.Numbers {
		sizes := body.Sizes(term)
		if c.Unit.Name != "" || len(sizes) == 0 || term == countTerm || term == axlesTerm {
			continue
		}
		switch large := sizes[len(sizes)/2] >= 1000; {
		case term == lengthTerm && large:
			c.Unit = heading.Unit{Name: "mm", Factor: train.Millimetre}
		case term == lengthTerm && sizes[len(sizes)/2] > 38:
			c.Unit = heading.Length.Named("ft")
		case term == lengthTerm:
			c.Unit = heading.Length.Named("m")
		case large:
			c.Unit = heading.Mass.Named("kg")
		default:
			c.Unit = heading.Mass.Named("t")
		}
	}
}

func (g *group) fill(body *layout.Body, row int, stock train.Stock) error {
	value := func(term *heading.Term, otherwise float64) float64 {
		if v := body.Value(row, term); !math.IsNaN(v) {
			return v
		}
		return otherwise
	}
	mass := value(grossTerm, value(tareTerm, stock.Mass)+value(loadTerm, 0))
	count, length, axles := value(countTerm, 1), value(lengthTerm, 0), value(axlesTerm, 0)
	switch {
	case !stock.Powered() && !body.Has(loadTerm) && math.IsNaN(value(grossTerm, body.Value(row, tareTerm))):
		return errors.New("the wagon has no weight")
	case mass < 3*train.Tonne || mass > 600*train.Tonne:
		return fmt.Errorf("%.4g t is not the weight of one vehicle; check its unit", mass/train.Tonne)
	case length != 0 && (length < 4 || length > 150):
		return fmt.Errorf("%.4g m is not the length of one vehicle; give it in metres", length)
	case count < 0 || count > 1e6 || count != math.Trunc(count) || axles < 0 || axles > 100:
		return errors.New("the count and the axles must be whole numbers, and not negative")
	}
	g.Count, g.MassT, g.LengthM, g.Axles = int(count), mass/train.Tonne, length, int(axles)
	return nil
}
