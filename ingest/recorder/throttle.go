package recorder

import (
	"context"
	"log/slog"
	"time"
)

// throttledLog writes at most one warning a minute, so that a noisy wire or a loose plug cannot fill the log.
type throttledLog struct {
	logger   *slog.Logger
	loggedAt time.Time
	// count is the number of warnings so far, whether they were written or not.
	count int
}

// warn counts a warning, and writes it unless one was written in the last minute. It reports whether it wrote it.
func (l *throttledLog) warn(ctx context.Context, message string, attributes ...any) bool {
	l.count++
	if !l.loggedAt.IsZero() && time.Since(l.loggedAt) < time.Minute {
		return false
	}
	l.loggedAt = time.Now()
	l.logger.WarnContext(ctx, message, append(attributes, "times_so_far", l.count)...)
	return true
}
