package projector

import (
	"context"
	"time"

	"github.com/drawbar-rail/drawbar/analytics/internal/tables"
	"github.com/drawbar-rail/drawbar/internal/lists"
)

// heartbeat shows that a worker is still making progress during long work, so that it is not reported as stalled. It
// writes the worker's checkpoints (the offsets that it has reached in the log) again, changing only their time.
type heartbeat struct {
	checkpoints []tables.Checkpoint
	writtenAt   time.Time
}

// begin names the partitions that the work is for.
func (h *heartbeat) begin(at tables.Checkpoints, partitions []int) {
	h.checkpoints = lists.Map(partitions, at.Of)
	h.writtenAt = time.Now()
}

// beat is called whenever the work has got further. It writes the checkpoints at most beatsBeforeStalled times within
// tables.StalledAfter.
func (h *heartbeat) beat(ctx context.Context, db *tables.DB) error {
	const beatsBeforeStalled = 8
	if time.Since(h.writtenAt) < tables.StalledAfter/beatsBeforeStalled {
		return nil
	}
	h.writtenAt = time.Now()
	for i := range h.checkpoints {
		h.checkpoints[i].Progressed = h.writtenAt
	}
	return tables.Insert(ctx, db, "checkpoints", h.checkpoints)
}
