package datasource

// This file answers the button "Save & test" on the data source's settings page.

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"time"

	"github.com/grafana/grafana-plugin-sdk-go/backend"

	"github.com/drawbar-rail/drawbar/analytics"
)

// CheckHealth connects afresh, so that it tests the settings and not a connection that was made earlier.
func (s *source) CheckHealth(ctx context.Context, _ *backend.CheckHealthRequest) (*backend.CheckHealthResult, error) {
	message, err := s.health(ctx)
	if err != nil {
		message = explainConnectionError(err).Error()
		return &backend.CheckHealthResult{Status: backend.HealthStatusError, Message: message}, nil
	}
	return &backend.CheckHealthResult{Status: backend.HealthStatusOk, Message: message}, nil
}

// health gives the message for a connection that works. It says what the tables hold, and warns if the ClickHouse
// account can write to them.
func (s *source) health(ctx context.Context) (string, error) {
	store, err := s.connect(ctx)
	if err != nil {
		return "", err
	}
	defer disconnect(store)
	holdings, err := store.Holdings(ctx)
	if err != nil {
		return "", err
	}
	message := "Connected. " + describeHoldings(holdings)
	writes, err := store.MayWrite(ctx)
	if writes {
		message += " This account can also change the tables: give Grafana one that has only SELECT."
	}
	return message, err
}

// describeHoldings says how many analysed trips the tables hold, and when the first and the last of them started.
func describeHoldings(h analytics.Holdings) string {
	if h.Trips == 0 {
		return "No trip has been analysed yet: run drawbar ingest, with drawbar serve or drawbar process."
	}
	if h.Undated == h.Trips {
		return fmt.Sprintf("Analysed trips: %d. %s", h.Trips, describeUndated(h))
	}
	span := fmt.Sprintf("Analysed trips: %d, from %s to %s.", h.Trips, h.First.Format(time.DateOnly),
		h.Last.Format(time.DateOnly))
	if h.Undated > 0 {
		return span + " " + describeUndated(h)
	}
	return span
}

func describeUndated(h analytics.Holdings) string {
	return fmt.Sprintf("Trips with no usable date, which are in no time range: %d.", h.Undated)
}

// explainConnectionError rewords a failure to connect in terms of the data source's settings page, and returns any
// other error unchanged. Package analytics words its errors in terms of flags and environment variables, which
// Grafana's user does not have.
func explainConnectionError(err error) error {
	if untrusted, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return fmt.Errorf("ClickHouse's certificate is not trusted (%w); "+
			"give its certificate authority in the data source's settings", untrusted.Err)
	}
	if errors.As(err, new(tls.RecordHeaderError)) {
		return errors.New("ClickHouse does not speak TLS at this address; " +
			"turn TLS off, or use its secure port, usually 9440")
	}
	network, _ := errors.AsType[*net.OpError](err)
	switch {
	case network != nil && network.Op == "dial":
		return fmt.Errorf("ClickHouse cannot be reached (%w); "+
			"the address must be one that Grafana's server can reach, "+
			"and in a container localhost is the container", network)
	case network != nil && network.Timeout():
		return errors.New("ClickHouse does not answer in time; " +
			"check that this is its native port, usually 9000 and not 8123, and that it is not overloaded")
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF), network != nil:
		return errors.New("ClickHouse hangs up; " +
			"check that this is its native port, usually 9000 and not 8123, and whether it needs TLS")
	case strings.Contains(err.Error(), "unexpected packet"): // the ClickHouse client has no type for this error
		return errors.New("what answers is not ClickHouse's native port; that is usually 9000, and not 8123")
	}
	return err
}
