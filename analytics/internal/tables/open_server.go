package tables

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
)

// serverAddress reads the DSN of a ClickHouse server, and fills in what the DSN leaves out.
func serverAddress(options Options) (*clickhouse.Options, error) {
	const defaultDialTimeout = 10 * time.Second
	dsn := options.DSN
	if !strings.Contains(dsn, "://") {
		dsn = "clickhouse://" + dsn
	}
	address, err := clickhouse.ParseDSN(dsn)
	if err != nil { // the driver's own error quotes the DSN, password and all
		return nil, errors.New("the ClickHouse DSN cannot be read; write it as clickhouse://USER@HOST:9000/DATABASE, " +
			"with ?secure=true for TLS, and put the password in DRAWBAR_CLICKHOUSE_PASSWORD")
	}
	if address.Protocol != clickhouse.Native {
		return nil, errors.New("drawbar uses ClickHouse's native protocol; " +
			"write the DSN as clickhouse://HOST:9000, or HOST:9440?secure=true")
	}
	address.Auth.Database = cmp.Or(address.Auth.Database, DefaultDatabase)
	address.Auth.Password = cmp.Or(options.Password, address.Auth.Password)
	address.TLS = cmp.Or(options.TLS, address.TLS)
	address.MaxOpenConns = cmp.Or(address.MaxOpenConns, poolSize())
	address.DialTimeout = cmp.Or(address.DialTimeout, defaultDialTimeout)
	address.Compression = cmp.Or(address.Compression, &clickhouse.Compression{Method: clickhouse.CompressionLZ4})
	if address.Settings == nil {
		address.Settings = clickhouse.Settings{}
	}
	return address, nil
}

// ErrUnreachable is wrapped by the error for a ClickHouse that may answer later.
var ErrUnreachable = errors.New("cannot be reached")

// explainConnection says which ClickHouse a connection failed to, and where it can, why.
func explainConnection(address *clickhouse.Options, err error) error {
	const authenticationFailed = 516 // ClickHouse's error code
	where := "ClickHouse at " + strings.Join(address.Addr, ",")
	switch {
	case HasCode(err, authenticationFailed):
		return fmt.Errorf("%s refused the user or the password", where)
	case errors.As(err, new(*tls.CertificateVerificationError)):
		return fmt.Errorf("%s has a certificate that is not trusted (%w); "+
			"name its authority's in DRAWBAR_CLICKHOUSE_CA_FILE", where, err)
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("%s %w: it hangs up (%w); is that its native port, and does it need ?secure=true",
			where, ErrUnreachable, err)
	case errors.As(err, new(net.Error)):
		return fmt.Errorf("%s %w: %w", where, ErrUnreachable, err)
	}
	return fmt.Errorf("%s: %w", where, err)
}
