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
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// KafkaLink connects when it first can, so that a recorder starts where there is no coverage.
type KafkaLink struct {
	// Options may not change after the first call of Append.
	Options eventlog.KafkaOptions
	log     *eventlog.Kafka
}

// Append implements [eventlog.Appender], for one caller at a time.
func (l *KafkaLink) Append(ctx context.Context, batch []*events.Event) (err error) {
	if l.log == nil {
		if l.log, err = eventlog.OpenKafka(ctx, l.Options); err != nil {
			return err
		}
	}
	return l.log.Append(ctx, batch)
}

// Close releases the connections.
func (l *KafkaLink) Close() error {
	if l.log == nil {
		return nil
	}
	return l.log.Close()
}

// HTTPLink posts events to the API of drawbar serve.
type HTTPLink struct {
	address, token string
	client         *http.Client
}

// NewHTTPLink takes the server's URL. The token may be empty, and the TLS settings nil.
func NewHTTPLink(server, token string, secure *tls.Config) (*HTTPLink, error) {
	base, err := url.Parse(server)
	if err != nil || base.Scheme != "http" && base.Scheme != "https" || base.Host == "" || base.User != nil {
		return nil, errors.New("write the server as https://HOST:PORT, and put the token in DRAWBAR_WRITE_TOKEN")
	}
	return &HTTPLink{base.JoinPath("api/v1/events").String(), token, &http.Client{
		Timeout: 2 * time.Minute, Transport: &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: secure},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}, nil
}

// Append implements [eventlog.Appender].
func (l *HTTPLink) Append(ctx context.Context, batch []*events.Event) error {
	encoded, err := proto.Marshal(&events.Batch{Events: batch})
	if err != nil {
		return err
	}
	var body bytes.Buffer
	packed := gzip.NewWriter(&body)
	_, _ = packed.Write(encoded) // a buffer takes everything
	_ = packed.Close()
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
	// A captive portal answers 200 to anything, so only drawbar's own count lets the events go.
	var answer struct {
		Appended int    `json:"appended"`
		Error    string `json:"error"`
	}
	_ = json.NewDecoder(io.LimitReader(response.Body, 1<<20)).Decode(&answer)
	if response.StatusCode != http.StatusOK || answer.Appended != len(batch) {
		return fmt.Errorf("%s answered %s: %s", l.address, response.Status, cmp.Or(answer.Error, "that is not drawbar's answer"))
	}
	return nil
}

// Close releases the connections.
func (l *HTTPLink) Close() error {
	l.client.CloseIdleConnections()
	return nil
}
