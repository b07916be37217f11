package eventlog

import (
	"bufio"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"google.golang.org/protobuf/encoding/protodelim"
	"google.golang.org/protobuf/proto"

	"github.com/drawbar-rail/drawbar/ingest/internal/wire"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// An archive is gzip of one of these lines, and then of each event after its length as a varint.
// The second is followed by a line of JSON with the roster's names, before the events.
const (
	headerOfEvents         = "drawbar events 1\n"
	headerOfNamesAndEvents = "drawbar events 2\n"
)

// archiveBatch is how many bytes of events are read or appended at a time.
const archiveBatch = 4 << 20

// Entries is what users have entered beside their trips.
type Entries struct {
	// Names never enter a log, so that a person can be erased.
	Names []Name
	// Events are the settings and the erasures.
	Events []*events.Event
}

// Name is a person's name on the roster. Of two for one id, the one entered later holds.
type Name struct {
	ID      string    `json:"id"`
	Name    string    `json:"name"`
	Entered time.Time `json:"entered"`
}

// Export writes the events that a log has now. What is damaged or missing cannot be written, and is told to lost.
func Export(ctx context.Context, log Log, file io.Writer, lost func(error)) (count int, err error) {
	return ExportWith(ctx, log, Entries{}, file, lost)
}

// ExportWith is [Export] with the roster's names, and with those of the entries' events that the log lacks.
func ExportWith(ctx context.Context, log Log, entries Entries, file io.Writer, lost func(error)) (count int, err error) {
	packed := gzip.NewWriter(file)
	if err := writeHeader(packed, entries.Names); err != nil {
		return 0, err
	}
	entryWritten := map[string]bool{}
	write := func(event *events.Event) error {
		if event.OfRailway() {
			entryWritten[event.Id] = true
		}
		count++
		_, err := protodelim.MarshalTo(packed, event)
		return err
	}
	if err := walk(ctx, log, write, lost); err != nil {
		return count, err
	}
	for _, event := range entries.Events {
		if !entryWritten[event.Id] {
			if err := write(event); err != nil {
				return count, err
			}
		}
	}
	return count, packed.Close()
}

func writeHeader(archive io.Writer, names []Name) error {
	if len(names) == 0 {
		_, err := io.WriteString(archive, headerOfEvents)
		return err
	}
	if _, err := io.WriteString(archive, headerOfNamesAndEvents); err != nil {
		return err
	}
	return json.NewEncoder(archive).Encode(names)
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
	count, _, err = ImportWith(ctx, log, file)
	return count, err
}

// ImportWith is [Import], and also returns the archive's entries. Their events have been appended with the rest.
func ImportWith(ctx context.Context, log Appender, file io.Reader) (count int, entries Entries, err error) {
	unpacked, err := gzip.NewReader(file)
	if err != nil {
		return 0, entries, ErrNoArchive
	}
	archive := bufio.NewReader(unpacked)
	if entries.Names, err = readHeader(archive); err != nil {
		return 0, entries, err
	}
	const bytesBesideEvent = 100 // roughly what a log stores with each
	var batch []*events.Event
	for size := 0; ; {
		event := &events.Event{}
		err := protodelim.UnmarshalOptions{MaxSize: events.MaxBytes}.UnmarshalFrom(archive, event)
		switch {
		case errors.Is(err, io.EOF):
			return count, entries, log.Append(ctx, batch)
		case err != nil:
			return count, entries, fmt.Errorf("the archive is damaged or cut short after %d events: %w", count, err)
		case event.OfRailway():
			entries.Events = append(entries.Events, event)
		}
		batch = append(batch, event)
		count++
		if size += proto.Size(event) + bytesBesideEvent; size >= archiveBatch {
			if err := log.Append(ctx, batch); err != nil {
				return count, entries, err
			}
			batch, size = nil, 0
		}
	}
}

func readHeader(archive *bufio.Reader) (names []Name, err error) {
	const mostNameBytes = 256 << 20 // some three million people
	header, _ := archive.ReadSlice('\n')
	if string(header) == headerOfEvents {
		return nil, nil
	} else if string(header) != headerOfNamesAndEvents {
		return nil, ErrNoArchive
	}
	var line []byte
	for err = bufio.ErrBufferFull; errors.Is(err, bufio.ErrBufferFull) && len(line) < mostNameBytes; {
		var part []byte
		part, err = archive.ReadSlice('\n')
		line = append(line, part...)
	}
	if err == nil {
		err = json.Unmarshal(line, &names)
	}
	if err != nil {
		return nil, fmt.Errorf("the archive is damaged or cut short in its roster: %w", err)
	}
	return names, nil
}
