// This file opens the input. A serial port or a named pipe is opened again whenever it goes away.

package recorder

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/internal/charset"
	"github.com/drawbar-rail/drawbar/internal/retry"
	"github.com/drawbar-rail/drawbar/internal/serialport"
)

// devicePollInterval is the pause between attempts to open a missing device.
// It is also the pause between checks that the path still leads to the device that is open.
const devicePollInterval = 200 * time.Millisecond

// InputOptions say how [OpenInputWith] opens a device.
type InputOptions struct {
	// Baud is the speed of a serial port, in bits per second. Zero leaves the port's speed as it is.
	Baud int
	// WaitForDevice says that a missing device is not an error, and is opened when it appears. A missing
	// path is taken for a device if Baud is given, if it is a symbolic link, or if it has a device's name,
	// such as /dev/ttyUSB0 or COM3.
	WaitForDevice bool
	// Logger is nil for the default one.
	Logger *slog.Logger
}

// OpenInput is [OpenInputWith] for a path that exists, and a port whose speed is already set.
func OpenInput(ctx context.Context, path string, logger *slog.Logger) (io.ReadCloser, error) {
	return OpenInputWith(ctx, path, InputOptions{Logger: logger})
}

// OpenInputWith opens a file, a device or a named pipe. A serial port is put in raw mode, and never becomes the
// controlling terminal. A device or a named pipe has no end: when it goes away it is opened again, until the context
// ends or the input is closed.
func OpenInputWith(ctx context.Context, path string, options InputOptions) (io.ReadCloser, error) {
	if err := serialport.CheckBaud(options.Baud); err != nil {
		return nil, err
	}
	info, err := os.Stat(path)
	mayAppear := options.WaitForDevice && looksLikeDevice(path, options.Baud)
	switch {
	case err != nil && !mayAppear:
		return nil, err
	case err == nil && hasAnEnd(path, info):
		return os.Open(path)
	}
	reader, writer := io.Pipe()
	ctx, stop := context.WithCancel(ctx)
	d := &device{
		path:   path,
		baud:   options.Baud,
		logger: cmp.Or(options.Logger, slog.Default()),
		lines:  reader,
		stop:   stop,
	}
	go d.copyUntilStopped(ctx, writer)
	return d, nil
}

// looksLikeDevice reports whether a missing path is likely to be an unplugged device, and not a mistyped file name.
func looksLikeDevice(path string, baud int) bool {
	_, linkErr := os.Readlink(path)
	return baud != 0 || linkErr == nil || serialport.IsDeviceName(path)
}

// hasAnEnd reports whether a path is to be read once to its end, and not opened again as a device is.
// /dev/fd holds the pipes of a shell, as in <(zcat log.gz).
func hasAnEnd(path string, info fs.FileInfo) bool {
	isFile := info.Mode().IsRegular() || info.IsDir()
	return isFile || path == os.DevNull || path == "/dev/stdin" || strings.HasPrefix(path, "/dev/fd/")
}

// device gives the whole lines of a device or a named pipe as one stream, however often it has to be opened.
type device struct {
	path   string
	baud   int
	logger *slog.Logger
	lines  *io.PipeReader
	stop   context.CancelFunc
}

func (d *device) Read(buffer []byte) (int, error) { return d.lines.Read(buffer) }

func (d *device) Close() error {
	d.stop()
	return d.lines.Close()
}

var errDisconnected = errors.New("the device was disconnected")

// copyUntilStopped copies the device's lines, and opens it again each time that it goes away.
// It logs that the device is open only if it has warned that it was not.
func (d *device) copyUntilStopped(ctx context.Context, to io.Writer) {
	warnings := throttledLog{logger: d.logger}
	warned := false
	for pause := time.Duration(0); retry.Pause(ctx, pause); pause = devicePollInterval {
		err := d.copyOnce(ctx, to, func() {
			if warned {
				d.logger.InfoContext(ctx, "the device is open", "device", d.path)
			}
			warned = false
		})
		if err == nil || ctx.Err() != nil {
			continue
		}
		if warnings.warn(ctx, "the device cannot be read; trying again", "device", d.path, "error", err.Error()) {
			warned = true
		}
	}
}

// copyOnce opens the device and copies its lines until it goes away.
// It returns nil when a named pipe's writer has finished, which is no fault.
func (d *device) copyOnce(ctx context.Context, to io.Writer, opened func()) error {
	info, statErr := os.Stat(d.path) // on Windows this fails even for a port that works
	isPipe := statErr == nil && info.Mode()&fs.ModeNamedPipe != 0
	var source io.ReadCloser
	var err error
	if isPipe {
		source, err = os.Open(d.path)
	} else {
		source, err = serialport.Open(d.path, d.baud)
	}
	if err != nil {
		return err
	}
	opened()

	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	// Close the device when this call or the context ends, or when the path no longer leads to it.
	go func() {
		for retry.Pause(ctx, devicePollInterval) {
			if statErr == nil && !d.pathLeadsTo(info) {
				break
			}
		}
		_ = source.Close() // this ends a read that is waiting; nothing was written, so nothing can be lost
	}()
	err = copyWholeLines(to, source)
	switch {
	case isPipe && errors.Is(err, io.EOF):
		return nil
	case errors.Is(err, io.EOF) || errors.Is(err, fs.ErrClosed):
		return errDisconnected
	}
	return err
}

// pathLeadsTo reports whether the path still names the device that was opened.
// A link such as /dev/serial/by-id/... may be turned to another port while the old one stays open and silent.
func (d *device) pathLeadsTo(opened fs.FileInfo) bool {
	current, err := os.Stat(d.path)
	return err == nil && os.SameFile(current, opened)
}

// copyWholeLines copies lines. It leaves out a last line that was cut off, because that could pass for a whole one.
// It always ends with an error, which may be io.EOF.
func copyWholeLines(to io.Writer, from io.Reader) error {
	reader := bufio.NewReaderSize(charset.LineFeeds(from), maxLineBytes)
	for {
		text, err := reader.ReadSlice('\n')
		tooLong := errors.Is(err, bufio.ErrBufferFull)
		if err != nil && !tooLong {
			return err
		}
		if _, err := to.Write(text); err != nil {
			return err
		}
		if !tooLong {
			continue
		}
		// What was written is enough for the line to be counted as too long. End it there, and skip the rest.
		if _, err := io.WriteString(to, "\n"); err != nil {
			return err
		}
		for errors.Is(err, bufio.ErrBufferFull) {
			_, err = reader.ReadSlice('\n')
		}
		if err != nil {
			return err
		}
	}
}
