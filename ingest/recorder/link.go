// This file has the two links over which a recorder can send its events: to Kafka, and to the HTTP API.

package recorder

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"sync/atomic"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

const (
	// requestTimeout is long enough to send the largest batch, maxForwardBytes, at about 20 kbit/s.
	requestTimeout = 2 * time.Minute
	// maxAnswerBytes bounds what is read of an answer, which may come from something other than drawbar.
	maxAnswerBytes = 1 << 20
)

// KafkaLink appends events to Kafka.
// It connects only when it has events to send, so that a recorder can start where there is no mobile coverage.
type KafkaLink struct {
	// Options must not be changed after the first call of Append.
	Options eventlog.KafkaOptions
	// log is nil until the link has connected.
	// It is atomic because Close may be called while an interrupted Append is still returning.
	log atomic.Pointer[eventlog.Kafka]
}

// Append implements [eventlog.Appender], for one caller at a time.
func (l *KafkaLink) Append(ctx context.Context, batch []*events.Event) (err error) {
	if l.log.Load() == nil {
		log, err := eventlog.OpenKafka(ctx, l.Options)
		if err != nil {
			return err
		}
		l.log.Store(log)
	}
	return l.log.Load().Append(ctx, batch)
}

// Close releases the connections.
func (l *KafkaLink) Close() error {
	if log := l.log.Load(); log != nil {
		return log.Close()
	}
	return nil
}

// HTTPLink posts events to the API of drawbar serve.
type HTTPLink struct {
	address string
	token   string
	client  *http.Client
}

// NewHTTPLink takes the server's URL. The token may be empty, and the TLS settings nil.
func NewHTTPLink(server, token string, secure *tls.Config) (*HTTPLink, error) {
	base, err := url.Parse(server)
	if err != nil || base.Scheme != "http" && base.Scheme != "https" || base.Host == "" || base.User != nil {
		return nil, errors.New("write the server as https://HOST:PORT, and put the token in DRAWBAR_WRITE_TOKEN")
	}
	client := &http.Client{
		Timeout:   requestTimeout,
		Transport: &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: secure},
		// drawbar never redirects this request, so a redirect comes from something that should not get the events.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	return &HTTPLink{address: base.JoinPath("api/v1/events").String(), token: token, client: client}, nil
}

// Append implements [eventlog.Appender].
func (l *HTTPLink) Append(ctx context.Context, batch []*events.Event) error {
	encoded, err := proto.Marshal(&events.Batch{Events: batch})
	if err != nil {
		return err
	}
	var body bytes.Buffer
	compressor := gzip.NewWriter(&body)
	_, _ = compressor.Write(encoded) // writing to a buffer cannot fail
	_ = compressor.Close()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, l.address, &body)
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/x-protobuf")
	request.Header.Set("Content-Encoding", "gzip")
	if l.token != "" {
		request.Header.Set("Authorization", "Bearer "+l.token)
	}
	response, err := l.client.Do(request)
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }() // it was only read
	// A captive portal, such as a Wi-Fi network's login page, answers 200 to anything. So only drawbar's own count of
	// the events shows that they arrived. An answer that is not JSON leaves that count at zero.
	var answer struct {
		Appended int    `json:"appended"`
		Error    string `json:"error"`
	}
	_ = json.NewDecoder(io.LimitReader(response.Body, maxAnswerBytes)).Decode(&answer)
	if response.StatusCode != http.StatusOK || answer.Appended != len(batch) {
		reason := cmp.Or(answer.Error, "that is not drawbar's answer")
		return fmt.Errorf("%s answered %s: %s", l.address, response.Status, reason)
	}
	return nil
}

// Close releases the connections.
func (l *HTTPLink) Close() error {
	l.client.CloseIdleConnections()
	return nil
}
