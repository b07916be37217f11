// Package retry waits for things that may come right by themselves.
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

// While repeats an attempt for as long as it fails in a way that passes, and patience lasts.
func While(ctx context.Context, patience time.Duration, passing func(error) bool, attempt func() error) error {
	deadline := time.Now().Add(patience)
	for pause := 50 * time.Millisecond; ; pause = min(2*pause, time.Second) {
		if err := attempt(); err == nil || !passing(err) || time.Now().After(deadline) || !Pause(ctx, pause) {
			return err
		}
	}
}

// Trouble logs the outcomes of endless attempts: a fault once a minute while it lasts, and once that it is over.
type Trouble struct {
	Logger *slog.Logger
	// Doing says what is attempted.
	Doing    string
	loggedAt time.Time
}

// Note takes an attempt's outcome. One that was interrupted is none.
func (t *Trouble) Note(ctx context.Context, err error) {
	switch {
	case ctx.Err() != nil:
	case err != nil && time.Since(t.loggedAt) > time.Minute:
		t.loggedAt = time.Now()
		t.Logger.WarnContext(ctx, t.Doing+" failed; trying again", "error", err.Error())
	case err == nil && !t.loggedAt.IsZero():
		t.loggedAt = time.Time{}
		t.Logger.InfoContext(ctx, t.Doing+" works again")
	}
}
