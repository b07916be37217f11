package datasource

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strconv"
	"strings"

	"github.com/grafana/grafana-plugin-sdk-go/backend"

	"github.com/drawbar-rail/drawbar/analytics"
)

// settings are those of the data source's page in Grafana. They mirror Settings in editors/src/types.ts.
// The password and the certificate authority come separately, because Grafana stores them encrypted.
type settings struct {
	Address  string `json:"address"`
	Database string `json:"database"`
	User     string `json:"user"`
	Cluster  string `json:"cluster"`
	TLS      bool   `json:"tls"`
}

// connectionOptions turns the data source's settings into the options for connecting to ClickHouse. If the settings'
// JSON can be read, it reports all their faults at once. It never quotes the address, into which a password may have
// been pasted.
func connectionOptions(instance backend.DataSourceInstanceSettings) (analytics.Options, error) {
	var s settings
	if len(instance.JSONData) > 0 {
		if err := json.Unmarshal(instance.JSONData, &s); err != nil {
			return analytics.Options{}, fmt.Errorf("the data source's settings cannot be read: %w", err)
		}
	}
	var faults []error
	s.Address = strings.TrimSpace(s.Address)
	if !isHostAndPort(s.Address) {
		faults = append(faults, errors.New("write the address as HOST:PORT, such as clickhouse:9000"))
	}
	if s.User == "" {
		faults = append(faults, errors.New("name the user that Grafana reads ClickHouse as"))
	}
	dsn := url.URL{Scheme: "clickhouse", User: url.User(s.User), Host: s.Address, Path: "/" + s.Database}
	options := analytics.Options{
		DSN:      dsn.String(),
		Password: instance.DecryptedSecureJSONData["password"],
		Cluster:  s.Cluster,
	}
	if s.TLS {
		options.TLS = &tls.Config{MinVersion: tls.VersionTLS12}
		if authority := instance.DecryptedSecureJSONData["authority"]; authority != "" {
			options.TLS.RootCAs = x509.NewCertPool()
			if !options.TLS.RootCAs.AppendCertsFromPEM([]byte(authority)) {
				faults = append(faults,
					errors.New("the certificate authority must be in PEM, from its BEGIN CERTIFICATE line on"))
			}
		}
	}
	return options, errors.Join(faults...)
}

// isHostAndPort reports whether an address is a plain HOST:PORT. The address becomes part of the connection's URL (the
// DSN), so characters that would change that URL's meaning are refused.
func isHostAndPort(address string) bool {
	_, port, err := net.SplitHostPort(address)
	if err != nil || strings.ContainsAny(address, "@/?#, ") {
		return false
	}
	_, err = strconv.ParseUint(port, 10, 16)
	return err == nil
}
