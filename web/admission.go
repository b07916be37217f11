package web

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"time"
)

// The limits on the size of a request that writes, in bytes.
const (
	maxUpload = 256 << 20
	maxBody   = 32 << 20
	maxReview = 1 << 20
	// A larger body waits in a temporary file.
	maxInMemory = 512 << 10
)

// The limits on its time.
const (
	longestWrite = 5 * time.Minute
	// A mobile link that changes cells or passes under a bridge is silent for a few seconds.
	longestSilence = 20 * time.Second
	// A request that finds every place taken waits this long, which lets a burst through.
	longestQueue = 2 * time.Second
)

// places says how many requests may be in hand, and how many of those may be decoded in memory at once.
type places struct{ inHand, inMemory int }

var (
	uploadPlaces = places{inHand: 8, inMemory: 2}
	streamPlaces = places{inHand: 128, inMemory: 16}
)

// admission bounds what the requests that write can take of the server. A request gets one of the few places in memory
// only once its whole body has arrived, so a slow or stalled sender keeps no other from being worked on.
type admission struct {
	inHand, inMemory chan struct{}
	silence, queue   time.Duration
}

func newAdmission(p places) *admission {
	return &admission{
		inHand:   make(chan struct{}, p.inHand),
		inMemory: make(chan struct{}, p.inMemory),
		silence:  longestSilence,
		queue:    longestQueue,
	}
}

const busy = "the server is busy; send it again"

// limited admits requests with a body of up to some size. With a size of zero the body is not read.
func (a *admission) limited(size int64, next http.Handler) http.Handler {
	tooLarge := fmt.Sprintf("the request is over %d MB, which is the limit; compress or split it", size>>20)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if size > 0 && r.ContentLength > size {
			refuseUnread(w, http.StatusRequestEntityTooLarge, tooLarge)
			return
		}
		select {
		case a.inHand <- struct{}{}:
			defer func() { <-a.inHand }()
		case <-time.After(a.queue):
			refuseUnread(w, http.StatusServiceUnavailable, busy)
			return
		}

		deadline := time.Now().Add(longestWrite)
		body, err := a.receive(w, r, size, deadline)
		switch {
		case errors.Is(err, os.ErrDeadlineExceeded):
			refuseUnread(w, http.StatusRequestTimeout, fmt.Sprintf(
				"the request was silent for %.0f seconds, or took over %.0f minutes; send it again, or in smaller parts",
				a.silence.Seconds(), longestWrite.Minutes()))
			return
		case errors.As(err, new(*http.MaxBytesError)):
			refuseUnread(w, http.StatusRequestEntityTooLarge, tooLarge)
			return
		case errors.As(err, new(*os.PathError)):
			refuseUnread(w, http.StatusServiceUnavailable, "the server cannot keep the request: "+err.Error())
			return
		case err != nil:
			refuseUnread(w, http.StatusBadRequest, "the request cannot be read: "+err.Error())
			return
		}
		defer func() { _ = body.Close() }() // it is only read

		ctx, cancel := context.WithDeadline(r.Context(), deadline)
		defer cancel()
		select {
		case a.inMemory <- struct{}{}:
			defer func() { <-a.inMemory }()
			r = r.WithContext(ctx)
			r.Body = body
			next.ServeHTTP(w, r)
		case <-ctx.Done():
			refuse(w, http.StatusServiceUnavailable, busy)
		}
	})
}

// refuseUnread answers at once. On a connection that stays open, net/http would first wait for the rest of the body.
func refuseUnread(w http.ResponseWriter, status int, why string) {
	const linger = 2 * time.Second // for the sender to finish, and so to hear the answer
	w.Header().Set("Connection", "close")
	setReadDeadline(w, time.Now().Add(linger))
	refuse(w, status, why)
}

func setReadDeadline(w http.ResponseWriter, deadline time.Time) {
	_ = http.NewResponseController(w).SetReadDeadline(deadline) // every real connection takes one
}

// receive reads a whole body, into memory or a temporary file.
func (a *admission) receive(w http.ResponseWriter, r *http.Request, size int64, deadline time.Time) (io.ReadCloser, error) {
	if size == 0 {
		return http.NoBody, nil
	}
	// A deadline that passed during the work would cancel the request.
	defer setReadDeadline(w, time.Time{})
	source := liveReader{w: w, body: http.MaxBytesReader(w, r.Body, size), silence: a.silence, deadline: deadline}
	var head bytes.Buffer
	_, err := io.CopyN(&head, source, maxInMemory)
	if errors.Is(err, io.EOF) {
		return io.NopCloser(&head), nil
	} else if err != nil {
		return nil, err
	}
	return spool(io.MultiReader(&head, source))
}

// liveReader fails when its sender falls silent, or at a deadline.
type liveReader struct {
	w        http.ResponseWriter
	body     io.Reader
	silence  time.Duration
	deadline time.Time
}

// Read takes little at a time. A body in chunks is read until the buffer is full or the chunk ends,
// and a slow link may need longer than the silence to fill a large buffer.
func (l liveReader) Read(buffer []byte) (int, error) {
	const most = 2 << 10
	setReadDeadline(l.w, time.Now().Add(min(l.silence, time.Until(l.deadline))))
	return l.body.Read(buffer[:min(len(buffer), most)])
}

// spooled is a temporary file, which is deleted when it is closed.
type spooled struct{ *os.File }

func spool(content io.Reader) (io.ReadCloser, error) {
	file, err := os.CreateTemp("", "drawbar-request-")
	if err != nil {
		return nil, err
	}
	body := spooled{file}
	if _, err = io.Copy(file, content); err == nil {
		_, err = file.Seek(0, io.SeekStart)
	}
	if err != nil {
		_ = body.Close() // the first error is the one that explains
		return nil, err
	}
	return body, nil
}

func (s spooled) Close() error { return errors.Join(s.File.Close(), os.Remove(s.Name())) }
