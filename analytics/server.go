package analytics

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"runtime"
	"strings"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
)

// connections leaves some for the pages while every core analyses a trip.
func connections() int { return runtime.GOMAXPROCS(0) + 10 }

func serverAt(options Options) (*clickhouse.Options, error) {
	dsn := options.DSN
	if !strings.Contains(dsn, "://") {
		dsn = "clickhouse://" + dsn
	}
	c, err := clickhouse.ParseDSN(dsn)
	if err != nil { // its own error quotes the DSN, password and all
		return nil, errors.New("the ClickHouse DSN cannot be read; write it as clickhouse://USER@HOST:9000/DATABASE, with ?secure=true for TLS, " +
			"and put the password in DRAWBAR_CLICKHOUSE_PASSWORD")
	}
	if c.Protocol != clickhouse.Native {
		return nil, errors.New("drawbar uses ClickHouse's native protocol; write the DSN as clickhouse://HOST:9000, or HOST:9440?secure=true")
	}
	c.Auth.Database, c.Auth.Password = cmp.Or(c.Auth.Database, defaultDatabase), cmp.Or(options.Password, c.Auth.Password)
	c.TLS, c.MaxOpenConns, c.DialTimeout = cmp.Or(options.TLS, c.TLS), cmp.Or(c.MaxOpenConns, connections()), cmp.Or(c.DialTimeout, 10*time.Second)
	c.Compression = cmp.Or(c.Compression, &clickhouse.Compression{Method: clickhouse.CompressionLZ4})
	if c.Settings == nil {
		c.Settings = clickhouse.Settings{}
	}
	return c, nil
}

// ErrUnreachable is wrapped by the error for a ClickHouse that may answer later.
var ErrUnreachable = errors.New("cannot be reached")

func explain(c *clickhouse.Options, err error) error {
	const authenticationFailed = 516
	where := "ClickHouse at " + strings.Join(c.Addr, ",")
	exception, _ := errors.AsType[*clickhouse.Exception](err)
	switch {
	case exception != nil && exception.Code == authenticationFailed:
		return fmt.Errorf("%s refused the user or the password", where)
	case errors.As(err, new(*tls.CertificateVerificationError)):
		return fmt.Errorf("%s has a certificate that is not trusted (%w); name its authority's in DRAWBAR_CLICKHOUSE_CA_FILE", where, err)
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("%s %w: it hangs up (%w); is that its native port, and does it need ?secure=true", where, ErrUnreachable, err)
	case errors.As(err, new(net.Error)):
		return fmt.Errorf("%s %w: %w", where, ErrUnreachable, err)
	}
	return fmt.Errorf("%s: %w", where, err)
}
