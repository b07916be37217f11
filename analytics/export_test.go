package analytics

import (
	"context"
	"strings"
)

// CreateOnOneNode runs the migrations of a cluster on one of its nodes, for an engine that cannot run ON CLUSTER.
func CreateOnOneNode(database, cluster string, exec func(statement string)) error {
	l := layout{database, cluster}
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
