package ingest

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"time"

	"github.com/drawbar-rail/drawbar/train"
)

// Stored logs depend on the ids made here: they must never change.

// tripID hashes the recording. Values are rounded first, so that the last bits of a conversion of units do not count.
func tripID(trip *train.Trip) string {
	hash := sha256.New()
	start := "undated"
	if !trip.Start.IsZero() {
		start = trip.Start.UTC().Format(time.RFC3339Nano)
	}
	_, _ = fmt.Fprintf(hash, "%q %q %q %d\n", start, trip.Locomotive, trip.TrainNumber, trip.Len())
	var buffer []byte
	column := func(name string, values []float64, grain float64) {
		buffer = append(buffer[:0], name...)
		for _, value := range values {
			whole := int64(math.MinInt64)
			if math.Abs(value/grain) < 1e18 {
				whole = int64(math.Round(value / grain))
			}
			buffer = binary.BigEndian.AppendUint64(buffer, uint64(whole))
		}
		hash.Write(buffer)
	}
	column("time", trip.Time, 1e-3)
	column("position", trip.Position, 1e-3)
	column("speed", trip.Speed, 1e-5)
	column("notch", trip.Channels[train.Notch], 1e-3)
	return hex.EncodeToString(hash.Sum(nil)[:12])
}

// Named returns the recording that a locomotive's recorder calls by a name of its own choosing.
func Named(locomotive, name string) Recording {
	sum := sha256.Sum256(fmt.Appendf(nil, "named %q %q", locomotive, name))
	return Recording{TripID: hex.EncodeToString(sum[:12]), Locomotive: text(locomotive)}
}
