// Package retry repeats attempts that fail for a temporary reason, such as a server that is restarting.
package retry

import (
	"context"
	"log/slog"
	"time"
)

// Pause waits, and reports false if the context ended first.
func Pause(ctx context.Context, length time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(length):
		return true
	}
}

// The pause between attempts doubles from the first to the longest.
const (
	firstPause   = 50 * time.Millisecond
	longestPause = time.Second
)

// While repeats an attempt for as long as it fails with a temporary error, and returns the last attempt's error.
// It gives up when the timeout has passed or the context has ended.
func While(ctx context.Context, timeout time.Duration, isTemporary func(error) bool, attempt func() error) error {
	deadline := time.Now().Add(timeout)
	for pause := firstPause; ; pause = min(2*pause, longestPause) {
		err := attempt()
		if err == nil || !isTemporary(err) || time.Now().After(deadline) {
			return err
		}
		if !Pause(ctx, pause) {
			return err
		}
	}
}

// FailureLog logs the outcomes of an attempt that is repeated without end.
// It logs a failure once a minute while the failures last, and logs once when they are over.
type FailureLog struct {
	Logger *slog.Logger
	// Doing says what is attempted, as in "reading the log".
	// It begins the messages "... failed; trying again" and "... works again".
	Doing    string
	loggedAt time.Time // of the last failure logged, or zero while the attempts succeed
}

// Note takes an attempt's error, which is nil for a success.
func (l *FailureLog) Note(ctx context.Context, err error) {
	switch {
	case ctx.Err() != nil: // the attempt was interrupted, which is no failure
	case err != nil && time.Since(l.loggedAt) > time.Minute:
		l.loggedAt = time.Now()
		l.Logger.WarnContext(ctx, l.Doing+" failed; trying again", "error", err.Error())
	case err == nil && !l.loggedAt.IsZero():
		l.loggedAt = time.Time{}
		l.Logger.InfoContext(ctx, l.Doing+" works again")
	}
}
