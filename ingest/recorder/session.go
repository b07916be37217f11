package recorder

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/triplog"
)

// maxBatchLines is the most lines that are stored in one transaction.
// It bounds how long an interruption, such as Ctrl-C, has to wait for the transaction to finish.
const maxBatchLines = 2000

// session reads one input: it parses the lines, stores their samples, and then acknowledges them.
type session struct {
	options   Options
	parser    *triplog.Live
	pipeline  *pipeline
	forwarder *forwarder

	// devicePath is empty unless the input is a device.
	devicePath     string
	linesStored    int
	samplesParsed  int
	firstLineError error
	lineWarnings   throttledLog
}

func newSession(options Options, parser *triplog.Live, pipeline *pipeline, forwarder *forwarder) *session {
	return &session{
		options:      options,
		parser:       parser,
		pipeline:     pipeline,
		forwarder:    forwarder,
		lineWarnings: throttledLog{logger: options.Logger},
	}
}

// run stores the input's samples, a batch at a time. It returns nil at the end of the input or of the context.
func (s *session) run(ctx context.Context, input io.Reader) error {
	ctx, stopReading := context.WithCancel(ctx)
	defer stopReading()
	if device, isDevice := input.(*device); isDevice {
		s.restoreHeadings(device.path)
	}
	lines := readLines(ctx, input)
	lastSampleAt := time.Now()
	for ctx.Err() == nil {
		received, inputErr := receive(ctx, lines, s.options.Every)
		work := batch{samples: s.parse(ctx, received)}
		if s.devicePath != "" {
			work.headings = deviceHeadings{Path: s.devicePath, Line: []byte(s.parser.HeadingLine())}
		}
		// Silence is timed from the last sample and not the last line, since noise on a dead wire still gives lines.
		if len(work.samples) > 0 {
			lastSampleAt = time.Now()
		}
		silence := time.Since(lastSampleAt)
		work.idle = silence >= s.options.Every
		work.flush = work.idle || inputErr != nil
		work.endTrip = errors.Is(inputErr, io.EOF) || silence > s.options.EndAfter

		if err := s.pipeline.store(context.WithoutCancel(ctx), work); err != nil {
			return fmt.Errorf("the samples after line %d could not be stored, and all before them are safe: %w",
				s.linesStored, err)
		}
		s.linesStored += len(received)
		s.forwarder.wake()
		if s.options.Acknowledge != nil && (len(received) > 0 || inputErr != nil) {
			s.options.Acknowledge(s.linesStored)
		}
		if errors.Is(inputErr, io.EOF) {
			return nil
		}
		if inputErr != nil {
			return inputErr
		}
	}
	return nil
}

// restoreHeadings gives the parser the CSV headings that this device sent last. Many devices send them only when they
// are switched on, so a recorder that is started later would otherwise be able to read nothing.
func (s *session) restoreHeadings(devicePath string) {
	s.devicePath = devicePath
	if saved := s.pipeline.state.Headings; saved.Path == devicePath {
		_, _ = s.parser.Line(saved.Line) // headings that no longer suit the options are simply not taken
	}
}

// receive waits for one line, for no longer than timeout, and adds those that have arrived behind it.
// If the input ended after these lines, inputErr says how: it is io.EOF at an ordinary end.
func receive(ctx context.Context, lines <-chan line, timeout time.Duration) (received []line, inputErr error) {
	var next line
	select {
	case next = <-lines:
	case <-ctx.Done():
		return nil, nil
	case <-time.After(timeout):
		return nil, nil
	}
	for next.inputErr == nil {
		received = append(received, next)
		if len(received) == maxBatchLines || len(lines) == 0 {
			break
		}
		next = <-lines
	}
	return received, next.inputErr
}

// parse returns the samples in some lines. It counts and logs the lines that cannot be read.
func (s *session) parse(ctx context.Context, lines []line) (samples []*triplog.Sample) {
	for i, line := range lines {
		sample, err := s.parser.Line(line.text)
		if line.tooLong {
			err = fmt.Errorf("it is over %d KB long", maxLineBytes>>10)
		}
		if err != nil {
			s.reportUnreadable(ctx, fmt.Errorf("line %d: %w", s.linesStored+i+1, err))
		} else if sample != nil {
			samples = append(samples, sample)
		}
	}
	s.samplesParsed += len(samples)
	return samples
}

func (s *session) reportUnreadable(ctx context.Context, err error) {
	s.pipeline.tally.Unreadable++
	if s.firstLineError == nil {
		s.firstLineError = err
	}
	s.lineWarnings.warn(ctx, "a line could not be read, and was left out", "error", err.Error())
}
