package recorder

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"database/sql"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/drawbar-rail/drawbar/ingest"
	"github.com/drawbar-rail/drawbar/ingest/internal/sqlitefile"
	"github.com/drawbar-rail/drawbar/ingest/internal/wire"
	"github.com/drawbar-rail/drawbar/ingest/triplog"
	"github.com/drawbar-rail/drawbar/internal/disk"
	"github.com/drawbar-rail/drawbar/schemas/events"
	"github.com/drawbar-rail/drawbar/train"
)

// cutter turns samples into the events of trips. All that it knows is on disk after each store.
type cutter struct {
	Options
	spool   *spool
	trip    trip
	pending []train.Samples
	tally   Tally

	// The transaction in hand, and its first fault.
	tx    *sql.Tx
	fault error
}

// resume goes on with the trip that was open, unless the recorder is now set up otherwise.
func resume(ctx context.Context, spool *spool, options Options) (*cutter, error) {
	c := &cutter{Options: options, spool: spool, tally: Tally{Trips: []string{}}}
	var state []byte
	err := spool.db.QueryRowContext(ctx, "SELECT state FROM trip").Scan(&state)
	if err == nil {
		err = json.Unmarshal(state, &c.trip)
	}
	if err == nil {
		err = spool.each(ctx, "pending", "samples", func(_ int64, encoded []byte) (bool, error) {
			row := &events.SamplesRecorded{}
			err := proto.Unmarshal(encoded, row)
			c.pending = append(c.pending, row.Model())
			return true, err
		})
	}
	if err != nil {
		return nil, err
	}
	setup, err := options.digest()
	if err != nil {
		return nil, err
	}
	changed := c.trip.Setup != setup
	c.trip.Setup = setup
	return c, c.store(ctx, nil, false, changed)
}

// digest changes with anything that a trip is put down to, other than the locomotive, which each sample names.
func (o Options) digest() (string, error) {
	route, routeErr := wire.Marshal(events.NewRoute(o.Route))
	consist, consistErr := wire.Marshal(events.NewConsist(o.Consist))
	if err := cmp.Or(routeErr, consistErr); err != nil {
		return "", fmt.Errorf("the route or the train cannot be stored: %w", err)
	}
	return fmt.Sprintf("%.8x", sha256.Sum256(slices.Concat(fmt.Appendf(nil, "%q %q %q", o.Driver, o.Depot, o.TrainNumber), route, consist))), nil
}

// store takes samples, all or none. With seal it makes an event of those that wait, and with end it ends the trip.
func (c *cutter) store(ctx context.Context, samples []*triplog.Sample, seal, end bool) error {
	if len(samples) == 0 && (c.trip.ID == "" || !end && (!seal || len(c.pending) == 0)) {
		return nil
	}
	err := sqlitefile.Transact(ctx, c.spool.db, func(tx *sql.Tx) error {
		c.tx = tx
		for _, sample := range samples {
			c.take(ctx, sample)
		}
		if end {
			c.end(ctx)
		} else if seal {
			c.seal(ctx)
		}
		state, err := json.Marshal(c.trip)
		c.exec(ctx, "UPDATE trip SET state = ?", string(state))
		// A source that starts again may repeat this many samples.
		c.exec(ctx, "DELETE FROM seen WHERE sequence <= (SELECT max(sequence) FROM seen) - 1000000")
		return cmp.Or(c.fault, err)
	})
	if err != nil {
		return fmt.Errorf("%s: %w", c.spool.path, disk.Explain(c.Folder, err))
	}
	return nil
}

func (c *cutter) exec(ctx context.Context, statement string, args ...any) (changed bool) {
	if c.fault != nil {
		return false
	}
	result, err := c.tx.ExecContext(ctx, statement, args...)
	if c.fault = err; err != nil {
		return false
	}
	rows, _ := result.RowsAffected() // SQLite always knows
	return rows > 0
}

