// Package wire encodes events as protobuf, in the form in which every event log and the recorder store them.
package wire

import (
	"errors"
	"fmt"

	"google.golang.org/protobuf/proto"

	"github.com/drawbar-rail/drawbar/schemas/events"
)

// ErrRefused is wrapped by the error for an event that no log takes, because it is malformed or too large.
var ErrRefused = errors.New("the event is refused")

const megabyte = 1 << 20

// Marshal encodes a message. Equal messages get the same bytes, so that an id can be made from them.
func Marshal(message proto.Message) ([]byte, error) {
	encoded, err := proto.MarshalOptions{Deterministic: true}.Marshal(message)
	if len(encoded) > events.MaxBytes {
		return nil, fmt.Errorf("it takes %d MB, and the limit is %d MB; a route that large must be split",
			len(encoded)/megabyte, events.MaxBytes/megabyte)
	}
	return encoded, err
}

// Encode checks a batch, and gives the bytes of each event. If one event is bad, the whole batch is refused.
func Encode(batch []*events.Event) ([][]byte, error) {
	encoded := make([][]byte, len(batch))
	for i, event := range batch {
		err := event.Check()
		if err == nil {
			encoded[i], err = Marshal(event)
		}
		if err != nil {
			return nil, fmt.Errorf("%w: %.100q: %w", ErrRefused, event.GetId(), err)
		}
	}
	return encoded, nil
}
