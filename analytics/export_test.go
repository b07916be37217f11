package analytics

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// CreateOnOneNode runs the migrations of a cluster on one of its nodes, for an engine that cannot run ON CLUSTER.
func CreateOnOneNode(database, cluster string, exec func(statement string)) error {
	l := layout{database: database, cluster: cluster}
	files, err := migrationFiles.ReadDir("migrations")
	for _, file := range files {
		statements, err := l.statements(file.Name())
		if err != nil {
			return err
		}
		for _, statement := range statements {
			exec(strings.Replace(statement, l.everywhere(), "", 1))
		}
	}
	return err
}

// Migrations counts them.
func Migrations() int {
	files, _ := migrationFiles.ReadDir("migrations")
	return len(files)
}

// Figures is a trip as the dashboards add it up.
type Figures = figuresRow

// Seed stores figures that no log is behind.
func (s *Store) Seed(ctx context.Context, rows []Figures) error {
	return insert(ctx, s, "figures", rows)
}

// ForgetFilms makes the next examination replay its trip.
func (s *Store) ForgetFilms() { s.films.kept = nil }

// BeforeEachAnalysis has a function called with the train's name, for the length of a test. It may hang or panic.
func BeforeEachAnalysis(t *testing.T, before func(ctx context.Context, trainName string)) {
	t.Cleanup(func() { analyseTrip = report.AnalyzeContext })
	analyseTrip = func(ctx context.Context, trip *train.Trip, route *train.Route, consist *train.Consist, o replay.Options) (*report.Trip, error) {
		before(ctx, consist.Name)
		return report.AnalyzeContext(ctx, trip, route, consist, o)
	}
}

// StallAfter changes the time without progress that counts as a stall, for the length of a test.
func StallAfter(t *testing.T, length time.Duration) {
	usual := stalledAfter
	t.Cleanup(func() { stalledAfter = usual })
	stalledAfter = length
}

// TripsPerInsert is also how many old trips are analysed again before a worker looks for new ones.
var TripsPerInsert = tripsPerInsert
