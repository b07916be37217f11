package analytics

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ClickHouse/clickhouse-go/v2"

	"github.com/drawbar-rail/drawbar/analytics/internal/life"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/train"
)

func (s *Store) tripRows(ctx context.Context, ids []string) (map[string]tripRow, error) {
	rows, err := selectOf[tripRow](ctx, s, "SELECT * FROM "+s.final("trips")+" WHERE id IN {ids:Array(String)}", ids)
	byID := map[string]tripRow{}
	for _, row := range rows {
		byID[row.ID] = row
	}
	return byID, err
}

// everyEvent stands for checkpoints beyond all the events that the tables have.
var everyEvent = checkpoints{}

// recordings loads some recordings' events up to the checkpoints. Later ones were left by an interrupted worker, and will be read again.
func (s *Store) recordings(ctx context.Context, at checkpoints, ids []string) ([]*life.Recording, error) {
	rows, err := selectOf[life.Event](ctx, s, "SELECT * FROM "+s.final("events")+" WHERE trip_id IN {ids:Array(String)}", ids)
	if at.byPartition != nil {
		rows = slices.DeleteFunc(rows, func(e life.Event) bool { return e.Offset >= at.of(int(e.Partition)).Next })
	}
	return life.Recordings(rows), err
}

// gather gives the trips of some recordings, with every other recording that overlaps them.
func (s *Store) gather(ctx context.Context, at checkpoints, ids []string) ([]life.Trip, error) {
	var all []*life.Recording
	asked := map[string]bool{}
	for next := ids; len(next) > 0; {
		for _, id := range next {
			asked[id] = true
		}
		found, err := s.recordings(ctx, at, next)
		if err != nil {
			return nil, err
		}
		if next, err = s.neighbours(ctx, found); err != nil {
			return nil, err
		}
		all, next = append(all, found...), slices.DeleteFunc(next, func(id string) bool { return asked[id] })
	}
	wanted := slices.Sorted(slices.Values(ids))
	return slices.DeleteFunc(life.Trips(all), func(t life.Trip) bool {
		return !slices.ContainsFunc(t, func(r *life.Recording) bool {
			_, found := slices.BinarySearch(wanted, r.ID)
			return found
		})
	}), nil
}

// neighbours lists the stored recordings of the same locomotives whose times overlap those of some recordings.
func (s *Store) neighbours(ctx context.Context, recordings []*life.Recording) (ids []string, err error) {
	byLocomotive := map[string][]*life.Recording{}
	var locomotives []string
	earliest, latest := math.Inf(1), math.Inf(-1)
	for _, r := range recordings {
		if first, last := r.Extent(); first < last {
			if byLocomotive[r.Locomotive] == nil {
				locomotives = append(locomotives, r.Locomotive)
			}
			byLocomotive[r.Locomotive], earliest, latest = append(byLocomotive[r.Locomotive], r), min(earliest, first), max(latest, last)
		}
	}
	rows, err := selectOf[tripRow](ctx, s, `
		SELECT id, locomotive, first_s, last_s FROM `+s.final("trips")+`
		WHERE locomotive IN {ids:Array(String)} AND first_s < {latest:Float64} AND last_s > {earliest:Float64}`,
		locomotives, clickhouse.Named("earliest", fmt.Sprint(earliest)), clickhouse.Named("latest", fmt.Sprint(latest)))
	for _, row := range rows {
		if slices.ContainsFunc(byLocomotive[row.Locomotive], func(r *life.Recording) bool {
			first, last := r.Extent()
			return first < row.LastS && row.FirstS < last
		}) {
			ids = append(ids, row.ID)
		}
	}
	return ids, err
}

// recorded reads a trip's samples, with notes on how they were joined.
func (s *Store) recorded(ctx context.Context, trip life.Trip) (*train.Trip, []string, error) {
	chunks, err := selectOf[life.Chunk](ctx, s, "SELECT * FROM "+s.final("samples")+" WHERE trip_id IN {ids:Array(String)}", idsOf(trip))
	if err != nil {
		return nil, nil, err
	}
	return trip.Recorded(chunks)
}

func idsOf(recordings []*life.Recording) []string {
	return lists.Map(recordings, func(r *life.Recording) string { return r.ID })
}
