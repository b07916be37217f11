package recorder

import (
	"context"
	"time"

	"github.com/drawbar-rail/drawbar/internal/retry"
)

// forwarder empties the outbox into the link, beside the recording.
type forwarder struct {
	spool *spool
	// more wakes it, and sent says that it got somewhere.
	more, sent chan struct{}
	stop       func()
}

func forward(ctx context.Context, spool *spool, options Options) *forwarder {
	const firstPause, longestPause = 100 * time.Millisecond, 10 * time.Second
	ctx, cancel := context.WithCancel(ctx)
	stopped := make(chan struct{})
	f := &forwarder{spool: spool, more: make(chan struct{}, 1), sent: make(chan struct{}, 1), stop: func() { cancel(); <-stopped }}
	go func() {
		defer close(stopped)
		trouble := retry.Trouble{Logger: options.Logger, Doing: "forwarding"}
		for pause := firstPause; ctx.Err() == nil; {
			batch, last, err := spool.oldest(ctx)
			if err == nil && len(batch) == 0 {
				select {
				case <-f.more:
				case <-ctx.Done():
				}
				continue
			}
			if err == nil {
				err = options.Link.Append(ctx, batch)
			}
			if err == nil {
				err = spool.forget(ctx, last)
			}
			if trouble.Note(ctx, err); err != nil {
				retry.Pause(ctx, pause)
				pause = min(2*pause, longestPause)
				continue
			}
			pause = firstPause
			signal(f.sent)
		}
	}()
	return f
}

func signal(flag chan struct{}) {
	select {
	case flag <- struct{}{}:
	default:
	}
}

func (f *forwarder) nudge() { signal(f.more) }

// drain waits until the outbox is empty, or nothing has left it for a while.
func (f *forwarder) drain(ctx context.Context, patience time.Duration) {
	for {
		if waiting, err := f.spool.waiting(ctx); err != nil || waiting == 0 {
			return
		}
		select {
		case <-f.sent:
		case <-ctx.Done():
			return
		case <-time.After(patience):
			return
		}
	}
}
