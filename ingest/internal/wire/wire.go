// Package wire encodes events as every log and the recorder store them.
package wire

import (
	"errors"
	"fmt"

	"google.golang.org/protobuf/proto"

	"github.com/drawbar-rail/drawbar/schemas/events"
)

// ErrRefused is wrapped by the error for an event that no log takes.
var ErrRefused = errors.New("the event is refused")

// Marshal gives equal messages the same bytes, so that they can be digested.
func Marshal(message proto.Message) ([]byte, error) {
	encoded, err := proto.MarshalOptions{Deterministic: true}.Marshal(message)
	if len(encoded) > events.MaxBytes {
		return nil, fmt.Errorf("it takes %d MB, and the limit is %d MB; a route that large must be split", len(encoded)>>20, events.MaxBytes>>20)
	}
	return encoded, err
}

// Encode checks a batch, and gives each event as it is stored.
func Encode(batch []*events.Event) ([][]byte, error) {
	all := make([][]byte, len(batch))
	for i, event := range batch {
		err := event.Check()
		if err == nil {
			all[i], err = Marshal(event)
		}
		if err != nil {
			return nil, fmt.Errorf("%w: %.100q: %w", ErrRefused, event.GetId(), err)
		}
	}
	return all, nil
}