func (c *cutter) take(ctx context.Context, s *triplog.Sample) {
	const leadIn = 120 // s of standing that go before a trip's first move
	s.Locomotive, s.TrainNumber = cmp.Or(c.Locomotive, s.Locomotive), cmp.Or(c.TrainNumber, s.TrainNumber)
	encoded, err := wire.Marshal(ingest.Recording{}.Samples(&s.Samples, 0, false)[0].GetSamplesRecorded())
	c.fault = cmp.Or(c.fault, err)
	sum := sha256.Sum256(append([]byte(s.Locomotive), encoded...))
	fingerprint := int64(binary.BigEndian.Uint64(sum[:]))
	if !c.exec(ctx, "INSERT OR IGNORE INTO seen (fingerprint) VALUES (?)", fingerprint) {
		c.tally.Repeats++
		return
	}
	if c.trip.endsBefore(s, c.EndAfter) {
		c.end(ctx)
		c.exec(ctx, "INSERT OR IGNORE INTO seen (fingerprint) VALUES (?)", fingerprint)
	}
	now, every := s.Time[0], c.Every.Seconds()
	if len(c.pending) > 0 && math.Floor(now/every) != math.Floor(c.pending[0].Time[0]/every) {
		c.seal(ctx)
	}
	for c.trip.ID == "" && len(c.pending) > 0 && !(math.Abs(now-c.pending[0].Time[0]) <= leadIn) {
		c.exec(ctx, "DELETE FROM pending WHERE sequence = (SELECT min(sequence) FROM pending)")
		c.pending, c.tally.Parked = c.pending[1:], c.tally.Parked+1
	}
	c.exec(ctx, "INSERT INTO pending (samples) VALUES (?)", encoded)
	c.pending, c.tally.Samples = append(c.pending, s.Samples), c.tally.Samples+1
	if c.trip.follow(s) && c.trip.ID == "" {
		c.start(ctx, s)
	}
}

func (c *cutter) start(ctx context.Context, moving *triplog.Sample) {
	name, description := rand.Text(), ingest.Submission{
		Trip:  &train.Trip{Driver: cmp.Or(c.Driver, moving.Driver), TrainNumber: moving.TrainNumber},
		Route: c.Route, Consist: c.Consist, Depot: c.Depot, Source: "drawbar record", Notes: c.Notes,
	}
	if first := c.pending[0]; c.trip.Stamped {
		// The same samples make the same trip, even after the recorder's disk is lost.
		description.Trip.Start, name = time.UnixMilli(int64(math.Round(first.Time[0]*1e3))).In(moving.At.Location()), fmt.Sprint(first.Time, first.Position)
	}
	recording := ingest.Named(moving.Locomotive, name)
	c.trip.ID, c.trip.Locomotive, c.trip.TrainNumber = recording.TripID, recording.Locomotive, moving.TrainNumber
	c.send(ctx, recording.Started(description))
	c.Logger.InfoContext(ctx, "trip started", "trip", c.trip.ID)
}

func (c *cutter) seal(ctx context.Context) {
	if c.trip.ID == "" || len(c.pending) == 0 {
		return
	}
	var samples train.Samples
	for i := range c.pending {
		samples.Append(&c.pending[i])
	}
	c.send(ctx, c.trip.recording().Samples(&samples, c.trip.Rows, c.trip.Stamped)...)
	c.exec(ctx, "DELETE FROM pending")
	c.trip.Rows, c.pending = c.trip.Rows+samples.Len(), nil
}

func (c *cutter) end(ctx context.Context) {
	if c.trip.ID == "" {
		return
	}
	c.seal(ctx)
	c.send(ctx, c.trip.recording().Ended(c.trip.Rows))
	c.Logger.InfoContext(ctx, "trip ended", "trip", c.trip.ID, "samples", c.trip.Rows)
	if !c.trip.Stamped {
		c.exec(ctx, "DELETE FROM seen") // seconds from the start recur in the next trip
	}
	c.trip = trip{Setup: c.trip.Setup}
}

func (c *cutter) send(ctx context.Context, batch ...*events.Event) {
	all, err := wire.Encode(batch)
	c.fault = cmp.Or(c.fault, err)
	for _, encoded := range all {
		c.exec(ctx, "INSERT INTO outbox (event) VALUES (?)", encoded)
	}
	if !slices.Contains(c.tally.Trips, c.trip.ID) {
		c.tally.Trips = append(c.tally.Trips, c.trip.ID)
	}
}
