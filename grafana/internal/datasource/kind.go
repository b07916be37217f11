package datasource

import (
	"context"
	"slices"

	"github.com/grafana/grafana-plugin-sdk-go/data"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/internal/lists"
)

// kind is one question that can be asked. It mirrors Kind in editors/src/types.ts.
type kind struct {
	Name       string      `json:"name"`
	Title      string      `json:"title"`
	About      string      `json:"about"`
	Parameters []parameter `json:"parameters"`
	answer     func(context.Context, *request) (*data.Frame, error)
}

// kinds are in the order of the editor's list.
var kinds = []kind{
	totalsKind, kilometresKind, alongLineKind, locomotivesKind, changeKind, economicsKind,
	findingsKind, severitiesKind, findingKind, momentsKind, waveKind,
	driversKind, rulesKind, lessonsKind, driverTripsKind, trajectoryKind,
	choicesKind, marksKind, alarmsKind,
}

// rowsOf answers a request.
type rowsOf[Row any] = func(context.Context, *request) ([]Row, error)

// answering completes a kind that gives one frame of rows. Its parameter "fields" chooses and orders the columns.
func answering[Row any](k kind, rows rowsOf[Row], columns ...column[Row]) kind {
	all := lists.Map(columns, func(c column[Row]) string { return c.name })
	k.Parameters = append(slices.Clip(k.Parameters), someOf("fields", "Fields", all...))
	k.answer = func(ctx context.Context, r *request) (*data.Frame, error) {
		found, err := rows(ctx, r)
		if err != nil {
			return nil, err
		}
		wanted := []string(r.parameters["fields"])
		if len(wanted) == 0 {
			wanted = all
		}
		frame := data.NewFrame(k.Name).SetMeta(&r.meta)
		for _, name := range wanted {
			frame.Fields = append(frame.Fields, columns[slices.Index(all, name)].field(found))
		}
		return frame, nameCurrency(ctx, r, frame)
	}
	return k
}

// inScope gives the rows of a query that takes nothing but the chosen trips.
func inScope[Row any](query func(*analytics.Store, context.Context, analytics.Scope) ([]Row, error)) rowsOf[Row] {
	return func(ctx context.Context, r *request) ([]Row, error) { return query(r.store, ctx, r.scope()) }
}

func nameCurrency(ctx context.Context, r *request, frame *data.Frame) error {
	priced := slices.DeleteFunc(slices.Clone(frame.Fields), func(f *data.Field) bool { return f.Config.Unit != money.name })
	if len(priced) == 0 {
		return nil
	}
	settings, err := r.store.Settings(ctx)
	for _, field := range priced {
		field.Config.Unit = "suffix: " + settings.Prices.Currency
	}
	lacksPrice := settings.Prices.PerKWh == 0 || settings.Prices.PerLitre == 0
	if err == nil && lacksPrice && (frame.Rows() == 0 || slices.ContainsFunc(priced, hasNull)) {
		r.tell("The settings lack per_kwh or per_litre in %s, so trips that need it have no cost. Give it with drawbar settings.",
			settings.Prices.Currency)
	}
	return err
}

func hasNull(field *data.Field) bool {
	for row := range field.Len() {
		if field.NilAt(row) {
			return true
		}
	}
	return false
}

func single[Row any](row Row, err error) ([]Row, error) { return []Row{row}, err }
