package admission

// This file receives a request's whole body before any work starts.

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"os"
	"time"
)

// maxInMemory is the size in bytes from which a body waits in a temporary file.
const maxInMemory = 512 << 10

// receive reads a whole body, into memory or a temporary file.
func (g *Gate) receive(w http.ResponseWriter, r *http.Request, limit int64, deadline time.Time) (io.ReadCloser, error) {
	if limit == NoBody {
		return http.NoBody, nil
	}
	// Clear the read deadline afterwards. If it passed while the request was being worked on, net/http would cancel the
	// request.
	defer setReadDeadline(w, time.Time{})
	source := timedReader{
		response:   w,
		body:       http.MaxBytesReader(w, r.Body, limit),
		maxSilence: g.maxSilence,
		deadline:   deadline,
	}
	var head bytes.Buffer
	_, err := io.CopyN(&head, source, maxInMemory)
	if errors.Is(err, io.EOF) { // the body is shorter than maxInMemory, so head has all of it
		return io.NopCloser(&head), nil
	}
	if err != nil {
		return nil, err
	}
	return saveToTempFile(io.MultiReader(&head, source))
}

// timedReader fails when its sender falls silent, or at a deadline.
type timedReader struct {
	response   http.ResponseWriter // gives access to the connection
	body       io.Reader
	maxSilence time.Duration
	deadline   time.Time
}

// Read reads only a little at a time, so that a slow sender is not taken for a silent one. A read of a chunked body
// returns only when the buffer is full or the chunk ends, and a slow link may need longer than maxSilence to fill a
// large buffer.
func (r timedReader) Read(buffer []byte) (int, error) {
	const maxReadBytes = 2 << 10
	wait := min(r.maxSilence, time.Until(r.deadline))
	setReadDeadline(r.response, time.Now().Add(wait))
	return r.body.Read(buffer[:min(len(buffer), maxReadBytes)])
}

func setReadDeadline(w http.ResponseWriter, deadline time.Time) {
	_ = http.NewResponseController(w).SetReadDeadline(deadline) // every real connection supports deadlines
}

// tempFile is deleted when it is closed.
type tempFile struct{ *os.File }

func (f tempFile) Close() error { return errors.Join(f.File.Close(), os.Remove(f.Name())) }

// saveToTempFile copies content to a temporary file, and returns the file ready to be read from its start.
func saveToTempFile(content io.Reader) (io.ReadCloser, error) {
	file, err := os.CreateTemp("", "drawbar-request-")
	if err != nil {
		return nil, err
	}
	body := tempFile{File: file}
	_, err = io.Copy(file, content)
	if err == nil {
		_, err = file.Seek(0, io.SeekStart)
	}
	if err != nil {
		_ = body.Close() // the first error is the one that explains
		return nil, err
	}
	return body, nil
}
