package eventlog

import (
	"bufio"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"

	"google.golang.org/protobuf/encoding/protodelim"
	"google.golang.org/protobuf/proto"

	"github.com/drawbar-rail/drawbar/ingest/internal/wire"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// An archive is gzip of this line, and then of each event after its length as a varint.
const archiveHeader = "drawbar events 1\n"

const archiveBatch = 4 << 20 // bytes

// Export writes the events that a log has now. What is damaged or missing cannot be written, and is told to lost.
func Export(ctx context.Context, log Log, file io.Writer, lost func(error)) (count int, err error) {
	spans, err := log.Spans(ctx)
	if err != nil {
		return 0, err
	}
	packed := gzip.NewWriter(file)
	if _, err := io.WriteString(packed, archiveHeader); err != nil {
		return 0, err
	}
	for partition, span := range spans {
		for offset := int64(0); offset < span.End; {
			records, err := log.Read(ctx, partition, offset, archiveBatch)
			if missing, ok := errors.AsType[*MissingError](err); ok {
				lost(missing)
				offset = missing.To
				continue
			} else if err != nil {
				return count, err
			}
			for _, record := range records {
				if offset++; record.Damage != nil {
					lost(fmt.Errorf("the event at offset %d of partition %d is damaged: %w", record.Offset, partition, record.Damage))
					continue
				}
				if _, err := protodelim.MarshalTo(packed, record.Event); err != nil {
					return count, err
				}
				count++
			}
		}
	}
	return count, packed.Close()
}

// Verify reads an archive through, so that a damaged one can be refused before any of it is imported.
func Verify(ctx context.Context, file io.Reader) (count int, err error) {
	return Import(ctx, checker{}, file)
}

type checker struct{}

func (checker) Append(ctx context.Context, batch []*events.Event) error {
	_, err := wire.Encode(batch)
	return errors.Join(err, ctx.Err())
}

// ErrNoArchive is the error for a file that [Export] did not write.
var ErrNoArchive = errors.New("it is not an archive from drawbar export, or is from a newer drawbar")

// Import appends an archive's events, in order. It can be run again after a failure.
func Import(ctx context.Context, log Appender, file io.Reader) (count int, err error) {
	unpacked, err := gzip.NewReader(file)
	if err != nil {
		return 0, ErrNoArchive
	}
	reader := bufio.NewReader(unpacked)
	if header, _ := reader.ReadSlice('\n'); string(header) != archiveHeader {
		return 0, ErrNoArchive
	}
	var batch []*events.Event
	for size := 0; ; {
		event := &events.Event{}
		err := protodelim.UnmarshalOptions{MaxSize: events.MaxBytes}.UnmarshalFrom(reader, event)
		switch {
		case errors.Is(err, io.EOF):
			return count, log.Append(ctx, batch)
		case err != nil:
			return count, fmt.Errorf("the archive is damaged or cut short after %d events: %w", count, err)
		}
		batch, size, count = append(batch, event), size+proto.Size(event)+100, count+1
		if size >= archiveBatch {
			if err := log.Append(ctx, batch); err != nil {
				return count, err
			}
			batch, size = nil, 0
		}
	}
}
